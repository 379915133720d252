"""Numbers as people write them, and the lines that hold them."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from dirspec.support.errors import WeightError, at_line

_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}((?P<mark>[,.' \xa0\u202f])\d{3})((?P=mark)\d{3})*")
_PLAIN = re.compile(r"[0-9]+(\.[0-9]+)?")
NUMBER = re.compile(
    r"[-+\u2212]?(\d[\d.,]*|[.,]\d+)([eEdD][-+]?\d+)?|[-+]?(nan|inf)", re.IGNORECASE
)


def data_lines(text: str, comment: str = "%") -> Iterator[tuple[int, list[str], int]]:
    """Each line with more than a comment: its number, its fields, and the offset of its end."""
    for number, line in enumerate(_LINE.finditer(text), 1):
        if fields := line[0].partition(comment)[0].split():
            yield number, fields, line.end()


def is_count(field: str) -> bool:
    return field.isascii() and field.isdigit() and len(field) < 19


def _unusable(line: int, problem: str) -> WeightError:
    return WeightError(*at_line(line, f"the weight {problem}").args)


def parse_weight(field: str, line: int, *, decimal_comma: bool = False) -> float:
    """Read 1.5, 1,5, 1.5D+02 or 1,234.5. `decimal_comma` settles the ambiguous 1,234."""
    if _PLAIN.fullmatch(field):
        return float(field)
    text = field.strip().replace("\u2212", "-")
    if grouped := _GROUPED.match(text):
        mark = grouped["mark"]
        rest = text[grouped.end() :]
        if mark not in ",." or grouped[3] or re.fullmatch(r"[,.]\d+", rest):
            text = grouped[0].replace(mark, "") + rest
        elif mark == "," and not rest and not decimal_comma:
            raise _unusable(line, f"{field} is ambiguous; write a point or no separator")
    try:
        return float(re.sub("[dD]", "e", text).replace(",", "."))
    except ValueError:
        raise _unusable(line, f"'{field[:40]}' is not a number") from None


def as_weight(value: Any, line: int = 0) -> float:
    """An attribute's value as a number. It may be given as text."""
    if isinstance(value, str):
        return parse_weight(value, line)
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise _unusable(line, f"{repr(value)[:40]} is not a number") from None


def counts(fields: Iterable[str], line: int, what: str) -> list[int]:
    fields = list(fields)
    if not all(map(is_count, fields)):
        raise at_line(line, f"{what} expected, found '{' '.join(fields)[:60]}'")
    return list(map(int, fields))
