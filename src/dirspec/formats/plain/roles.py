"""From a table to a graph: its cells must bear out the roles that its headers suggest."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dirspec.formats.named import NamedGraph
from dirspec.formats.plain.checks import DATE
from dirspec.formats.plain.edges import add_edges
from dirspec.formats.plain.headers import Ends, Plan, plan_roles
from dirspec.formats.plain.plans import add_plan
from dirspec.formats.plain.references import listed
from dirspec.formats.plain.table import Table
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph

_LIST = re.compile(r"\[.*\]|\{.*\}|", re.DOTALL)
_SAMPLE = 2000  # rows that show what a column holds
_SHOWN = 8  # of the columns that are passed over


def _holds_lists(cells: Sequence[Any], others: Sequence[Any]) -> bool:
    """Whether a column of ends lists several in a cell, as git log does a merge's parents."""
    if any(
        isinstance(cell, list | set) or (hasattr(cell, "flat") and cell.ndim)
        for cell in cells[:_SAMPLE]
    ):
        return True
    if not all(isinstance(cell, str) for cell in (*cells[:_SAMPLE], *others[:_SAMPLE])):
        return False
    if all(map(_LIST.fullmatch, cells)) and not any(map(_LIST.fullmatch, others)):
        return any(cells)
    if "" not in cells or len(keys := dict(zip(others, others, strict=True))) < len(others):
        return False
    found = [[known for _, known in listed(cell, keys)] for cell in cells]
    return all(map(all, found)) and any(len(known) > 1 for known in found)


def _is_borne_out(table: Table, plan: Plan) -> bool:
    """Whether the lists of a plan name its tasks."""
    cells = [cell for i in plan.before + plan.after for cell in table.columns[i][:_SAMPLE]]
    for column in plan.tasks:
        keys = {str(task): task for task in table.columns[column]}
        if (found := [known for cell in cells for _, known in listed(cell, keys)]) and all(found):
            return True
    return False


def _holds_dates(cells: Sequence[Any]) -> bool:
    return all(DATE.fullmatch(text) for text in map(str, cells[:_SAMPLE]) if text)


def _past_dates(table: Table, plan: Plan) -> Plan:
    """A column of dates may stand before the one that names the tasks."""
    dates = [i for i, cells in enumerate(table.columns) if _holds_dates(cells)]
    if not set(plan.tasks) <= set(dates):
        return plan
    return plan_roles(table.header, without=dates) or plan


def by_the_cells(table: Table, ends: Ends | Plan, chosen: bool = False) -> Ends | Plan:
    """From and To may be a plan's dates, and one end may be a list. `chosen` ends stay."""
    if isinstance(ends, Plan):
        return ends if chosen else _past_dates(table, ends)
    sources, targets = (table.columns[i] for i in ends)
    plan = plan_roles(table.header, without=ends) if table.headed and not chosen else None
    if plan and (_is_borne_out(table, plan) or (_holds_dates(sources) and _holds_dates(targets))):
        return plan
    if _holds_lists(targets, sources):
        return Plan([ends.source], [], [ends.target])
    return Plan([ends.target], [ends.source], []) if _holds_lists(sources, targets) else ends


def _passed_over(table: Table, used: list[int]) -> str:
    unused = [i for i in range(len(table.header)) if i not in used]
    titles = [table.title(i) for i in unused if any(map(str, table.columns[i]))]
    more = f" and {len(titles) - _SHOWN} more" * (len(titles) > _SHOWN)
    return f"; passed over: {', '.join(titles[:_SHOWN])}{more}" * bool(titles)


def table_graph(
    table: Table, roles: Ends | Plan, request: Request, both_ways: bool = False
) -> Graph:
    """A file and a DataFrame both end here."""
    graph = NamedGraph(request)
    graph.weighted = True  # or `row_weights` refuses
    if isinstance(roles, Ends):
        reading, used = add_edges(table, roles, graph, both_ways)
    else:
        reading, used = add_plan(table, roles, graph)
    return replace(graph.finish(), reading=reading + _passed_over(table, used))
