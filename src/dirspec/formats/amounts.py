"""Which column or attribute holds the vertices' work, and which their sizes.

Plans, vertex tables and the attributes of vertices all use this one vocabulary.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import lru_cache
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from dirspec.formats.numbers import NUMBER, as_weight
from dirspec.formats.request import Request
from dirspec.formats.units import BYTE, Term, Unit, is_calendar, terms_of, unit_named
from dirspec.graph.digraph import Graph, per_vertex
from dirspec.support.arrays import Floats
from dirspec.support.errors import InputError, WeightError, at_line, counted, warn

ROLES = "work", "size"
_NOUNS = {  # a header's words, joined, without its unit and its qualifiers
    "work": re.compile(
        "work(load)?(weight)?|weight|dur(ation)?|effort|flops|elapsed(time)?|latency"
        "|(run(ning)?|exec(ution)?|wall(clock)?|cpu|real|comput(e|ation)|proc(essing)?|build)"
        "(time|duration)"
    ),
    "size": re.compile("(file|data|tensor|mem|memory)?size|mem(ory)?(weight|usage|used)?|ram|rss"),
}
_QUALIFIER = re.compile(
    "task|job|step|node|vertex|activity|in|of|num|total|peak|max|mean|avg|average|median"
    "|est|estimated?|expected|planned|actual|original|measured|out|output|result"
)
_WORD = re.compile(r"[KMGT]i?B(?![a-z])|[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])|\d+")
_BRACKETED = re.compile(r"[(\[]([^)\]]*)[)\]]")
_NO_AMOUNT = re.compile(r"[-–—]*|n/?a|nan|nat|none|null|\\N", re.IGNORECASE)


class Claim(IntEnum):
    """How strongly a header claims its role. Two columns with the best claim are refused."""

    VAGUE = 1  # `time`, which may as well say when
    USUAL = 2
    OWN_NAME = 3  # `work` and `size` themselves
    PICKED = 4


class Meaning(NamedTuple):
    role: str
    claim: Claim
    unit: Unit | None = None


class Column(NamedTuple):
    """A column or an attribute, with a cell for each vertex. None stands for no cell at all."""

    header: Any
    cells: Sequence[Any]
    lines: Sequence[int] = ()  # of the cells in their file, if it has lines


class Amount(NamedTuple):
    header: str
    values: Floats
    is_weight: bool  # the input calls it a weight, so it can stand in for a missing size
    doubt: str = ""  # why the values are unknown, if they are


ParseNumber = Callable[[Any, int], float]  # takes a cell and its line


def _words(text: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(text)]


@lru_cache(1000)
def meaning_of(header: str) -> Meaning | None:
    """Tell what a header such as `Runtime (s)` or `size_mb` says about the cells below it."""
    header = header[:100]
    if header.strip().lower() in ROLES:
        return Meaning(header.strip().lower(), Claim.OWN_NAME)
    words = _words(_BRACKETED.sub(" ", header))
    unit_word = "".join(_words(" ".join(_BRACKETED.findall(header)))[-1:])
    if words and not unit_word and unit_named(words[-1]):
        unit_word = words.pop()
    noun = "".join(word for word in words if not _QUALIFIER.fullmatch(word))
    for role, nouns in _NOUNS.items():
        if nouns.fullmatch(noun):
            unit = unit_named(unit_word, role)
            return Meaning(unit.role if unit else role, Claim.USUAL, unit)
    unit = unit_named(unit_word)
    if noun == "time":
        return Meaning("work", Claim.USUAL if unit else Claim.VAGUE, unit)
    if noun == "nbytes":
        return Meaning("size", Claim.USUAL, BYTE)
    # A unit alone names an amount, but `day` and `hour` rather say when, and `d` says nothing.
    alone = noun in ("", "work", "working", "cpu", "person", "man") and len(unit_word) > 1
    if unit and alone and (unit.role == "size" or unit_word.endswith("s")):
        return Meaning(unit.role, Claim.USUAL, unit)
    return None


def _is_named(header: Any, name: Any) -> bool:
    return str(header).strip().casefold() == str(name).strip().casefold()


def could_count(header: Any, request: Request) -> bool:
    """Whether a header names an amount, or is one that the request picks."""
    picks = [request.work, request.size, request.weight_name]
    return bool(meaning_of(str(header))) or any(_is_named(header, p) for p in picks if p)


def has_header(headers: Sequence[Any], name: str) -> bool:
    return any(_is_named(header, name) for header in headers)


def _is_empty(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and bool(_NO_AMOUNT.fullmatch(cell.strip())))


def _is_amount(cell: Any, role: str) -> bool:
    if isinstance(cell, Real) or terms_of(cell, role):
        return True
    text = str(cell).strip()
    if role == "size" and re.fullmatch(r"[\d.]+,\d\d?!?|[\d.]+, *[\d.]+!", text):
        return False  # a drawing's width and height
    return bool(NUMBER.fullmatch(text)) or text.startswith("#")  # the error of a formula


def _claim(column: Column, role: str, request: Request) -> Claim | None:
    """How strongly a column claims a role, by its header and by what it holds."""
    if pick := request.pick(role):
        return Claim.PICKED if _is_named(column.header, pick) else None
    filled = (cell for cell in column.cells if not _is_empty(cell))
    first = next(filled, None)
    if first is None:
        return None
    if role == "work" and isinstance(request.weights, str):
        if _is_named(column.header, request.weights):
            return Claim.PICKED
        if _is_named(column.header, "weight"):
            return None
    meaning = meaning_of(str(column.header))
    other_pick = request.size if role == "work" else request.work
    if meaning is None or meaning.role != role or _is_named(column.header, other_pick):
        return None
    must_be_numbers = _is_named(column.header, "work") or _is_named(column.header, "weight")
    # A size such as "large", or a time such as a date, only describes its vertex.
    if must_be_numbers or _is_amount(first, role) or any(_is_amount(c, role) for c in filled):
        return meaning.claim
    return None


def _choose(columns: Sequence[Column], role: str, request: Request) -> Column | None:
    claims = [_claim(column, role, request) for column in columns]
    best = max(filter(None, claims), default=None)
    found = [column for column, claim in zip(columns, claims, strict=True) if claim is best]
    if best is None:
        return None
    if len(found) > 1:
        names = " or ".join(f"'{str(column.header)[:60]}'" for column in found[:20])
        raise InputError(
            f"the {role} of a vertex could be {names}; pick one with --{role} ({role}= in Python)"
        )
    return found[0]


def _common_unit(role: str, stated: Unit | None, cells: list[list[Term]]) -> Unit:
    """The unit in which a column counts: its header's, or else bytes or its shortest time."""
    if stated:
        return stated
    if role == "size":
        return BYTE
    return min((unit for terms in cells for _, unit in terms), key=lambda unit: unit.scale)


def _working_time_doubt(header: Any, stated: Unit | None, cells: list[list[Term]]) -> str:
    """Say so if a column mixes days with other units, since a day may have 8 hours or 24."""
    units = {unit for terms in cells for _, unit in terms}
    if stated:
        units.add(stated)
    by_the_clock = any(len(terms) > 1 for terms in cells)  # such as 1d 2h, which a program printed
    if len(units) == 1 or by_the_clock or not any(map(is_calendar, units)):
        return ""
    return (
        f"'{header}' mixes days, weeks or months with other units, and a working day or week may "
        "be shorter than the calendar's; write all in one unit, or use --no-weights (weights=False)"
    )


def _with_units(column: Column, role: str, lines: Sequence[int]) -> dict[int, list[Term]]:
    """Split those cells that name a unit. Refuse seconds as sizes, and bytes as work."""
    found = {}
    for v, cell in enumerate(column.cells):
        if terms := terms_of(cell, role):
            if any(unit.role != role for _, unit in terms):
                problem = f"'{cell}' under '{column.header}' has a unit that is none of {role}"
                raise WeightError(*at_line(lines[v], problem).args)
            found[v] = terms
    return found


def _read(column: Column, role: str, request: Request, parse: ParseNumber) -> Amount:
    """Turn a column's cells into numbers. An empty cell counts 1."""
    header = str(column.header)
    lines = column.lines or [0] * len(column.cells)
    meaning = meaning_of(header)
    stated = meaning.unit if meaning and meaning.role == role else None
    with_units = _with_units(column, role, lines)
    empty = [v for v, cell in enumerate(column.cells) if _is_empty(cell)]
    values = np.ones(len(column.cells))
    bare = sorted(set(range(len(values))).difference(empty, with_units))
    values[bare] = [parse(column.cells[v], lines[v]) for v in bare]

    doubt = ""
    if with_units:
        cells = list(with_units.values())
        unit = _common_unit(role, stated, cells)
        doubt = _working_time_doubt(header, stated, cells)
        if values[bare].any() and not stated and len({u for t in cells for _, u in t} | {unit}) > 1:
            v = bare[int(values[bare].argmax())]
            problem = f"'{column.cells[v]}' has no unit, though other cells of '{header}' have one"
            raise WeightError(*at_line(lines[v], problem).args)
        for v, terms in with_units.items():
            values[v] = sum(parse(n, lines[v]) * (own.scale / unit.scale) for n, own in terms)

    is_weight = "weight" in header.lower() or _is_named(header, request.weights)
    # Graph files leave out a weight of 1, as ours do.
    if is_weight and all(column.cells[v] is None for v in empty):
        empty = []
    if empty:
        warn(f"{role} is 1 for the {counted(len(empty), 'vertex', 'vertices')} without one")
    return Amount(header, np.ones(len(values)) if doubt else values, is_weight, doubt)


def find_amounts(
    columns: Sequence[Column], request: Request, parse: ParseNumber = as_weight
) -> dict[str, Amount]:
    """Choose and read the work and the sizes. A role without a column is left out."""
    amounts = {}
    for role in ROLES:
        if column := _choose(columns, role, request):
            amounts[role] = _read(column, role, request, parse)
    return amounts


def with_amounts(graph: Graph, amounts: dict[str, Amount]) -> Graph:
    """Give a graph its work and sizes, and record their headers.

    Work stands in for missing sizes only if the input calls it a weight: seconds are never bytes.
    """
    if work := amounts.get("work"):
        graph = replace(
            graph,
            vertex_weight=per_vertex(work.values, graph.names, "weight"),
            headers=graph.headers._replace(work=work.header),
            doubts=graph.doubts._replace(no_work=work.doubt, rough_work=""),
        )
        if graph.vertex_size is None and not work.is_weight:
            graph = replace(graph, vertex_size=np.ones(graph.n), incidental_sizes=True)
    if size := amounts.get("size"):
        graph = replace(
            graph.with_one_result_each(per_vertex(size.values, graph.names, "size")),
            headers=graph.headers._replace(size=size.header),
            doubts=graph.doubts._replace(no_sizes="", rough_sizes=""),
            incidental_sizes=False,
        )
    return graph


def require_picks(graph: Graph, request: Request, offered: Sequence[Any] = ()) -> None:
    """Refuse a `work` or `size` that names no column or attribute of the vertices."""
    for role in ROLES:
        pick = request.pick(role)
        if pick and not _is_named(getattr(graph.headers, role), pick):
            if request.weights is False:
                raise InputError(
                    f"--{role} picks an amount, and --no-weights ignores all; drop one"
                )
            names = ", ".join(f"'{str(name)[:60]}'" for name in offered[:20])
            remedy = f"name one of {names}" if names else "give a table of them with --vertices"
            raise InputError(
                f"the vertices have no column or attribute '{pick}' for their {role}; {remedy}"
            )
