"""The ends of a table whose headers do not name them, from what its cells hold."""

import re
from collections.abc import Sequence
from itertools import combinations, compress
from typing import Any

from dirspec.formats.guessed.headers import Ends, index_columns, is_conventional, possible_ends
from dirspec.formats.guessed.table import Table
from dirspec.formats.refusals import holds_no_names, unknown_ends
from dirspec.support.errors import InputError, warn

_MEASUREMENT = re.compile(r"-?\d*\.\d{3,}(e[-+]?\d+)?", re.IGNORECASE)
_SAMPLE = 1000  # cells, of which most must be odd for a table to be refused


def counts_rows(cells: Sequence[Any], first: int = 0) -> bool:
    return all(str(cell) == str(number) for number, cell in enumerate(cells, first))


def _mostly(cells: Sequence[Any], odd: Any) -> bool:
    sample = cells[:: len(cells) // _SAMPLE + 1]
    return 2 * sum(bool(odd(str(cell))) for cell in sample) > len(sample)


def _is_torn(name: str) -> bool:
    return sum(map(name.count, "([{")) != sum(map(name.count, ")]}"))


def _refuse_what_are_no_names(sources: Sequence[Any], targets: Sequence[Any]) -> None:
    if _mostly(sources, _is_torn):
        raise InputError("the names hold spaces or separators within brackets; put them in quotes")
    names = [name for name in (*sources[:_SAMPLE], *targets[:_SAMPLE]) if name != ""]
    if len(set(names)) < len(names):
        return
    if _mostly(names, lambda name: _MEASUREMENT.fullmatch(name) and float(name) % 1):
        raise InputError("this is a table of measurements, in which no value recurs, and no graph")
    if _mostly(names, lambda name: len(name.split()) > 3 or re.search(r"\w \w+[.!?]$", name)):
        raise InputError("this is prose; if it is a table of edges, head it 'source,target'")


def _doubt_in_text(table: Table, ends: Ends, text: list[int]) -> str:
    """Say why two columns may not be the ends, unless they alone share names; else nothing."""
    values = {i: set(table.columns[i]) - {""} for i in (*ends, *text)}
    shared = {pair for pair in combinations(values, 2) if values[pair[0]] & values[pair[1]]}
    if shared == {ends}:
        return ""
    relation = len(values[ends.target]) == 1 < len(table.lines)  # as in Cytoscape's SIF
    indexed = counts_rows(table.columns[ends.source])
    if not (shared or table.headed or text[1:] or relation or indexed):
        warn("the first two of the columns were taken for the ends; see --columns")
        return ""
    return "nothing says which columns are the ends"


def _doubt_in_numbers(table: Table, ends: Ends, others: list[int]) -> str:
    sources, targets, third = (table.columns[i] for i in (*ends, others[0]))
    if len(others) == 1 and not (counts_rows(sources) or counts_rows(sources, 1)):
        return ""
    edges = {(u, v) for u, v in zip(sources, targets, strict=True) if u != v}
    if len(others) > 1 and 2 * len(edges) <= len(sources) and len({*sources}) < len(others) + 2:
        return "this looks like a matrix that is not square"
    shares = not {*third}.isdisjoint(targets)
    counted = counts_rows(sources) or (counts_rows(sources, 1) and shares)
    if counted and all(str(cell).isdigit() for cell in third):
        is_path = all(u == v for u, v in zip(targets, sources[1:], strict=False))
        if (
            len(edges) < len(sources)
            or (len(sources) > 2 and not is_path)
            or (len(others) > 1 and shares)
        ):
            return "the first column may be an index, or the sources"
    return ""


def _doubt(table: Table, ends: Ends, others: list[int]) -> str:
    """Say why two columns of a wider table may not be the edges' ends; or nothing."""
    filled = [i for i in others if not _mostly(table.columns[i], lambda cell: cell[:1] == "{")]
    if text := [i for i in filled if any(table.columns[i]) and not table.is_numeric(i)]:
        return _doubt_in_text(table, ends, text)
    return _doubt_in_numbers(table, ends, others)


def guess_ends(table: Table, insist: bool = False) -> Ends:
    """The first two columns that could be the ends, unless the cells speak against that."""
    header = table.header
    filled = [any(c != "" for c in cells) for cells in table.columns]
    columns = possible_ends(header) if table.headed else list(compress(range(len(header)), filled))
    typed = () if any(table.lines[:1]) else range(len(header))
    objects = [i for i in typed if table.holds_objects(i, lists_too=False)]
    if objects and len(header) - len(objects) < 2:
        raise holds_no_names(table.title(objects[0]))
    if len(columns) < 2:
        raise unknown_ends(header, "nothing says which columns are the ends")
    ends = Ends(*columns[:2])
    others = columns[2:]
    names = [header[i] for i in ends]
    in_frame = not table.lines[0]
    usual = table.headed and is_conventional(names) and (index_columns(header) or in_frame)
    if not insist:
        _refuse_what_are_no_names(*(table.columns[i] for i in ends))
    problem = _doubt(table, ends, others) if others and not insist else None
    if problem:
        first = [f"{name}: {cells[0]}" for name, cells in zip(header, table.columns, strict=True)]
        if not (usual and all(map(table.is_numeric, others))):
            raise unknown_ends(header if table.headed else first, problem)
    if table.headed and not usual:
        warn("'{}' and '{}' were taken for a header over the sources and targets".format(*names))
    return ends
