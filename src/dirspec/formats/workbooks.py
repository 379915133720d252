"""Excel's workbooks, through calamine. A sheet is read by the rules for CSV."""

import io
import re
from dataclasses import replace
from functools import reduce
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from dirspec.formats.guessed.cells import Cells, Row, is_comment
from dirspec.formats.guessed.headers import chosen_roles, known_roles
from dirspec.formats.guessed.recognition import read_cells
from dirspec.formats.guessed.records import as_text, check_cells
from dirspec.formats.guessed.table import Exact
from dirspec.formats.request import Request
from dirspec.formats.source import damage, open_zip, read_member
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, optional_import, unknown

# calamine gives these cells as empty ones, which would lose a dependency in silence.
_UNCOMPUTED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>|</c>)'
)
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*t="e"[^>]*>(?:<f\b[^<]*(?:</f>)?)?<v>([^<]*)')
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


def _cell(value: Any) -> str:
    text = as_text(value).strip()
    return Exact(text) if isinstance(value, float) else text


def _fill_merged(rows: list[list[str]], sheet: Any) -> None:
    """Copy each cell that spans several rows into all of them."""
    count = 0
    for (first, column), (last, _) in sheet.merged_cell_ranges or []:
        spanned = rows[first : last + 1]
        check_cells(count := count + len(spanned))
        for row in filter(any, spanned[1:]):
            row[column : column + 1] = spanned[0][column : column + 1]


def _rows(sheet: Any, xml: bytes) -> list[Row]:
    """The rows that hold something, without empty columns at either side."""
    last_row, last_column = sheet.end or (0, 0)
    check_cells((last_row + 1) * (last_column + 1))
    rows = [[*map(_cell, row)] for row in sheet.to_python(skip_empty_area=False)]
    for letters, number, error in _ERROR.findall(xml):
        column = reduce(lambda left, letter: 26 * left + letter - ord("@"), letters, 0)
        rows[int(number) - 1][column - 1] = error.decode()
    _fill_merged(rows, sheet)
    kept = [
        (n, row)
        for n, row in enumerate(rows, 1)
        if any(row[1:]) or (any(row) and not is_comment(row[0]))
    ]
    filled = {i for _, row in kept for i, cell in enumerate(row) if cell} or {0}
    return [(number, tuple(row[min(filled) : max(filled) + 1])) for number, row in kept]


def _choose(sheets: dict[str, list[Row]], request: Request) -> str:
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
        archive, book = open_zip(data), calamine.load_workbook(io.BytesIO(data))
        if request.sheet is not None and request.sheet not in book.sheet_names:
            raise unknown("sheet", request.sheet, book.sheet_names)
        usual = calamine.SheetTypeEnum.WorkSheet, calamine.SheetVisibleEnum.Visible
        shown = [
            sheet.name for sheet in book.sheets_metadata if (sheet.typ, sheet.visible) == usual
        ]
        xml = {
            name: _sheet_xml(archive, name)
            for name in ([request.sheet] if request.sheet else shown)
        }
        sheets = {
            name: _rows(book.get_sheet_by_name(name, load_merged_cells=True), xml[name])
            for name in xml
        }
        name = _choose(sheets, request)
        if formula := _UNCOMPUTED.search(xml[name]):
            raise InputError(
                f"the formula in {formula[1].decode()} has no stored value; open the workbook in "
                "a spreadsheet program, and save it again"
            )
    return Cells(sheets[name], ","), name


def read_workbook(data: bytes, request: Request) -> Graph:
    cells, name = workbook_cells(data, request)
    graph = read_cells(cells, request)
    return replace(graph, reading=f"the sheet '{name}': {graph.reading}")
