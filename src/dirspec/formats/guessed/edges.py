"""Tables in which each row is an edge."""

import re
from array import array
from collections.abc import Sequence
from itertools import chain
from typing import Any

from dirspec.formats.guessed.headers import Ends, describes
from dirspec.formats.guessed.references import NOTHING, whole
from dirspec.formats.guessed.table import Table, row_weights
from dirspec.formats.named import NamedGraph
from dirspec.support.errors import at_line, counted, warn

Cells = Sequence[Any]

_NULLS = {"NULL", "\\N", "(null)", "<null>", "[NULL]", "<NA>", "#N/A"}  # as databases export them
_PERHAPS_NULLS = {"NA", "N/A", "n/a", "null", "None", "none", "NaN", "nan", "nil", "-"}
_SAMPLE = 2000  # rows of a column that is ignored


def _spelt_alike(sources: Cells, targets: Cells) -> tuple[Cells, Cells]:
    """Spell both columns alike where pandas wrote 7.0 in one with gaps, and 7 in the other."""

    def pointed(cells: Cells) -> bool:
        return any(cells) and all(isinstance(c, str) and (whole(c) != c or not c) for c in cells)

    def plain(cells: Cells) -> bool:
        return all(isinstance(cell, str) and (cell.isdigit() or not cell) for cell in cells)

    for column, other in (sources, targets), (targets, sources):
        if pointed(column) and plain(other):
            if all(column):
                warn(f"{column[0]} was read as {whole(column[0])}, or they would be two vertices")
            return [*map(whole, sources)], [*map(whole, targets)]
    return sources, targets


def _closes_a_cycle(name: str, sources: Cells, targets: Cells) -> bool:
    successors: dict[Any, list[Any]] = {}
    for source, target in zip(sources, targets, strict=True):
        successors.setdefault(source, []).append(target)
    waiting = successors.pop(name)
    while waiting:
        reached = waiting.pop()
        if reached == name:
            return True
        waiting += successors.pop(reached, [])
    return False


def _could_mark(name: str, sources: Cells, targets: Cells) -> bool:
    """Whether a name such as NULL could mark a missing end: its partners have no other partner."""
    for column, other in (sources, targets), (targets, sources):
        partners = {partner for cell, partner in zip(column, other, strict=True) if cell == name}
        if sum(partner in partners for partner in other) > len(partners):
            return False
    return True


def _marker(sources: Cells, targets: Cells) -> str | None:
    """The text, such as NULL, that stands for a missing end, unless it is a vertex's name."""
    found = (_NULLS | _PERHAPS_NULLS).intersection(chain(sources, targets))
    if "\\N" in found:
        return "\\N"
    for name in sorted(found):
        if name in sources and name in targets and not _closes_a_cycle(name, sources, targets):
            continue
        if name in _NULLS and len(found) <= 2:  # an export has one marker, so many are names
            return name
        if name in _NULLS or (len(found) == 1 and _could_mark(name, sources, targets)):
            warn(f"'{name}' was read as a vertex; if it marks a missing end, leave its cells empty")
    return None


def _undirected(table: Table, everywhere: bool) -> tuple[list[bool], list[int]]:
    """Mark the rows whose edge is undirected, and return Gephi's column Type if it says so."""
    kinds = [i for i, name in enumerate(table.header) if str(name).lower() == "type"]
    if not kinds:
        return [everywhere] * len(table.lines), []
    said = [str(kind).lower() in ("undirected", "mutual") for kind in table.columns[kinds[0]]]
    return said, kinds[:1] * any(said)


def _warn_of_further_ends(table: Table, used: list[int], graph: NamedGraph) -> None:
    """Point out an unused column that only names vertices, since it may hold more edges."""
    for i, cells in enumerate(table.columns):
        if i in used or not table.headed or describes(table.header[i]):
            continue
        rows = zip(cells[:_SAMPLE], table.columns[used[0]], table.columns[used[1]], strict=False)
        filled = [(str(c), c in ends) for c, *ends in rows if not NOTHING.fullmatch(str(c))]
        numbers = all(re.fullmatch(r"[-\d.]+", cell) for cell, _ in filled)
        if numbers and len(filled) in (0, len(cells[:_SAMPLE])):
            continue
        if all(cell in graph.index for cell, _ in filled) and not all(same for _, same in filled):
            warn(f"{table.title(i)} names vertices, but was ignored; give each edge a row")


def _add_rows(
    table: Table, ends: tuple[Cells, Cells], weights: Cells, both_ways: list[bool], to: NamedGraph
) -> int:
    """Add rows that may lack an end or a direction. Return the number of rows with one end."""
    lone = 0
    for row, (source, target, line) in enumerate(zip(*ends, table.lines, strict=True)):
        name = target if source == "" else source
        if source != "" and target != "":
            weight = table.number(weights[row], line)
            to.edge(to.vertex(source), to.vertex(target), weight, both_ways[row])
        elif source == target:
            warn(str(at_line(line, "this row has neither source nor target, and was skipped")))
        elif name in to.index or not table.is_total(row, name):
            to.vertex(name)
            lone += 1
    return lone


def add_edges(
    table: Table, ends: Ends, graph: NamedGraph, both_ways: bool
) -> tuple[str, list[int]]:
    """Add each row's edge. Returns the reading in words, and the columns that it used."""
    sources, targets = _spelt_alike(table.columns[ends.source], table.columns[ends.target])
    reading = f"a table of edges from {table.title(ends.source)} to {table.title(ends.target)}"
    if marker := _marker(sources, targets):
        sources, targets = (["" if c == marker else c for c in end] for end in (sources, targets))
        reading += f", in which {marker} is no vertex"
    weights, weighed = row_weights(table, graph.request, ends)
    graph.weighted = bool(weighed)
    undirected, typed = _undirected(table, both_ways)
    if any(undirected) or "" in sources or "" in targets:
        lone = _add_rows(table, (sources, targets), weights, undirected, graph)
        if lone:
            reading += f", with {counted(lone, 'row')} of one vertex and no edge"
    else:  # this gives the same edges as the branch above, faster
        index = graph.index
        names = chain.from_iterable(zip(sources, targets, strict=True))
        numbers = array("i", [index.setdefault(name, len(index)) for name in names])
        graph.tails = numbers[::2]
        graph.heads = numbers[1::2]
        graph.one_way = True
        if weighed:
            graph.weights.extend(map(table.number, weights, table.lines))
    used = [*ends, *weighed, *typed]
    _warn_of_further_ends(table, used, graph)
    return reading, used
