"""Edge lists: whitespace, CSV and TSV, in the styles of SNAP, KONECT, NetworkX and spreadsheets."""

import io
import re
import warnings
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from dirspec.formats.named import NamedGraph
from dirspec.formats.numbers import NUMBER, parse_weight
from dirspec.formats.table import WHITESPACE, Row, find_separator, rows
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, InputWarning, at_line

_SUFFIX = "(node|vertex|task)?(id|name)?"
_SOURCE = re.compile(f"(source|src|from|tail|parent|origin|predecessor|upstream){_SUFFIX}|node1")
_TARGET = re.compile(
    f"(target|tgt|dst|dest|destination|to|head|child|successor|downstream){_SUFFIX}|node2"
)
_WEIGHT = re.compile("(edge)?weight|value|cost|w")
_PREAMBLE = re.compile(r"(?:[ \t]*(?:[#%].*)?\n)*+")
_UNDIRECTED = re.compile(r"^[ \t]*(%\s*sym\b|#\s*undirected graph)", re.IGNORECASE | re.MULTILINE)
_LOOKAHEAD = 1000


class _Columns(NamedTuple):
    source: int = 0
    target: int = 1
    weight: int | None = 2
    header: list[str] | None = None


def _warn(row: Row, guess: str) -> None:
    warnings.warn(f"line {row[0]}: '{' '.join(row[1])[:60]}' {guess}", InputWarning, stacklevel=3)


def _named_columns(row: Row) -> _Columns | None:
    names = [re.sub(r"[\W_]", "", cell.lower()) for cell in row[1]]
    source, target, weight = (
        [i for i, name in enumerate(names) if role.fullmatch(name)]
        for role in (_SOURCE, _TARGET, _WEIGHT)
    )
    if not source or not target:
        return None
    if len(source) > 1 or len(target) > 1:
        raise at_line(row[0], "several columns could be the source or the target; rename one")
    weight.sort(key=lambda i: "weight" not in names[i])
    return _Columns(source[0], target[0], weight[0] if weight else None, row[1])


def _is_unknown_header(first: list[str], below: list[Row]) -> bool:
    """Whether the row is text above a column of numbers."""
    if not below or any(NUMBER.fullmatch(cell) for cell in first):
        return False

    def numeric(column: int) -> bool:
        return all(len(cells) > column and NUMBER.fullmatch(cells[column]) for _, cells in below)

    return (numeric(0) and numeric(1)) or (len(first) > 2 and numeric(2))


def _find_columns(top: list[Row], separator: str) -> tuple[_Columns, int]:
    """What the columns mean, and how many rows lie above the first edge."""
    for i, row in enumerate(top[:10]):
        if columns := _named_columns(row):
            ends = {row[1][columns.source], row[1][columns.target]}
            if i == 0 or not any(ends.intersection(r[1]) for r in top if r[1] != row[1]):
                for title in top[:i]:
                    _warn(title, "is above the header, and was skipped as a title")
                return columns, i + 1
    skipped = 0
    while skipped < len(top) - 1 and not any(top[skipped][1][1:]) and top[skipped][1][0]:
        if any(top[skipped][1][0] in cells for _, cells in top[skipped + 1 :]):
            break
        _warn(top[skipped], "was skipped as a title")
        skipped += 1
    first, below = top[skipped], top[skipped + 1 :]
    if _is_unknown_header(first[1], below):
        _warn(first, "was taken for a header: source, target and weight, in that order")
        return _Columns(header=first[1]), skipped + 1
    recurs = any({*first[1][:2]}.intersection(cells) for _, cells in below)
    if separator != WHITESPACE and below and not recurs and not NUMBER.fullmatch(first[1][0]):
        _warn(first, "was read as an edge; in a header, name the columns source and target")
    return _Columns(), skipped


def _check_row(row: Row, columns: _Columns, separator: str, width: int) -> None:
    """Refuse a row that could be misread: cut short, or with separators inside its names."""
    line, cells = row
    if len(cells) <= max(columns.source, columns.target):
        raise at_line(line, f"a source and a target expected, found '{' '.join(cells)[:60]}'")
    extra = cells[len(columns.header or "st") :]
    if columns.header and any(extra) and not extra[0].startswith("{"):
        raise at_line(line, "more cells than the header has; quote those that hold a separator")
    if separator == WHITESPACE and extra:
        if not all(NUMBER.fullmatch(cell) or cell.startswith("{") for cell in extra):
            raise at_line(line, "more than two names; quote them, or separate by commas or tabs")
        if len(extra) > 1 and len(cells) != width:
            raise at_line(line, "rows differ in length; write one edge on each line")


def _weight(row: Row, column: int | None, separator: str) -> float:
    line, cells = row
    field = cells[column] if column is not None and column < len(cells) else ""
    if field.startswith("{"):  # NetworkX's attribute dictionary
        found = re.search(r"""["']weight["']:\s*(?:np\.\w+\()?([^,})]*)""", field)
        field = found[1] if found else ""
    return parse_weight(field, line, decimal_comma=separator == ";") if field else 1.0


def _integer_pairs(body: str, both_ways: bool) -> Graph | None:
    """The common large file, two plain integers to a line, without a Python loop."""
    if not body or re.search(r"[^0-9 \t\n]|\b0\d", body):
        return None
    try:
        ends = np.loadtxt(io.BytesIO(body.encode()), np.int64, ndmin=2)
    except ValueError:
        return None
    if ends.shape[1] != 2:
        return None
    if both_ways:
        ends = np.concatenate([ends, ends[ends[:, 0] != ends[:, 1], ::-1]])
    names, index = np.unique(ends.ravel(), return_inverse=True)
    return Graph.from_edges(len(names), index[::2], index[1::2], names=[*map(str, names.tolist())])


def read_edge_list(text: str, weights: bool) -> Graph:
    preamble = _PREAMBLE.findall(text[:100_000])[0]
    if re.match(r"\s*%\s*bip\b", preamble):
        raise InputError("KONECT numbers both sides of a bipartite graph from 1; rename one side")
    both_ways = bool(_UNDIRECTED.search(preamble))
    if not weights and (plain := _integer_pairs(text[len(preamble) :].strip(), both_ways)):
        return plain

    lines = (text + "\n").split("\n")
    if hint := re.fullmatch('"?sep=([^"\\w])"?', lines[0]):  # Excel's
        lines[0] = ""
    separator = hint[1] if hint else find_separator(lines)
    remaining = rows(lines, separator)
    top = list(islice(remaining, _LOOKAHEAD))
    if not top:
        raise InputError("the file holds no graph")
    columns, skipped = _find_columns(top, separator)
    graph, width = NamedGraph(), len(top[min(skipped, len(top) - 1)][1])
    for row in chain(top[skipped:], remaining):
        if row[1] == columns.header:
            continue  # files were joined
        _check_row(row, columns, separator, width)
        ends = [graph.vertex(row[1][end]) for end in columns[:2] if end is not None and row[1][end]]
        if len(ends) == 2:
            weight = _weight(row, columns.weight, separator) if weights else 1.0
            graph.edge(ends[0], ends[1], weight, both_ways)
        elif not ends:
            _warn(row, "has neither source nor target, and was skipped")
    return graph.finish(weights)
