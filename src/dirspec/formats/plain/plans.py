"""Project plans: a row for each task, with lists of the tasks that come before or after it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from dirspec.formats.named import NamedGraph
from dirspec.formats.numbers import NUMBER
from dirspec.formats.plain.headers import Plan, describes, index_columns, name_columns
from dirspec.formats.plain.references import Keys, listed, whole
from dirspec.formats.plain.table import Table, row_weights
from dirspec.support.errors import InputError, at_line, counted, note

_SAMPLE = 2000  # rows by which the ways to read a plan are compared


class Naming(NamedTuple):
    """One way to tell the tasks' names, and what the lists mean by a text."""

    column: int  # of the names
    names: Sequence[Any]  # of each row
    keys: Keys
    how: str = ""  # the lists refer to the tasks, if not by their names
    remark: str = ""  # what to point out if this way is taken


def _lists(table: Table, plan: Plan) -> list[Sequence[Any]]:
    return [table.columns[i] for i in plan.before + plan.after]


def _by_name(table: Table, plan: Plan, column: int) -> Naming:
    """Ids such as 1.0 lose their point where the lists write them without one."""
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
    """Rows that share a name stay apart: each gains its number, in brackets."""
    uses, pairs = Counter(table.columns[column]), zip(table.columns[column], numbers, strict=True)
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


def _is_unique(cells: Sequence[Any]) -> bool:
    filled = [str(cell) for cell in cells if not isinstance(cell, str) or cell]
    return len(set(filled)) == len(filled) > 0


def _numbered(table: Table, plan: Plan, names: int) -> Iterator[Naming]:
    """The ways in which lists of numbers can refer to tasks that have names."""
    counters = [i for i in index_columns(table.header) if i not in plan.columns]
    by_column = [
        _by_number(table, names, table.columns[i], f"the values of {table.title(i)}")
        for i in counters
        if _is_unique(table.columns[i])
    ]
    from_0 = [own for own in by_column if "0" in own.keys]  # as pandas numbers any table
    yield from (own for own in by_column if "0" not in own.keys)
    if not any(map(table.is_numeric, plan.tasks)):  # with ids, an unknown number is a missing task
        yield _by_row(table, names)
    yield from from_0


def _faults(table: Table, plan: Plan, naming: Naming) -> int:
    """The references to no task, and of tasks to themselves."""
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


def _best_naming(table: Table, plan: Plan) -> Naming:
    """The way that makes most sense of the lists. Among equals, the plainest."""
    usual = [_by_name(table, plan, i) for i in sorted(plan.tasks, key=table.is_numeric)]
    best = min(usual, key=lambda own: _faults(table, plan, own))
    if not _faults(table, plan, best) or not _lists_all_tasks(table, plan, best.keys):
        return best
    unused = [i for i in name_columns(table.header) if i not in plan.columns]
    texts = [i for i in unused if _is_unique(table.columns[i]) and not table.is_numeric(i)]
    others = [_by_name(table, plan, i) for i in texts]
    if named := [i for i in plan.tasks + texts if not table.is_numeric(i)]:
        others += _numbered(table, plan, named[0])
    return next((own for own in others if not _faults(table, plan, own)), best)


def _check_strangers(table: Table, plan: Plan, keys: Keys, strangers: dict[Any, int]) -> str:
    """Point out names that no row has; or return a clause on them, where they are no slip."""
    if not strangers:
        return ""
    first, line = next(iter(strangers.items()))
    complete = _lists_all_tasks(table, plan, keys)
    numbers = all(str(name)[:1].isdigit() for name in strangers)
    if numbers and not any(key[:1].isdigit() for key in keys):
        problem = "the lists hold numbers that fit neither the tasks nor their rows, counted from 1"
        if complete:
            raise at_line(line, f"{problem}; add a column ID that has those numbers")
        note(str(at_line(line, f"{problem}; each was read as a task")))
    elif complete:
        more = f", like {counted(len(strangers) - 1, 'other')}" * (len(strangers) > 1)
        problem = f"'{str(first)[:60]}' has no row of its own{more}, and was added as a task"
        note(str(at_line(line, f"{problem}; is it a slip?")))
    return f"{counted(len(strangers), 'task')} without a row, such as '{str(first)[:40]}'"


def _note_further_lists(table: Table, plan: Plan, naming: Naming) -> None:
    """A column that only names other tasks may hold dependencies under an unknown header."""
    for i, cells in enumerate(table.columns):
        if i in plan.columns or i == naming.column or describes(table.header[i]):
            continue
        rows = zip(naming.names[:_SAMPLE], cells, strict=False)
        found = [
            known and o != task for task, cell in rows for o, known in listed(cell, naming.keys)
        ]
        plain_numbers = all(NUMBER.fullmatch(str(cell)) for cell in cells[:_SAMPLE])
        if found and all(found) and not plain_numbers:
            note(
                f"{table.title(i)} names tasks, but was passed over; if it lists dependencies, "
                "head it depends_on_2"
            )


def _explain(table: Table, plan: Plan, naming: Naming, strangers: str) -> str:
    clauses = [f"a plan with the tasks in {table.title(naming.column)}"]
    for side, when in (plan.before, "before"), (plan.after, "after"):
        if side:
            clauses.append(f"those {when} each in {' and '.join(map(table.title, side))}")
    clauses += [f"given by {naming.how}"] * bool(naming.how) + [f"and {strangers}"] * bool(
        strangers
    )
    return ", ".join(clauses)


def add_plan(table: Table, plan: Plan, graph: NamedGraph) -> tuple[str, list[int]]:
    """Add the tasks and their edges. Returns the reading in words, and the columns that it used.

    With one row for each task, a weight is the task's; otherwise it is the edge's.
    """
    if not plan.tasks:
        raise InputError("no column names the tasks; head one 'task'")
    naming, sides = _best_naming(table, plan), plan.before + plan.after
    weights, weighed = row_weights(table, graph.request, [naming.column, *sides])
    found = [[[*listed(cell, naming.keys)] for cell in cells] for cells in _lists(table, plan)]
    linked = {name for cells in found for cell in cells for name, _ in cell}
    each_once = _is_unique(naming.names)
    edges, strangers, loops = [], dict[Any, int](), dict[Any, int]()
    for row, (task, line) in enumerate(zip(naming.names, table.lines, strict=True)):
        alone = not any(cells[row] for cells in found)
        if task == "" and not alone:
            raise at_line(line, f"the column '{table.header[naming.column]}' is empty; fill it in")
        if task == "" or (alone and task not in linked and table.is_total(row, task)):
            continue
        weight = table.number(weights[row], line)
        graph.vertex(task, {graph.request.weight_name: weight} if each_once else None)
        for i, cells in zip(sides, found, strict=True):
            for other, known in cells[row]:
                if other == task or not known:
                    (loops if known else strangers).setdefault(other, line)
                ends = (other, task) if i in plan.before else (task, other)
                edges.append((*ends, 1.0 if each_once else weight))
    for tail, head, weight in dict.fromkeys(edges) if plan.before and plan.after else edges:
        graph.edge(graph.vertex(tail), graph.vertex(head), weight)

    clause = _check_strangers(table, plan, naming.keys, strangers)
    if loops:
        task, line = next(iter(loops.items()))
        note(str(at_line(line, f"'{task}' depends on itself, which is a cycle; it was dropped")))
    if naming.remark:
        note(naming.remark)
    _note_further_lists(table, plan, naming)
    return _explain(table, plan, naming, clause), [naming.column, *sides, *weighed]
