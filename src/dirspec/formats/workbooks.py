"""Excel's workbooks, through openpyxl. A sheet is read by the rules for CSV."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree

from dirspec.formats.guessed.cells import Cells, Row, is_comment
from dirspec.formats.guessed.headers import chosen_roles, known_roles
from dirspec.formats.guessed.recognition import read_cells
from dirspec.formats.guessed.records import as_text, check_cells
from dirspec.formats.request import Request
from dirspec.formats.source import damage, open_zip, read_member
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, optional_import, unknown

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_UNCOMPUTED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>|</c>)'
)
_CELL = re.compile(rb'<(?:\w+:)?c\b(?:[^>]*?\br="([A-Z]+))?[^>]*+>(\s*<(?:\w+:)?(?:v|is|f)\b)?')
_LAST_ROW = 1 << 20  # that Excel has
_TITLES = 10  # rows among which a header may be


def _sheet_files(parts: dict[str, bytes]) -> dict[str, str]:
    """The file of each sheet. openpyxl's reader for large sheets passes over merged cells."""
    book, links = (
        ElementTree.fromstring(parts[name])
        for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    files = {link.get("Id"): re.sub("^/xl/", "", link.get("Target", "")) for link in links}
    return {
        sheet.get("name", ""): f"xl/{files[value]}"
        for sheet in book.iterfind("{*}sheets/{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id")
    }


def _last_column(xml: bytes) -> int | None:
    """The last column with a value, if cells that only have a format lie beyond it."""
    from openpyxl.utils import column_index_from_string

    cells = set(_CELL.findall(xml))
    if not all(letters for letters, _ in cells):  # a cell need not say where it is
        return None
    columns = [(column_index_from_string(letters.decode()), filled) for letters, filled in cells]
    last = max((column for column, filled in columns if filled), default=1)
    return last if any(column > last for column, _ in columns) else None


def _values(sheet: Any, xml: bytes) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # many writers state them wrongly
    count = 0
    for number, row in enumerate(sheet.iter_rows(max_col=_last_column(xml), values_only=True), 1):
        check_cells(count := count + len(row))
        if number > _LAST_ROW:
            raise InputError(f"the sheet has more rows than Excel's limit of {_LAST_ROW:,}")
        cells = [as_text(value).strip() for value in row]
        yield cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]


def _fill_merged(rows: list[list[str]], xml: bytes) -> None:
    """Copy each cell that spans several rows into all of them."""
    from openpyxl.utils import column_index_from_string

    count = 0
    for letters, first, last in _MERGED.findall(xml):
        column, spanned = (
            column_index_from_string(letters.decode()) - 1,
            rows[int(first) - 1 : int(last)],
        )
        check_cells(count := count + len(spanned) * (column + 1))
        for row in spanned[1:] if spanned and len(spanned[0]) > column else ():
            if any(row):
                row += [""] * (column + 1 - len(row))
                row[column] = spanned[0][column]


def _rows(sheet: Any, xml: bytes) -> list[Row]:
    rows = list(_values(sheet, xml))
    _fill_merged(rows, xml)
    kept = [
        (n, row)
        for n, row in enumerate(rows, 1)
        if any(row[1:]) or (row and not is_comment(row[0]))
    ]
    width = max((len(row) for _, row in kept), default=0)
    check_cells(width * len(kept))
    margin = min((next(i for i, cell in enumerate(row) if cell) for _, row in kept), default=0)
    return [(number, (*row[margin:], *[""] * (width - len(row)))) for number, row in kept]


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
    openpyxl = optional_import("openpyxl", "reading a workbook")
    with damage("the workbook is damaged or cut short ({}); save it again"):
        archive = open_zip(data)
        parts = {name: read_member(archive, name) for name in archive.namelist()}
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        if request.sheet is None:
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        elif not (shown := [sheet for sheet in book.worksheets if sheet.title == request.sheet]):
            raise unknown("sheet", request.sheet, book.sheetnames)
        files = _sheet_files(parts)
        sheets = {page.title: _rows(page, parts[files[page.title]]) for page in shown}
        name = _choose(sheets, request)
        if formula := _UNCOMPUTED.search(parts[files[name]]):
            raise InputError(
                f"the formula in {formula[1].decode()} has no stored value; open the workbook in "
                "a spreadsheet program, and save it again"
            )
    return Cells(sheets[name], ","), name


def read_workbook(data: bytes, request: Request) -> Graph:
    cells, name = workbook_cells(data, request)
    graph = read_cells(cells, request)
    return replace(graph, reading=f"the sheet '{name}': {graph.reading}")
