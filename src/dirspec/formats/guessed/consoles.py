"""Tables as SQL consoles and Markdown draw them: a header, a rule, the rows and a footer."""

import re
from collections.abc import Iterator
from itertools import pairwise

from dirspec.support.errors import InputError, counted, warn

_BOXES = str.maketrans("│┃║─━═┌┐└┘├┤┬┴┼╭╮╰╯╞╡╪", "|||---" + "+" * 16)
_RULE = re.compile(r"[ |:+]*+[-=]{2}[-=| :+]*")
_FOOTER = re.compile(
    r"[(| ]*(?P<rows>\d{1,12}) (rows?|record\(s\)|row\(s\))\b(?! *\| *\S).*|(Time|Elapsed): \d.*"
)
_TYPE = re.compile(r"varchar(\[\])?|u?int\d+|double|float|boolean|date|timestamp")  # of DuckDB
_TOP = 12  # lines among which the rule under the header must be

NumberedRows = list[tuple[int, tuple[str, ...]]]


def _is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line.translate(_BOXES)))


def _header_line(lines: list[str]) -> int | None:
    """The first line with a rule under it that has several columns."""
    for i, (line, below) in enumerate(pairwise(lines[:_TOP])):
        columns = _is_rule(below) and len(re.findall(r"[-=]+", below.translate(_BOXES))) > 1
        if columns and line.strip() and not _is_rule(line):
            return i
    return None


def is_drawn(text: str) -> bool:
    return _header_line(text[:100_000].split("\n")) is not None


def _between_bars(lines: list[str], header: str) -> Iterator[list[str]]:
    bar = next(mark for mark in "│┃║|" if mark in header)
    framed = header.strip().startswith(bar) and header.strip().endswith(bar)
    for line in lines:
        inner = line.strip().removeprefix(bar).removesuffix(bar) if framed else line
        yield [cell.replace("\\|", "|") for cell in re.split(rf"(?<!\\){re.escape(bar)}", inner)]


def _under_dashes(lines: list[str], rule: str) -> Iterator[list[str]]:
    """Split rows where the rule's runs of dashes begin, or at their gaps if they are unaligned."""
    starts = [0, *(run.start() for run in re.finditer(r"(?<=[-=] )( *)[-=]", rule))]
    starts = [0, *(at + len(rule[at:]) - len(rule[at:].lstrip()) for at in starts[1:])]
    for line in map(str.expandtabs, lines):
        if all(not line[at - 1 : at].strip() for at in starts[1:]):
            yield [line[start:end] for start, end in pairwise([*starts, len(line)])]
        else:
            yield re.split(r"\s{2,}", line.strip()) if "  " in line.strip() else line.split()


def _without_footer(lines: list[str]) -> tuple[list[str], int | None]:
    """The lines above a console's footer, and the number of rows that the footer gives."""
    end = len(lines)
    announced = None
    while end:
        footer = _FOOTER.fullmatch(lines[end - 1])
        if not footer and lines[end - 1].strip():
            break
        if footer and "shown" in footer[0]:
            raise InputError("the console shows only some of the rows; export the table as CSV")
        announced = int(footer["rows"]) if footer and footer["rows"] else announced
        end -= 1
    return lines[:end], announced


def drawn_rows(lines: list[str]) -> NumberedRows | None:
    """The numbered rows of a drawn table; none if the lines are not one."""
    top = _header_line(lines)
    if top is None:
        return None
    rule = lines[top + 1]
    lines, announced = _without_footer(
        ["" if _is_rule(line) else line.replace("│", "|") for line in lines]
    )
    if len(lines) <= top:
        return None
    barred = re.search("[┃║|]", lines[top])
    if not barred and not re.search(r"[-=] +[-=]", rule):
        return None
    split = _between_bars(lines[top:], lines[top]) if barred else _under_dashes(lines[top:], rule)
    cells = (tuple(map(str.strip, row)) for row in split)
    rows = [(number, row) for number, row in enumerate(cells, top + 1) if any(row)]
    if rows and top and all(map(_TYPE.fullmatch, rows[0][1])) and "|" in lines[top - 1]:
        (names,) = _between_bars([lines[top - 1]], lines[top - 1])
        rows[0] = (top, tuple(map(str.strip, names)))
        top = top - 1
    if announced is not None and announced != len(rows) - 1:
        warn(f"the footer says {counted(announced, 'row')}, but there are {len(rows) - 1:,}")
    titles = [(number, (line.strip(),)) for number, line in enumerate(lines[:top], 1)]
    return [title for title in titles if title[1][0][:1] not in "#%"] + rows
