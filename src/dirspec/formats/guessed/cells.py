"""Splitting text into rows of cells, whichever separator it uses.

CleverCSV is not used to find the separator: it splits `0 1 1,5` at the comma, and `a:1 b:2` at
the colons.
"""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from dirspec.formats.guessed.consoles import drawn_rows
from dirspec.formats.guessed.headers import plan_roles
from dirspec.formats.numbers import NUMBER
from dirspec.support.errors import InputError, at_line, warn

NumberedRow = tuple[int, tuple[str, ...]]  # a line number and the cells there

WHITESPACE = " "
_SAMPLE = 500  # lines from which the separator is told
_WORD = re.compile(r"""\{.*\}|"(?:[^"]|"")*"(?!\S)|\S+""")
_RULE = re.compile(r"[ |:+]*+--[-| :+]*")
_COMMA_IN_WEIGHT = re.compile(r"\s*[^\s,]+\s+[^\s,]+\s+(\{.*|[-+\d.,eE\s]+|#.*)$")


class Cells(NamedTuple):
    rows: list[NumberedRow]
    separator: str


def warn_of_row(row: NumberedRow, guess: str) -> None:
    warn(str(at_line(row[0], f"'{' '.join(row[1]).strip()[:60]}' {guess}")))


def is_comment(line: str) -> bool:
    """Whether a line is a comment. A plan's header whose first column is '#' is not."""
    if line[:2] in ("#,", "#;", "#\t") and plan_roles(line[2:1000].split(line[1])):
        return False
    return line.lstrip().startswith(("#", "%", "// "))


def _words(line: str) -> list[str]:
    line = re.sub(r"\s[#%](\s.*|$)", "", line) if "#" in line or "%" in line else line
    words = _WORD.findall(line) if '"' in line or "{" in line else line.split()
    if len(words) > 2 and words[1] in ("->", "\u2192"):
        del words[1]
    if len(words) > 2 and words[2].startswith("#"):
        del words[2:]
    return [w[1:-1].replace('""', '"') if w[0] == '"' == w[1:][-1:] else w for w in words]


def _filled(line: str, separator: str) -> int:
    return sum(bool(cell.strip()) for cell in re.sub('"[^"]*"', "x", line).split(separator))


def _find_separator(lines: list[str]) -> str:
    """The separator that splits most lines. Spaces are the last resort, since names hold them."""
    sample = list(islice((s for s in lines if s.strip(' \t,;|"') and not is_comment(s)), _SAMPLE))
    split = {mark: [s for s in sample if _filled(s, mark) > 1] for mark in "\t;,|"}
    for mark in ";,|":
        if all(_COMMA_IN_WEIGHT.match(line) for line in split[mark]):
            split[mark] = []
    best = max(split, key=lambda mark: len(split[mark]))
    if best == "\t":
        numeric = all(NUMBER.fullmatch(word) for line in sample for word in line.split())
        spaced_names = any(len(line.split()) > _filled(line, best) for line in split[best])
        mixed = any("\t" not in line and " " in line.strip() for line in sample[1:])
        if numeric or (mixed and not spaced_names):
            return WHITESPACE
    lone = sum(best in line for line in sample)
    return best if split[best] and 2 * lone >= len(sample) - 3 else WHITESPACE


def _without_comments(lines: Iterable[str], separator: str) -> Iterator[str]:
    """Blank the comments. Below the first row, #12 is a name, which spreadsheets do not quote."""
    started = quoted = False
    for line in lines:
        named = started and separator in line and re.match(r"[#%][^\s#%]", line)
        if not quoted and not named and is_comment(line):
            line = ""
        started |= bool(line)
        quoted ^= line.count('"') % 2 == 1
        yield line + "\n"


def _rows(lines: list[str], separator: str) -> Iterator[NumberedRow]:
    """The rows that hold something, without comments and surrounding spaces."""
    if not re.search(r'["#%{>→]|//', "".join(lines)):  # nothing but cells, as in most large files
        stripped = (map(str.strip, line.split(separator)) for line in lines)
        split = map(tuple, map(str.split, lines) if separator == WHITESPACE else stripped)
        yield from ((number, row) for number, row in enumerate(split, 1) if any(row))
        return
    if separator == WHITESPACE:
        for number, line in enumerate(lines, 1):
            words = [] if is_comment(line) else _words(line)
            if words:
                yield number, tuple(words)
        return
    text = _without_comments(lines, separator)
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    end = 0
    try:
        for cells in reader:
            number = end + 1
            end = reader.line_num
            if end == len(lines) and cells and cells[-1].endswith("\n"):
                raise at_line(number, "a quotation mark is never closed")
            row = tuple(map(str.strip, cells))
            if any(row):
                yield number, row
    except csv.Error as error:
        raise at_line(end + 1, f"{error}; is a quotation mark left open?") from None


def split_cells(text: str) -> Cells:
    lines = (text + "\n").split("\n")
    if drawn := drawn_rows(lines):
        return Cells(drawn, "|")
    if hint := re.fullmatch('"?sep=([^"\\w])"?', lines[0]):  # Excel's
        lines[0] = ""
    separator = hint[1] if hint else _find_separator(lines)
    if separator == "|":  # with bars at both sides, or rules between the rows
        lines = [
            "" if _RULE.fullmatch(line) else re.sub(r"^\s*\|(.*)\|\s*$", r"\1", line)
            for line in lines
        ]
    rows = list(_rows(lines, separator))
    if not rows:
        raise InputError("the file holds no graph")
    return Cells(rows, separator)
