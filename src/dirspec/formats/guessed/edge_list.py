"""Tables of edges: whitespace, CSV and TSV, as programs and spreadsheets write them."""

import io
import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np

from dirspec.formats.guessed.cells import WHITESPACE, Cells, NumberedRow, split_cells, warn_of_row
from dirspec.formats.guessed.dependence import header_roles, is_surely_a_header, side_of
from dirspec.formats.guessed.guessing import guess_ends
from dirspec.formats.guessed.headers import (
    Ends,
    Plan,
    chosen_roles,
    is_conventional,
    is_sure,
    known_roles,
    paired_ends,
    possible_ends,
)
from dirspec.formats.guessed.roles import by_the_cells, table_graph
from dirspec.formats.guessed.table import Table, is_grouped
from dirspec.formats.name_checks import check_names
from dirspec.formats.numbers import NUMBER
from dirspec.formats.refusals import unknown_ends, unlike_edges
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, at_line, warn

_PREAMBLE = re.compile(r"(?:[ \t]*(?:[#%].*)?\n)*+")
_UNDIRECTED = re.compile(r"^[ \t]*(%\s*sym\b|#\s*undirected graph)", re.IGNORECASE | re.MULTILINE)
_SAVETXT = re.compile(r"-?\d\.\d{18}e\+\d\d")
_TITLES = 10  # rows that may stand above a header
_DECIMAL_COMMA = re.compile(r"0,\d+|\d+,(\d{1,2}|\d{4,})")  # and surely no grouping
_WIDEST = 50  # columns that are kept of a table without a header
_SMALL = 20  # rows up to which a table of two columns could be something else


def preamble(text: str) -> str:
    """The comments at the top of a text."""
    top = _PREAMBLE.match(text[:100_000])
    found = top[0] if top else ""
    if re.match(r"\s*%\s*bip\b", found):
        raise InputError("KONECT numbers both sides of a bipartite graph from 1; rename one side")
    return found


def _commented_header(text: str) -> list[str]:
    """The last comment at the top, where NumPy and SNAP put a header."""
    return re.split(r"[\s,;|]+", preamble(text).strip().rpartition("\n")[2].strip("#% \t"))


def integer_pairs(text: str, request: Request) -> Graph | None:
    """Read two plain integers to a line without a Python loop; None for any other text."""
    top = preamble(text)
    header = _commented_header(text)
    body = text[len(top) :].strip()
    both_ways = bool(_UNDIRECTED.search(top))
    if request.weights or request.columns or not body or re.search(r"[^0-9 \t\n,]", body):
        return None
    if re.match(r"0\d", body) or any(re.search(gap + r"0\d", body) for gap in " \t\n,"):
        return None  # 007 and 7 are two names
    try:
        # An older NumPy only warns of a number past 64 bits, and rounds it.
        with warnings.catch_warnings(action="error", category=DeprecationWarning):
            separator = "," if "," in body else None
            ends = np.loadtxt(io.BytesIO(body.encode()), np.int64, None, separator, ndmin=2)
    except (ValueError, DeprecationWarning):
        return None
    if ends.shape[1] != 2 or len(ends) < _SMALL:
        return None
    if len(header) == 2 and (
        known_roles(header) not in (None, Ends(0, 1)) or _is_dependence(header)
    ):
        return None
    if both_ways:
        ends = np.concatenate([ends, ends[ends[:, 0] != ends[:, 1], ::-1]])
    names, index = np.unique(ends.ravel(), return_inverse=True)
    graph = Graph.from_edges(len(names), index[::2], index[1::2], names=[*map(str, names.tolist())])
    return replace(
        graph, undirected=both_ways, reading="a table of edges from column 1 to column 2"
    )


def _roles(header: Sequence[str], request: Request) -> Ends | Plan | None:
    return chosen_roles(header, request.columns) if request.columns else known_roles(header)


def _is_dependence(comment: Sequence[str]) -> bool:
    """Whether the words of a comment are headers like `job waits_for`, and are no prose."""
    return any("_" in word for word in comment) and is_surely_a_header(comment)


def _recurs(names: Sequence[str], rows: Iterable[NumberedRow]) -> bool:
    """Whether one of the names stands in the rows, which a header's would not."""
    wanted = set(names) - {""}
    return any(not wanted.isdisjoint(cells) for _, cells in rows)


def _make(name: str) -> str:
    """Reduce a name to its pattern of letters and digits, in which v1 and v2 are alike."""
    return re.sub(r"\d+", "0", re.sub("[a-z]", "a", name.lower()))


def _is_header(first: NumberedRow, below: list[NumberedRow], insist: bool) -> bool:
    """Whether the first row is a header, though it has none of the usual words for the ends."""
    cells = first[1]
    if not below or (not cells[0] and is_conventional(cells[1:])):
        return bool(below)
    if _recurs(cells[:2], below) or cells[0].endswith(":"):  # the latter begins a listing
        return False
    if is_surely_a_header(cells):
        return True
    if is_conventional(cells):
        return all(_make(row[0]) != _make(cells[0]) for _, row in below)
    if any(map(NUMBER.fullmatch, cells)):
        return False
    numeric = [
        bool(cell) and all(len(row) > i and NUMBER.fullmatch(row[i]) for _, row in below)
        for i, cell in enumerate(cells)
    ]
    if all(numeric[:2]) or any(numeric[2:]):
        return True
    if not insist and numeric[1:] == [True] and cells[1].lower() == "weight":
        raise at_line(first[0], "a name and a weight are no edge; add the column of the other end")
    speaking = [] if insist else list(filter(side_of, cells))
    if speaking:
        raise at_line(
            first[0],
            f"'{speaking[0][:60]}' could be a header that speaks of dependence, or a task. For a "
            "header, pick the ends with --columns BEFORE,AFTER; for a task, use --format edgelist",
        )
    ends = possible_ends(cells)
    described = [cell for i, cell in enumerate(cells) if i not in ends]  # such as id and label
    known = not cells[0] or (any(described) and not _recurs(described, below))
    return known and (len(cells) > 2 or not ends)


def _find_header(
    rows: list[NumberedRow], request: Request, insist: bool
) -> tuple[Sequence[str] | None, list[NumberedRow]]:
    """The header, if there is one, and the rows below it."""
    for i, (_, cells) in enumerate(rows[:_TITLES]):
        roles = None if all(map(NUMBER.fullmatch, cells)) else _roles(cells, request)
        usual = i == 0 and isinstance(roles, Ends) and (request.columns or not paired_ends(cells))
        others = (row for row in rows if row[1] != cells)
        doubtful = isinstance(roles, Plan) and not is_sure(cells, roles)
        if doubtful and (i + 1 == len(rows) or cells[0].endswith(":")):
            continue
        if roles and (usual or not _recurs([cells[c] for c in roles.columns], others)):
            if i and not rows[i + 1 :]:
                raise at_line(rows[i][0], "no row follows this header; put it on the first line")
            for title in rows[:i]:
                warn_of_row(title, "is above the header, and was skipped as a title")
            return cells, rows[i + 1 :]
    if not any(any(cells[1:]) for _, cells in rows[:_TITLES]):
        raise InputError("no line holds two names; write one edge on each line")
    while not any(rows[0][1][1:]) and not _recurs(rows[0][1], rows[1:]):
        warn_of_row(rows[0], "was skipped as a title")
        rows = rows[1:]
    return (
        (rows[0][1], rows[1:])
        if _is_header(rows[0], rows[1:], insist or bool(request.columns))
        else (None, rows)
    )


def _rejoined(row: NumberedRow, separator: str) -> NumberedRow:
    """Rejoin the dictionary at the end of a line of NetworkX, whose commas separate nothing."""
    line, cells = row
    rest = separator.join(cells[2:])
    return line, (*cells[:2], rest) if re.fullmatch(r"\{\}|\{['\"].*:.*", rest) else cells


def _check_widths(cells: Cells, header: Sequence[str] | None, insist: bool) -> None:
    """Refuse a row that could be misread: with separators inside its names, or with more edges."""
    rows, separator = cells
    width = len(header or "st")
    if not header and all(len(row) == 3 and row[2].replace(".", "").isdecimal() for _, row in rows):
        return  # the usual large file
    long = (row for row in rows if len(row[1]) > width)
    wide = [(line, row) for line, row in long if any(row[width:]) and row[width][:1] != "{"]
    if wide and header:
        problem = "more cells than the header has; quote those that hold a separator"
        raise at_line(wide[0][0], problem)
    lengths = {len(row) for _, row in rows} if wide else set()
    names = {name for _, row in rows for name in row[:2]} if len(lengths) > 1 else set()
    listing = not insist and all(names.issuperset(filter(None, row)) for _, row in wide)
    spaced = separator == WHITESPACE
    for line, row in wide:
        if spaced and not all(NUMBER.fullmatch(cell) or cell[:1] == "{" for cell in row[2:]):
            raise unlike_edges([row for _, row in rows], line, "more than two names")
        if len(lengths) > 1 and (listing or (spaced and len(row) > 3)):
            raise unlike_edges([row for _, row in rows], line, "rows differ in length")


def with_row_names(header: Sequence[str], rows: list[NumberedRow]) -> Sequence[str]:
    """The header, with an empty name for the row numbers of R or pandas if they are there."""
    longer = takewhile(lambda row: len(row[1]) == len(header) + 1 and row[1][-1], rows)
    numbers = {cells[0] for _, cells in longer}
    shifted = len(numbers) == len(rows) > 0 and all(map(str.isdigit, numbers))
    return ("", *header) if shifted else header


def as_table(header: Sequence[str] | None, rows: list[NumberedRow], separator: str) -> Table:
    width = len(header) if header else min(max(len(cells) for _, cells in rows), _WIDEST)
    columns: list[Sequence[Any]] = [
        [cells[i] if i < len(cells) else "" for _, cells in rows] for i in range(width)
    ]
    names = list(header or map(str, range(1, width + 1)))
    lines = [line for line, _ in rows]
    commas = separator == ";"
    # Without semicolons, a comma in another column may be that of a list.
    doubtful = (cells for cells in columns if commas or "." in "".join(cells))
    numbers = (
        (commas or any(map(is_grouped, cells))) and any(map(_DECIMAL_COMMA.fullmatch, cells))
        for cells in doubtful
    )
    return Table(names, columns, lines, bool(header), commas, any(numbers))


def picked_roles(table: Table, columns: Sequence[Any]) -> Ends | Plan:
    """Find the columns that `--columns` gives: by their headers, or else by their positions."""
    roles = chosen_roles(table.header, columns) if table.headed else None
    if roles:
        return roles
    roles = chosen_roles(range(1, len(table.header) + 1), columns)
    if not roles:
        raise unknown_ends(table.header, f"the columns {list(columns)} are not both there")
    warn(f"no header has the names {list(columns)}, so they were taken for positions from 1")
    return roles


def _require_cells(rows: list[NumberedRow], count: int) -> None:
    if short := next((row for row in rows if len(row[1]) < count), None):
        line, cells = short
        raise at_line(line, f"a source and a target expected, found '{' '.join(cells)[:60]}'")


def _whole(cells: Sequence[str]) -> Sequence[str]:
    """Shorten whole numbers that `numpy.savetxt` wrote like 1.000000000000000000e+00."""
    spelt_out = all(_SAVETXT.fullmatch(str(cell)) and float(cell).is_integer() for cell in cells)
    return [str(int(float(cell))) for cell in cells] if spelt_out else cells


def headed_table(
    table: Table, request: Request, insist: bool = False, both_ways: bool = False
) -> Graph:
    """Read a table as a graph, once it is known whether its first row is a header."""
    header = table.header if table.headed else []
    named = picked_roles(table, request.columns) if request.columns else header_roles(header)
    roles = named or guess_ends(table, insist)
    sure = request.columns or is_surely_a_header(header)
    if isinstance(roles, Plan) and not (sure or is_sure(header, roles)):
        warn(f"{table.title(roles.tasks[0])} was taken for the header over a plan's tasks")
    roles = by_the_cells(table, roles, chosen=bool(request.columns))
    for column in roles if isinstance(roles, Ends) else ():
        table.columns[column] = _whole(table.columns[column])
    graph = table_graph(table, roles, request, both_ways)
    tasks = roles.tasks if isinstance(roles, Plan) else []
    listed = {str(task) for i in tasks for task in table.columns[i]}
    check_names(graph, insist or bool(named), request.forced, listed)
    return graph


def edge_table(text: str, cells: Cells, request: Request, insist: bool = False) -> Graph:
    """Read cells as edges or as a plan. With `insist`, the user has said that they are a table."""
    rows, separator = cells
    if "{" in text and separator != WHITESPACE:
        rows = [_rejoined(row, separator) for row in rows]
    header, rows = _find_header(rows, request, insist)
    comment = _commented_header(text)
    if header:
        rows = [row for row in rows if row[1] != header]  # files were joined
        header = with_row_names(header, rows)
    elif len(comment) == len(rows[0][1]) and (_roles(comment, request) or _is_dependence(comment)):
        header = comment
    if header or not request.columns:
        _check_widths(Cells(rows, separator), header, insist)
    roles = _roles(header or [], request) if request.columns else header_roles(header or [])
    if not isinstance(roles, Plan):
        _require_cells(rows, max(roles or [1]) + 1)
    table = as_table(header, rows, separator)
    graph = headed_table(table, request, insist, bool(_UNDIRECTED.search(preamble(text))))
    doubtful = not header and separator != WHITESPACE and not NUMBER.fullmatch(rows[0][1][0])
    if doubtful and len(rows) > 1 and not _recurs(rows[0][1][:2], rows[1:]):
        warn_of_row(rows[0], "was read as an edge; in a header, name the columns source and target")
    return graph


def read_edge_list(text: str, request: Request) -> Graph:
    return integer_pairs(text, request) or edge_table(text, split_cells(text), request, insist=True)
