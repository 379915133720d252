"""Tables whose cells have types, as JSON, Parquet and workbooks hold them."""

import datetime
import json
from collections.abc import Mapping, Sequence
from typing import Any

from dirspec.formats.guessed.cells import Cells
from dirspec.formats.guessed.edge_list import headed_table
from dirspec.formats.guessed.headers import known_roles
from dirspec.formats.guessed.matrix import matrix_if_so
from dirspec.formats.guessed.table import Nested, Table
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError

MAX_CELLS = 100_000_000


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"the table has more cells than the limit of {MAX_CELLS:,}; export less")


def as_text(value: Any) -> str:
    """A cell as a CSV file would hold it. Names are text, and a whole number has no point."""
    if isinstance(value, str):
        return value.encode(errors="backslashreplace").decode()  # JSON can spell half a character
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, float):
        return "" if value != value else str(int(value) if value.is_integer() else value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()} s"
    if isinstance(value, dict | list | tuple):
        return Nested(json.dumps(value, default=str))
    return "" if value is None else str(value)


def _cell(value: Any) -> Any:
    """A value as a cell of text. A list stays one, so that its names are never split."""
    if isinstance(value, list):
        return [text for text in map(as_text, value) if text]
    return as_text(value)


def columns_graph(columns: Mapping[str, Sequence[Any]], request: Request) -> Graph:
    """The graph of columns of one length, by the rules for a CSV file with this header."""
    header = [*map(as_text, columns)]
    cells = [[*map(_cell, column)] for column in columns.values()]
    count = len(cells[0]) if cells else 0
    if not count:
        raise InputError("the table has no rows")
    if count + 1 >= len(header) >= count and not (request.columns or known_roles(header)):
        rows = [tuple(header), *(tuple(map(as_text, row)) for row in zip(*cells, strict=True))]
        if matrix := matrix_if_so(Cells([(0, row) for row in rows], ","), request):
            return matrix
    return headed_table(Table(header, [*cells], [0] * count), request)
