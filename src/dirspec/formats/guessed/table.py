"""A table's cells, and the numbers in them."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from dirspec.formats.guessed.headers import find_column, weight_column
from dirspec.formats.numbers import NUMBER, as_weight, parse_weight
from dirspec.formats.request import Request
from dirspec.support.errors import InputError, WeightError, at_line, counted, warn

_TOTAL = re.compile(
    r"(grand |sub)?totals?:?|sum:?|summe|gesamt(summe)?|totale|totaal", re.IGNORECASE
)
_PRINTED_OBJECT = re.compile(r"""\[?\s*\{\s*["'][^"']*["']\s*:|\[\s*\[""")
_FORMULA_ERROR = re.compile(r"#(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!|#NAME\?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


class Nested(str):
    """The text of a JSON object or list, which is never a name."""


class Exact(str):
    """The text of a cell that was stored as a number, so that its point is a decimal one."""


class Broken(str):
    """A workbook's cell whose formula gave an error, or was never computed."""


def broken_cell(cell: str, line: int) -> InputError:
    return at_line(
        line,
        f"'{cell}' is a formula that failed or was never computed, so what it stood for is lost; "
        "mend it in a spreadsheet program, and save the file again",
    )


def is_grouped(cell: str) -> bool:
    """Whether a cell's point could separate thousands, as in 1.200."""
    return not isinstance(cell, Exact) and bool(_THOUSANDS.fullmatch(cell))


class Table(NamedTuple):
    """Columns of one length, in which an empty cell is the empty string."""

    header: list[Any]
    columns: list[Sequence[Any]]
    lines: Sequence[int]  # of each row, or 0 outside a file
    headed: bool = True  # or else the header counts the columns from 1
    decimal_comma: bool = False
    points_group: bool = False  # other cells have decimal commas, so 1.200 is 1200
    complete: bool = False  # an empty cell stands for NaN, and is no weight

    def title(self, column: int) -> str:
        """A column as a message names it."""
        name = " ".join(str(self.header[column]).split())[:40]
        return f"'{name}'" if self.headed and name else f"column {column + 1}"

    def is_numeric(self, column: int) -> bool:
        cells = set(map(str, self.columns[column])) - {""}
        return bool(cells) and all(map(NUMBER.fullmatch, cells))

    def holds_objects(self, column: int, lists_too: bool) -> bool:
        """Whether a cell is an object, or a list of other things than names."""
        cells = self.columns[column]
        if any(self.lines[:1]) or {*map(type, cells)} == {str}:  # a text file has only text
            return not lists_too and any(map(_PRINTED_OBJECT.match, cells))
        items = (i for c in cells for i in (c if isinstance(c, list) and not lists_too else [c]))
        return any(isinstance(item, Nested | dict | list) and item != "{}" for item in items)

    def refuse_broken_cells(self, columns: Sequence[int]) -> None:
        """Refuse a formula's error in these columns, where it would lose or invent a task."""
        for column in columns:
            for cell, line in zip(self.columns[column], self.lines, strict=True):
                suspect = isinstance(cell, str) and "#" in cell
                if suspect and (isinstance(cell, Broken) or _FORMULA_ERROR.search(cell)):
                    raise broken_cell(cell[:60], line)

    def number(self, cell: Any, line: int) -> float:
        if isinstance(cell, str):
            if self.points_group and is_grouped(cell):
                cell = cell.replace(".", "")
            return parse_weight(cell, line, decimal_comma=self.decimal_comma)
        return as_weight(cell, line)

    def is_total(self, row: int, name: Any) -> bool:
        """Whether a row with one name is a spreadsheet's sum; a warning says if it is taken so."""
        if not _TOTAL.fullmatch(str(name)):
            return False
        summed = any(NUMBER.fullmatch(str(column[row])) for column in self.columns)
        taken = (
            "was skipped as a row of totals" if summed else "was read as a vertex; is it a total?"
        )
        warn(str(at_line(self.lines[row], f"'{name}' {taken}")))
        return summed


def _weight_cells(table: Table, request: Request, used: Sequence[int]) -> tuple[Sequence[Any], int]:
    """Find the edges' weights in a table. Return their cells, if any, and their column."""
    others = [i for i in range(len(table.header)) if i not in used]
    for i in others:  # NetworkX's dictionaries of attributes
        if str(table.columns[i][0]).startswith("{"):
            name = re.escape(request.weight_name)
            entry = re.compile(rf"""["']{name}["']:\s*(?:np\.\w+\()?([^,}})]*)""")
            found = (entry.search(str(cell)) for cell in table.columns[i])
            return [match and match[1].strip("'\"") for match in found], i
    if isinstance(request.weights, str):
        column = find_column(table.header, request.weights)
    else:
        column = weight_column(table.header, asked=bool(request.weights))
    unnamed = not table.headed or not str(table.header[max(used)]).isalpha()
    if column is None and request.weights in (True, "weight") and unnamed:
        column = next((i for i in others if i > max(used)), None)
    return ([], 0) if column is None or column in used else (table.columns[column], column)


def _gaps(cells: Sequence[Any]) -> list[int]:
    return [row for row, cell in enumerate(cells) if cell is None]


def row_weights(
    table: Table, request: Request, used: Sequence[int], required: bool = True
) -> tuple[list[Any], list[int]]:
    """Each row's weight, which is 1 if it is missing; and their column, if one was read.

    Weights that were asked for must be there, if they are `required`.
    """
    if not request.own_weights or not table.lines:
        return [1.0] * len(table.lines), []
    cells, column = _weight_cells(table, request, used)
    cells = [None if cell == "" else cell for cell in cells]
    if all(cell is None for cell in cells):
        if not (request.weights and required):
            return [1.0] * len(table.lines), []
        others = (i for i in range(len(table.header)) if i not in used and table.is_numeric(i))
        raise request.no_weights(table.header[i] for i in others)
    if table.complete and None in cells:
        raise WeightError("a weight is NaN or missing; fill it in, or drop its row")
    has_both_ends = [all(table.columns[i][row] != "" for i in used[:2]) for row in _gaps(cells)]
    if missing := sum(has_both_ends):
        warn(f"weight is 1 for the {counted(missing, 'edge')} without one")
    return [1.0 if cell is None else cell for cell in cells], [column]
