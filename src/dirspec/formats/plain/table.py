"""From a table whose columns have their roles to a graph. A file and a DataFrame both end here."""

import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from dirspec.formats.named import NamedGraph
from dirspec.formats.numbers import NUMBER, as_weight, parse_weight
from dirspec.formats.plain.headers import Ends, Plan, find_column, weight_column
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import at_line, note

_TOTAL = re.compile(
    r"(grand |sub)?totals?:?|sum:?|summe|gesamt(summe)?|totale|totaal", re.IGNORECASE
)
_NOTHING = re.compile(r"[-–—]*|none|null|nil|n/?a|nan", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_LINK_TYPE = re.compile(r"(\d+) ?(?:FS|SS|FF|SF)?(?: ?[-+] ?[\d.]+ ?[a-z%?]+)?", re.IGNORECASE)


class Table(NamedTuple):
    """Columns of one length, in which an empty cell is the empty string."""

    header: list[Any]
    columns: list[Sequence[Any]]
    lines: Sequence[int]  # of each row, or 0 outside a file
    headed: bool = True  # or else the header counts the columns from 1
    decimal_comma: bool = False
    points_group: bool = False  # other cells have decimal commas, so 1.200 is 1200
    complete: bool = False  # an empty cell stands for NaN, and is no weight

    def is_numeric(self, column: int) -> bool:
        cells = set(map(str, self.columns[column])) - {""}
        return bool(cells) and all(map(NUMBER.fullmatch, cells))

    def number(self, cell: Any, line: int) -> float:
        if isinstance(cell, str):
            cell = (
                cell.replace(".", "") if self.points_group and _THOUSANDS.fullmatch(cell) else cell
            )
            return parse_weight(cell, line, decimal_comma=self.decimal_comma)
        return as_weight(cell, line)

    def is_total(self, row: int, name: Any) -> bool:
        """Whether a row with one name is a spreadsheet's sum; a note says if it is taken so."""
        if not _TOTAL.fullmatch(str(name)):
            return False
        summed = any(NUMBER.fullmatch(str(column[row])) for column in self.columns)
        taken = (
            "was skipped as a row of totals" if summed else "was read as a vertex; is it a total?"
        )
        note(str(at_line(self.lines[row], f"'{name}' {taken}")))
        return summed


def _weight_cells(table: Table, request: Request, used: Sequence[int]) -> Sequence[Any]:
    others = [i for i in range(len(table.header)) if i not in used]
    for cells in (table.columns[i] for i in others):  # NetworkX's dictionaries of attributes
        if str(cells[0]).startswith("{"):
            entry = re.compile(
                rf"""["']{re.escape(request.weight_name)}["']:\s*(?:np\.\w+\()?([^,}})]*)"""
            )
            return [(found := entry.search(str(cell))) and found[1].strip("'\"") for cell in cells]
    if request.weights is not True:
        column = find_column(table.header, request.weights)
    else:
        column = weight_column(table.header)
    unnamed = not table.headed or not str(table.header[max(used)]).isalpha()
    if column is None and request.weight_name == "weight" and unnamed:
        column = next((i for i in others if i > max(used)), None)
    return [] if column is None else table.columns[column]


def _weights(table: Table, request: Request, used: Sequence[int]) -> list[Any]:
    """Each row's cell; a missing weight is 1."""
    if not request.weights or not table.lines:
        return [1.0] * len(table.lines)
    cells = [None if cell == "" else cell for cell in _weight_cells(table, request, used)]
    if all(cell is None for cell in cells):
        others = (i for i in range(len(table.header)) if i not in used and table.is_numeric(i))
        raise request.no_weights(table.header[i] for i in others)
    if table.complete and None in cells:
        raise at_line(0, "a weight is NaN or missing; fill it in, or drop its row")
    return [1.0 if cell is None else cell for cell in cells]


def _undirected(table: Table, everywhere: bool) -> list[bool]:
    """Gephi's column Type says it for each edge."""
    kinds = [i for i, name in enumerate(table.header) if str(name).lower() == "type"]
    if not kinds:
        return [everywhere] * len(table.lines)
    return [str(kind).lower() in ("undirected", "mutual") for kind in table.columns[kinds[0]]]


def _edges(table: Table, ends: Ends, graph: NamedGraph, both_ways: bool) -> None:
    sources, targets = table.columns[ends.source], table.columns[ends.target]
    weights, undirected = _weights(table, graph.request, ends), _undirected(table, both_ways)
    if not (any(undirected) or "" in sources or "" in targets):  # as below, but faster
        index, names = graph.index, chain.from_iterable(zip(sources, targets, strict=True))
        numbers = array("i", [index.setdefault(name, len(index)) for name in names])
        graph.tails, graph.heads, graph.one_way = numbers[::2], numbers[1::2], True
        if graph.request.weights:
            graph.weights.extend(map(table.number, weights, table.lines))
        return
    for row, (source, target, line) in enumerate(zip(sources, targets, table.lines, strict=True)):
        if source != "" and target != "":
            weight = table.number(weights[row], line)
            graph.edge(graph.vertex(source), graph.vertex(target), weight, undirected[row])
        elif source == target:
            note(str(at_line(line, "this row has neither source nor target, and was skipped")))
        elif (name := target if source == "" else source) in graph.index or not table.is_total(
            row, name
        ):
            graph.vertex(name)


def _listed(cell: Any, tasks: dict[str, Any]) -> Iterator[Any]:
    """The tasks in a cell. What is the name of a task is never split."""
    if isinstance(cell, set | frozenset):
        cell = sorted(cell, key=repr)
    if isinstance(cell, list | tuple | np.ndarray):
        yield from cell
    elif not isinstance(cell, str) or cell in tasks:
        yield tasks.get(cell, cell) if isinstance(cell, str) else cell
    else:
        if cell.startswith("[") and cell.endswith("]"):
            cell = re.sub("['\"]", "", cell[1:-1])
        for piece in map(str.strip, re.split(r"[,;|\n]", cell)):
            link = _LINK_TYPE.fullmatch(piece)  # 3FS+2 days, in Microsoft Project
            if piece in tasks or (link and link[1] in tasks):
                yield tasks[piece if piece in tasks or not link else link[1]]
            elif all(word in tasks for word in piece.split()):
                yield from (tasks[word] for word in piece.split())
            elif not _NOTHING.fullmatch(piece):
                yield piece


def _tasks(table: Table, plan: Plan, graph: NamedGraph) -> None:
    def spelt(column: int) -> dict[str, Any]:
        return {str(task): task for task in table.columns[column] if task != ""}

    def strangers(column: int) -> tuple[int, bool]:
        """The column that names the tasks is the one that the lists refer to."""
        tasks = spelt(column)
        cells = (cell for i in plan.before + plan.after for cell in table.columns[i])
        known = set(tasks.values())
        return sum(
            name not in known for c in cells for name in _listed(c, tasks)
        ), table.is_numeric(column)

    column = min(plan.tasks, key=strangers) if len(plan.tasks) > 1 else plan.tasks[0]
    tasks, lists = spelt(column), plan.before + plan.after
    weights = _weights(table, graph.request, [column, *lists])
    listed = [[[*_listed(cell, tasks)] for cell in table.columns[i]] for i in lists]
    linked = {name for cells in listed for names in cells for name in names}
    each_once = len(tasks) == sum(task != "" for task in table.columns[column])
    edges = []
    for row, (task, line) in enumerate(zip(table.columns[column], table.lines, strict=True)):
        alone = not any(cells[row] for cells in listed)
        if task == "" and not alone:
            raise at_line(line, f"the column '{table.header[column]}' is empty; fill it in")
        if task == "" or (alone and task not in linked and table.is_total(row, task)):
            continue
        weight = table.number(weights[row], line)
        graph.vertex(task, {graph.request.weight_name: weight} if each_once else None)
        for i, cells in zip(lists, listed, strict=True):
            pairs = ((other, task) if i in plan.before else (task, other) for other in cells[row])
            edges += [(*pair, 1.0 if each_once else weight) for pair in pairs]
    for tail, head, weight in dict.fromkeys(edges) if plan.before and plan.after else edges:
        graph.edge(graph.vertex(tail), graph.vertex(head), weight)


def table_graph(
    table: Table, roles: Ends | Plan, request: Request, both_ways: bool = False
) -> Graph:
    """In a plan with one row for each task, a weight is the task's; otherwise it is the edge's."""
    graph = NamedGraph(request)
    graph.weighted = True  # or `_weights` refuses
    if isinstance(roles, Ends):
        _edges(table, roles, graph, both_ways)
    else:
        _tasks(table, roles, graph)
    return graph.finish()
