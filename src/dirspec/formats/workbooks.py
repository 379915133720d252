"""Excel's workbooks, through calamine. A sheet is read by the rules for CSV."""

import io
import re
from dataclasses import replace
from functools import reduce
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from dirspec.formats.guessed.cells import Cells, NumberedRow, is_comment
from dirspec.formats.guessed.headers import chosen_roles, known_roles
from dirspec.formats.guessed.recognition import read_cells
from dirspec.formats.guessed.records import as_text, check_cells
from dirspec.formats.guessed.table import Broken, Exact, broken_cell
from dirspec.formats.request import Request
from dirspec.formats.source import damage, open_zip, read_member
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, optional_import, unknown

_FORMULA_OR_ERROR = re.compile(rb"""<(\w+:)?f[\s/>]|t\s*=\s*["']e["']""")
_UNCOMPUTED = Broken("#UNCOMPUTED")
_TITLES = 10  # rows among which a header may be


def _sheet_xml(archive: ZipFile, name: str) -> bytes:
    book, links = (
        ElementTree.fromstring(read_member(archive, part))
        for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    sheet = next(s for s in book.iterfind("{*}sheets/{*}sheet") if s.get("name") == name)
    ids = {value for key, value in sheet.items() if key.endswith("}id")}
    target = next(link.get("Target", "") for link in links if link.get("Id") in ids)
    return read_member(archive, f"xl/{target.removeprefix('/xl/')}")


def _awaits_computing(archive: ZipFile) -> bool:
    """Whether the workbook's writer, such as XlsxWriter, stored 0 for every formula."""
    book = ElementTree.fromstring(read_member(archive, "xl/workbook.xml"))
    return any(s.get("fullCalcOnLoad") in ("1", "true") for s in book.iterfind("{*}calcPr"))


def _fault_of(cell: ElementTree.Element, awaits_computing: bool) -> Broken | None:
    value = cell.findtext("{*}v")
    if cell.get("t") == "e":
        return Broken(value or "#ERROR")
    if cell.find("{*}f") is None or cell.find("{*}is") is not None:
        return None
    if value == "" and cell.get("t") == "str":  # the formula gave an empty text
        return None
    return _UNCOMPUTED if not value or (awaits_computing and value == "0") else None


def _broken_cells(xml: bytes, awaits_computing: bool) -> dict[tuple[int, int], Broken]:
    """Find the errors and the uncomputed formulas, by row and column from 0.

    calamine gives them as empty cells, which would lose a dependency in silence.
    """
    if not _FORMULA_OR_ERROR.search(xml):
        return {}
    broken = {}
    row_number = 0
    for row in ElementTree.fromstring(xml).iterfind("{*}sheetData/{*}row"):
        row_number = int(row.get("r", row_number + 1))
        column = 0
        for cell in row.iterfind("{*}c"):
            letters = cell.get("r", "").rstrip("0123456789")
            column = _column_number(letters) if letters else column + 1
            if fault := _fault_of(cell, awaits_computing):
                broken[row_number - 1, column - 1] = fault
    return broken


def _column_number(letters: str) -> int:
    return reduce(lambda left, letter: 26 * left + ord(letter) - ord("@"), letters.upper(), 0)


def _cell(value: Any) -> str:
    text = as_text(value).strip()
    return Exact(text) if isinstance(value, float) else text


def _fill_merged(rows: list[list[str]], sheet: Any) -> None:
    """Copy each cell that spans several rows into all of them."""
    count = 0
    for (first, column), (last, _) in sheet.merged_cell_ranges or []:
        spanned = rows[first : last + 1]
        count += len(spanned)
        check_cells(count)
        for row in filter(any, spanned[1:]):
            row[column : column + 1] = spanned[0][column : column + 1]


def _rows(sheet: Any, broken: dict[tuple[int, int], Broken]) -> list[NumberedRow]:
    """The rows that hold something, without empty columns at either side."""
    last_row, last_column = sheet.end or (0, 0)
    height = max([last_row, *(row for row, _ in broken)]) + 1
    width = max([last_column, *(column for _, column in broken)]) + 1
    check_cells(height * width)
    rows = [[*map(_cell, row)] for row in sheet.to_python(skip_empty_area=False)]
    if broken:  # they may lie beyond the last cell that calamine saw
        rows += [[] for _ in range(height - len(rows))]
        rows = [row + [""] * (width - len(row)) for row in rows]
    for (row_index, column), fault in broken.items():
        rows[row_index][column] = fault
    _fill_merged(rows, sheet)
    kept = [
        (n, row)
        for n, row in enumerate(rows, 1)
        if any(row[1:]) or (any(row) and (isinstance(row[0], Broken) or not is_comment(row[0])))
    ]
    filled = {i for _, row in kept for i, cell in enumerate(row) if cell} or {0}
    return [(number, tuple(row[min(filled) : max(filled) + 1])) for number, row in kept]


def _choose(sheets: dict[str, list[NumberedRow]], request: Request) -> str:
    """The one sheet that holds anything, or else the one with the header of a graph."""

    def has_header(name: str) -> bool:
        top = (cells for _, cells in sheets[name][:_TITLES])
        return any(
            chosen_roles(header, request.columns) if request.columns else known_roles(header)
            for header in top
        )

    filled = [name for name, rows in sheets.items() if rows]
    found = filled if len(filled) < 2 else [*filter(has_header, filled)] or filled
    if not found:
        raise InputError("the workbook holds no graph")
    if len(found) > 1:
        names = ", ".join(f"'{name}'" for name in found[:20])
        raise InputError(f"the sheets {names} could each hold the graph; pick one with --sheet")
    return found[0]


def workbook_cells(data: bytes, request: Request) -> tuple[Cells, str]:
    """The cells of the graph's sheet, and its name."""
    calamine = optional_import("python_calamine", "reading a workbook")
    with damage("the workbook is damaged or cut short ({}); save it again"):
        archive = open_zip(data)
        book = calamine.load_workbook(io.BytesIO(data))
        if request.sheet is not None and request.sheet not in book.sheet_names:
            raise unknown("sheet", request.sheet, book.sheet_names)
        usual = calamine.SheetTypeEnum.WorkSheet, calamine.SheetVisibleEnum.Visible
        shown = [
            sheet.name for sheet in book.sheets_metadata if (sheet.typ, sheet.visible) == usual
        ]
        sheets = {}
        for name in [request.sheet] if request.sheet else shown:
            broken = _broken_cells(_sheet_xml(archive, name), _awaits_computing(archive))
            sheets[name] = _rows(book.get_sheet_by_name(name, load_merged_cells=True), broken)
    name = _choose(sheets, request)
    for line, cells in sheets[name][:1]:  # a header could be that of the dependencies
        for cell in cells:
            if isinstance(cell, Broken):
                raise broken_cell(cell, line)
    return Cells(sheets[name], ","), name


def read_workbook(data: bytes, request: Request) -> Graph:
    cells, name = workbook_cells(data, request)
    graph = read_cells(cells, request)
    lines = {cell: line for line, row in cells.rows for cell in row if isinstance(cell, Broken)}
    if lost := [vertex for vertex in graph.names if vertex in lines]:
        raise broken_cell(str(lost[0]), lines[lost[0]])
    return replace(graph, reading=f"the sheet '{name}': {graph.reading}")
