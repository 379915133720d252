"""What a cell of a plan says: the tasks that it lists, in whichever way they are written."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

Keys = Mapping[str, Any]  # the task that each text refers to

NOTHING = re.compile(
    r"[-–—]*|none|[(<\[]?null[)>\]]?|nil|[#<]?n/?a>?|nan|\\N|(set|list)\(\)|character\(0\)",
    re.IGNORECASE,
)
_WHOLE = re.compile(r"(\d+)\.0+")
_BRACKETED = re.compile(r"(?:array)?\[(.*)\]|\{(.*)\}|(?:c|list)?\((.*)\)", re.I | re.DOTALL)
_ITEM = re.compile(r""""((?:[^"\\]|\\.)*+)"|'((?:[^'\\]|\\.)*+)'|([^\s,;|][^,;|\n]*)""")
_LAG = r"(?: ?[-+] ?\d[\d.]*+ ?[^\W\d]*[%?]?)"
# Such as 3FS+2 days in Microsoft Project, 0-FS=P-1D in GanttProject and A100: SS 2 in Primavera.
_LINK = re.compile(
    rf"(?P<task>.+?)(?:(?<=\d)|[-: ]+|(?=[(\[]))[(\[]?(?:[FS][FS]|[AE][AE])"
    rf"(?:[=>]P[-\w.]+|{_LAG}| \d+ ?[a-z]*)?[)\]]?|(?P<number>\d+){_LAG}(?<!\d)",
    re.IGNORECASE,
)
_LONGEST_LINK = 200  # characters; matching takes quadratic time


def whole(name: Any) -> str:
    """The text of a name, in which 7.0 is 7."""
    text = str(name)
    found = _WHOLE.fullmatch(text)
    return found[1] if found else text


def _key(text: str, keys: Keys) -> str | None:
    """Find the task that a reference such as 12FS+2d names, without its link type and lag."""
    if text in keys or whole(text) in keys:
        return text if text in keys else whole(text)
    if link := len(text) < _LONGEST_LINK and _LINK.fullmatch(text):
        task = link["task"] or link["number"]
        return next((key for key in (task, whole(task)) if key in keys), None)
    return None


def _items(cell: str) -> list[str]:
    """The items of a list as people write it, or as Python, R and databases print it."""
    bracketed = _BRACKETED.fullmatch(cell)
    if not bracketed:
        return [item.strip() for item in re.split(r"[,;|\n]", cell)]
    found = _ITEM.findall(bracketed[bracketed.lastindex or 0])
    return [
        re.sub(r"\\(.)", r"\1", double or single) or bare.strip() for double, single, bare in found
    ]


def _in_text(cell: str, keys: Keys) -> Iterator[tuple[Any, bool]]:
    if cell not in keys and NOTHING.fullmatch(cell):
        return
    for item in [cell] if cell in keys else _items(cell):
        words = [_key(word, keys) for word in re.split(r" (?:and|&|\+) |\s+", item) if word]
        key = _key(item, keys)
        if key is not None:
            yield keys[key], True
        elif None not in words:
            yield from ((keys[str(word)], True) for word in words)
        elif not NOTHING.fullmatch(item):
            yield item, False


def listed(cell: Any, keys: Keys) -> Iterator[tuple[Any, bool]]:
    """Each task in a cell, and whether it is a known one. A task's name is never split."""
    if isinstance(cell, str):
        yield from _in_text(cell, keys)
        return
    if isinstance(cell, set | frozenset):
        cell = sorted(cell, key=repr)
    for item in cell if isinstance(cell, list | tuple | np.ndarray) else [cell]:
        key = str(item) if str(item) in keys else whole(item)
        yield (keys[key], True) if key in keys else (item, False)
