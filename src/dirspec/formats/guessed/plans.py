"""Project plans: a row for each task, with lists of the tasks that come before or after it."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from dirspec.formats.amounts import could_count
from dirspec.formats.guessed.guessing import counts_rows
from dirspec.formats.guessed.headers import (
    Plan,
    describes,
    find_column,
    index_columns,
    is_measure,
    task_columns,
    weight_column,
)
from dirspec.formats.guessed.references import NOTHING, Keys, listed, whole
from dirspec.formats.guessed.table import Table, row_weights
from dirspec.formats.named import NamedGraph
from dirspec.formats.numbers import NUMBER
from dirspec.formats.request import Request
from dirspec.support.errors import InputError, at_line, counted, warn

_SAMPLE = 2000  # rows by which the ways to read a plan are compared


class Naming(NamedTuple):
    """A candidate for the tasks' ids: a column, and how the lists of dependencies refer to it."""

    column: int  # of the names
    names: Sequence[Any]  # of each row
    keys: Keys
    how: str = ""  # the lists refer to the tasks, if not by their names
    remark: str = ""  # what to point out if this way is taken


def _lists(table: Table, plan: Plan) -> list[Sequence[Any]]:
    return [table.columns[i] for i in plan.before + plan.after]


def _references(table: Table, plan: Plan, keys: Keys) -> list[list[list[tuple[Any, bool]]]]:
    """For each list column and each row: the tasks that it names, and whether each is known."""
    return [[[*listed(cell, keys)] for cell in cells] for cells in _lists(table, plan)]


def _by_name(table: Table, plan: Plan, column: int) -> Naming:
    """Name the tasks by a column. Ids such as 1.0 lose their point where the lists have none."""
    names = table.columns[column]
    keys = {str(name): name for name in names if name != ""}
    plain = {whole(key): name for key, name in keys.items()}
    if plain == keys or len(plain) < len(keys) or not all(map(str.isdigit, plain)):
        return Naming(column, names, keys)
    cells = (cell for cells in _lists(table, plan) for cell in cells if isinstance(cell, str))
    if all(known for cell in cells for _, known in listed(cell, keys)):
        return Naming(column, names, plain | keys)
    return Naming(column, [whole(name) for name in names], {key: key for key in plain})


def _by_number(table: Table, column: int, numbers: Sequence[Any], how: str) -> Naming:
    """Name the tasks of a plan whose lists give numbers. Equal names get their number too."""
    uses = Counter(table.columns[column])
    pairs = zip(table.columns[column], numbers, strict=True)
    names = [name if name == "" or uses[name] == 1 else f"{name} [{n}]" for name, n in pairs]
    keys = {str(name): name for name in names if name != ""}
    keys |= {whole(n): name for n, name in zip(numbers, names, strict=True) if "" not in (n, name)}
    shared = [name for name, count in uses.items() if count > 1 and name != ""]
    remark = f"several tasks are called '{shared[0]}'; each has its number too" if shared else ""
    return Naming(column, names, keys, how, remark)


def _has_empty_rows(table: Table) -> bool:
    steps = enumerate(pairwise(table.lines))
    jumps = ((row, below - line - 1) for row, (line, below) in steps if below > line + 1)
    return any(jump > sum(str(c[row]).count("\n") for c in table.columns) for row, jump in jumps)


def _by_row(table: Table, column: int) -> Naming:
    rows = range(1, len(table.lines) + 1)
    naming = _by_number(table, column, rows, "the rows' numbers, counted from 1")
    if _has_empty_rows(table):
        return naming._replace(remark="empty rows were not counted; if they count, add ids")
    return naming


def _is_index(table: Table, column: int) -> bool:
    """Whether a column only counts the rows from 0, under a header that does not call it an id."""
    unnamed = column in index_columns(table.header) and column not in task_columns(table.header)
    return unnamed and counts_rows(table.columns[column])


def _is_unique(cells: Sequence[Any]) -> bool:
    filled = [str(cell) for cell in cells if not isinstance(cell, str) or cell]
    return len(set(filled)) == len(filled) > 0


def _faults(table: Table, plan: Plan, naming: Naming) -> int:
    """Count the references to no task, and those of tasks to themselves."""
    return sum(
        not known or other == task
        for cells in _lists(table, plan)
        for task, cell in zip(naming.names[:_SAMPLE], cells, strict=False)
        for other, known in listed(cell, naming.keys)
    )


def _lists_all_tasks(table: Table, plan: Plan, keys: Keys) -> bool:
    """Whether a task that needs nothing has a row. If not, the rows may only be the edges."""
    sides = [side for side in (plan.before, plan.after) if side]
    return any(
        not any(True for i in side for _ in listed(table.columns[i][row], keys))
        for side in sides
        for row in range(len(table.lines))
    )


def _values(table: Table, column: int) -> str:
    if column in index_columns(table.header) and not table.header[column]:
        return "the labels of the index"
    return f"the values of {table.title(column)}"


def _by_other_columns(table: Table, plan: Plan) -> Naming | None:
    """Find a column that holds every id in the lists, under any header; else row numbers."""
    unused = (i for i in range(len(table.header)) if i not in plan.columns)
    unique = [
        i for i in unused if _is_unique(table.columns[i]) and not table.holds_objects(i, True)
    ]
    numeric, texts = ([i for i in unique if table.is_numeric(i) == kind] for kind in (True, False))

    def fits(naming: Naming) -> bool:
        return not _faults(table, plan, naming)

    named = next((i for i in plan.tasks + texts if not table.is_numeric(i)), plan.tasks[0])
    for i in texts:
        if i != named and not table.header[i]:  # the labels of an index refer to the tasks
            by_text = _by_number(table, named, table.columns[i], _values(table, i))
        else:
            by_text = _by_name(table, plan, i)
        if fits(by_text):
            return by_text
    by_row = _by_row(table, named)
    by_column = {i: _by_number(table, named, table.columns[i], _values(table, i)) for i in numeric}
    # A duration can hold every number by chance, and so can a column at the end. An index that
    # only counts from 0 competes with the rows' numbers, since pandas adds it to any table.
    weak = [i for i in numeric if is_measure(table.header[i])]
    labels = index_columns(table.header)
    ids = [i for i in numeric if i < named or i in labels or describes(table.header[i])]
    ids = [i for i in ids if i not in weak and not _is_index(table, i)]
    counted = not any(map(table.is_numeric, plan.tasks)) and fits(by_row)
    counted = counted and all(by_column[i].keys == by_row.keys for i in ids)
    for columns, with_rows in (ids, False), ({*numeric} - {*weak}, counted), (weak, False):
        found = [
            *filter(fits, map(by_column.__getitem__, sorted(columns))),
            *([by_row] if with_rows else []),
        ]
        if len({repr(_references(table, plan, naming.keys)) for naming in found}) > 1:
            raise InputError(
                f"the lists could give {found[0].how} or {found[1].how}; head the right column "
                "ID, or add one (in pandas, rename_axis('ID') heads the index)"
            )
        if found:
            return found[0]
    return None


def _best_naming(table: Table, plan: Plan) -> Naming:
    """Choose the column that identifies a plan's tasks: the one that its dependencies fit best."""
    usual = [_by_name(table, plan, i) for i in sorted(plan.tasks, key=table.is_numeric)]
    best = min(usual, key=lambda naming: _faults(table, plan, naming))
    if not _faults(table, plan, best) or not _lists_all_tasks(table, plan, best.keys):
        return best
    return _by_other_columns(table, plan) or best


def is_borne_out(table: Table, plan: Plan) -> bool:
    """Whether the lists of a plan name some of its tasks, and nothing else."""
    namings = (_by_name(table, plan, i) for i in plan.tasks if not table.holds_objects(i, True))
    filled = any(any(listed(cell, {})) for cells in _lists(table, plan) for cell in cells[:_SAMPLE])
    return filled and any(not _faults(table, plan, naming) for naming in namings)


def longest_list(table: Table, plan: Plan) -> int:
    """The length of the longest list of dependencies, if two columns read as a plan; or else 0."""
    (cells,) = _lists(table, plan)
    tasks = table.columns[plan.tasks[0]]
    marked = "" in cells or any(NOTHING.fullmatch(str(cell)) for cell in cells[:_SAMPLE])
    if (
        not marked
        or not _is_unique(tasks)
        or any(table.holds_objects(i, True) for i in plan.columns)
    ):
        return 0
    (found,) = _references(table, plan, _best_naming(table, plan).keys)
    return max(map(len, found)) * all(known for cell in found for _, known in cell)


def _check_strangers(table: Table, plan: Plan, keys: Keys, strangers: dict[Any, int]) -> str:
    """Warn of dependencies that have no row of their own, and return a clause that counts them.

    Numbers that fit no task are refused, if the plan otherwise lists all of its tasks.
    """
    if not strangers:
        return ""
    first, line = next(iter(strangers.items()))
    complete = _lists_all_tasks(table, plan, keys)
    numbers = all(str(name)[:1].isdigit() for name in strangers)
    if numbers and not any(key[:1].isdigit() for key in keys):
        problem = "the lists hold numbers that fit neither the tasks nor their rows, counted from 1"
        if complete:
            raise at_line(line, f"{problem}; add a column ID that has those numbers")
        warn(str(at_line(line, f"{problem}; each was read as a task")))
    elif complete:
        more = f", like {counted(len(strangers) - 1, 'other')}" if len(strangers) > 1 else ""
        problem = f"'{str(first)[:60]}' has no row of its own{more}, and was added as a task"
        warn(str(at_line(line, f"{problem}; is it a slip?")))
    return f"{counted(len(strangers), 'task')} without a row, such as '{str(first)[:40]}'"


def _warn_of_further_lists(table: Table, plan: Plan, naming: Naming) -> None:
    """Point out an unused column that only names tasks, since it may hold dependencies."""
    for i, cells in enumerate(table.columns):
        if i in plan.columns or i == naming.column or describes(table.header[i]):
            continue
        rows = zip(naming.names[:_SAMPLE], cells, strict=False)
        found = [
            known and o != task for task, cell in rows for o, known in listed(cell, naming.keys)
        ]
        plain_numbers = all(NUMBER.fullmatch(str(cell)) for cell in cells[:_SAMPLE])
        if found and all(found) and not plain_numbers:
            warn(
                f"{table.title(i)} names tasks, but was ignored; if it lists dependencies, "
                "head it depends_on_2"
            )


def _explain(table: Table, plan: Plan, naming: Naming, strangers: str) -> str:
    clauses = [f"a plan with the tasks in {table.title(naming.column)}"]
    for side, when in (plan.before, "before"), (plan.after, "after"):
        if side:
            clauses.append(f"those {when} each in {' and '.join(map(table.title, side))}")
    clauses += [naming.how and f"given by {naming.how}", strangers and f"and {strangers}"]
    return ", ".join(filter(None, clauses))


def _task_attributes(
    table: Table, naming: Naming, used: list[int], request: Request
) -> dict[Any, Sequence[Any]]:
    """The columns that could be the tasks' work or size, by their headers.

    Where a task has a row for each dependency, a column is the task's only if those rows agree.
    """
    each_once = _is_unique(naming.names)
    attributes = {}
    for i, header in enumerate(table.header):
        if i in used or not could_count(header, request):
            continue
        find_column(table.header, header)  # which refuses two of one name
        if not each_once:
            pairs = zip(naming.names, table.columns[i], strict=True)
            stated = {(task, str(cell)) for task, cell in pairs if cell != ""}
            if len(stated) > len({task for task, _ in stated}):
                continue
        attributes[header] = table.columns[i]
    return attributes


def add_plan(table: Table, plan: Plan, graph: NamedGraph) -> tuple[str, list[int]]:
    """Add the tasks and their edges. Returns the reading in words, and the columns that it used.

    With one row for each task, a weight is the task's; otherwise it is the edge's.
    """
    if not plan.tasks:
        raise InputError("no column names the tasks; head one 'task'")
    request = graph.request
    naming = _best_naming(table, plan)
    sides = plan.before + plan.after
    used = [naming.column, *sides]
    each_once = _is_unique(naming.names)
    weights: Sequence[Any] = [1.0] * len(table.lines)
    weighed: list[int] = []
    if not each_once:
        weights, weighed = row_weights(table, request, used, required=False)
        graph.weighted = bool(weighed)
    attributes = _task_attributes(table, naming, used + weighed, request)
    if each_once and request.weights is True:
        column = weight_column(table.header, asked=True)
        if column is not None and column not in used and table.header[column] not in attributes:
            attributes["weight"] = table.columns[column]  # such as a column `cost`
            weighed = [column]
    graph.parse_number = table.number
    graph.other_headers = [name for i, name in enumerate(table.header) if i not in used]
    found = _references(table, plan, naming.keys)
    signs = [{known for cell in cells for _, known in cell} for cells in found]
    if {False} in signs and any(True in known for known in signs):
        raise InputError(
            f"{table.title(sides[signs.index({False})])} names no task; if it lists no "
            "dependencies, rename it; if it does, give those tasks a row"
        )
    linked = {name for cells in found for cell in cells for name, _ in cell}
    edges = []
    strangers = dict[Any, int]()
    for row, (task, line) in enumerate(zip(naming.names, table.lines, strict=True)):
        alone = not any(cells[row] for cells in found)
        if task == "" and not alone:
            raise at_line(line, f"the column '{table.header[naming.column]}' is empty; fill it in")
        if task == "" or (alone and task not in linked and table.is_total(row, task)):
            continue
        weight = table.number(weights[row], line)
        own = {name: cells[row] for name, cells in attributes.items()}
        if not each_once:
            own = {name: cell for name, cell in own.items() if cell != ""}
        graph.lines.setdefault(graph.vertex(task, own), line)
        for i, cells in zip(sides, found, strict=True):
            for other, known in cells[row]:
                if not known:
                    strangers.setdefault(other, line)
                ends = (other, task) if i in plan.before else (task, other)
                edges.append((*ends, weight))
    for tail, head, weight in dict.fromkeys(edges) if plan.before and plan.after else edges:
        graph.edge(graph.vertex(tail), graph.vertex(head), weight)

    clause = _check_strangers(table, plan, naming.keys, strangers)
    if naming.remark:
        warn(naming.remark)
    _warn_of_further_lists(table, plan, naming)
    return _explain(table, plan, naming, clause), [*used, *weighed]
