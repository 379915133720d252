"""From a table to a graph: its cells must bear out the roles that its headers suggest."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dirspec.formats.guessed.dependence import Side, header_roles, side_of
from dirspec.formats.guessed.edges import add_edges
from dirspec.formats.guessed.headers import Ends, Plan, is_conventional, plan_roles
from dirspec.formats.guessed.plans import add_plan, is_borne_out, longest_list
from dirspec.formats.guessed.table import Table
from dirspec.formats.name_checks import DATE
from dirspec.formats.named import NamedGraph
from dirspec.formats.refusals import holds_no_names, no_direction
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph

_LIST = re.compile(r"\[.*\]|\{.*\}|", re.DOTALL)
_SAMPLE = 2000  # rows that show what a column holds
_SHOWN = 8  # of the columns that are ignored


def _holds_lists(cells: Sequence[Any], others: Sequence[Any]) -> bool:
    """Whether a column of ends has lists for cells, or the text of lists in brackets."""
    if any(isinstance(c, list | set) or getattr(c, "ndim", 0) for c in cells[:_SAMPLE]):
        return True
    if not all(isinstance(cell, str) for cell in (*cells[:_SAMPLE], *others[:_SAMPLE])):
        return False
    return all(map(_LIST.fullmatch, cells)) and any(cells) and not any(map(_LIST.fullmatch, others))


def _holds_dates(cells: Sequence[Any]) -> bool:
    return all(DATE.fullmatch(text) for text in map(str, cells[:_SAMPLE]) if text)


def _past_dates(table: Table, plan: Plan) -> Plan:
    """Choose the tasks' column again if the first choice holds dates."""
    dates = [i for i, cells in enumerate(table.columns) if _holds_dates(cells)]
    if not set(plan.tasks) <= set(dates):
        return plan
    return plan_roles(table.header, without=dates) or plan


def _with_further_lists(table: Table, plan: Plan) -> Plan:
    """Add each unused column that speaks of dependence and names tasks."""
    for i, name in enumerate(table.header):
        side = None if i in plan.columns else side_of(name)
        if side and is_borne_out(table, Plan(plan.tasks, [i], [])):
            if side is Side.UNCLEAR:
                raise no_direction(table.header[plan.tasks[0]], name)
            before = [i] if side is Side.BEFORE else []
            after = [i] if side is Side.AFTER else []
            plan = Plan(plan.tasks, plan.before + before, plan.after + after)
    return plan


def by_the_cells(table: Table, ends: Ends | Plan, chosen: bool = False) -> Ends | Plan:
    """Correct the columns' roles by what their cells hold.

    From and To may be dates, and an end may be a list of tasks. Columns that the user has `chosen`
    are not exchanged for others.
    """
    if isinstance(ends, Plan):
        return ends if chosen else _with_further_lists(table, _past_dates(table, ends))
    sources, targets = (table.columns[i] for i in ends)
    plan = plan_roles(table.header, without=ends) if table.headed and not chosen else None
    if plan and (is_borne_out(table, plan) or (_holds_dates(sources) and _holds_dates(targets))):
        return plan
    guessed = table.headed and not chosen and not header_roles(table.header)
    guessed = guessed and not is_conventional([table.header[i] for i in ends])
    further = [(i, j) for i in ends[::-1] for j in range(len(table.header)) if j not in ends]
    for task, other in [ends, ends[::-1], *(further if guessed else [])]:
        before = [other] if task == ends.target else []
        after = [other] if task == ends.source else []
        plan = Plan([task], before, after)
        listing = other in ends and _holds_lists(table.columns[other], table.columns[task])
        if listing or longest_list(table, plan) > (0 if guessed or chosen else 1):
            if guessed:
                raise no_direction(table.header[task], table.header[other])
            return plan
    return ends


def _ignored_columns(table: Table, used: list[int]) -> str:
    unused = [i for i in range(len(table.header)) if i not in used]
    titles = [table.title(i) for i in unused if any(map(str, table.columns[i]))]
    more = f" and {len(titles) - _SHOWN} more" if len(titles) > _SHOWN else ""
    return f"; ignored: {', '.join(titles[:_SHOWN])}{more}" if titles else ""


def table_graph(
    table: Table, roles: Ends | Plan, request: Request, both_ways: bool = False
) -> Graph:
    """The graph of a table whose roles are settled, be it from a file or a DataFrame."""
    lists = [] if isinstance(roles, Ends) else roles.before + roles.after
    nested = [i for i in roles.columns if table.holds_objects(i, lists_too=i not in lists)]
    if nested and isinstance(roles, Plan) and {*nested} < {*roles.tasks}:
        roles = roles._replace(tasks=[i for i in roles.tasks if i not in nested])
    elif nested:
        raise holds_no_names(table.title(nested[0]))
    table.refuse_broken_cells(roles.columns)
    graph = NamedGraph(request)
    if isinstance(roles, Ends):
        reading, used = add_edges(table, roles, graph, both_ways)
    else:
        reading, used = add_plan(table, roles, graph)
    finished = graph.finish()
    used += [i for i, name in enumerate(table.header) if name and str(name) in finished.headers]
    return replace(finished, reading=reading + _ignored_columns(table, used))
