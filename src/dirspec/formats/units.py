"""Amounts with a unit, such as `8 GB`, `1h 30m` or `00:05:30`."""

import re
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np


class Unit(NamedTuple):
    role: str  # "work" for a unit of time, and "size" for one of data
    scale: float  # in seconds, or in bytes


_DAY = 86_400
SECOND = Unit("work", 1)
BYTE = Unit("size", 1)
_SECONDS = {
    "ns nanos nanosecond nanoseconds": 1e-9,
    "us µs μs usec micros microsecond microseconds": 1e-6,
    "ms msec millis millisecond milliseconds": 1e-3,
    "s sec secs second seconds": 1,
    "m min mins minute minutes": 60,
    "h hr hrs hour hours": 3600,
    "d dy day days eday edays": _DAY,
    "w wk wks week weeks": 7 * _DAY,
    "mo mon mons month months": 30 * _DAY,
}
_UNITS = {"b": BYTE, "byte": BYTE, "bytes": BYTE}
for _spellings, _scale in _SECONDS.items():
    _UNITS |= dict.fromkeys(_spellings.split(), Unit("work", _scale))
for _power, _prefix in enumerate(["kilo", "mega", "giga", "tera"], 1):
    _decimal = [f"{_prefix[0]}b", f"{_prefix[0]}bytes", f"{_prefix}bytes"]
    _UNITS |= dict.fromkeys(_decimal, Unit("size", 1000**_power))
    _UNITS[f"{_prefix[0]}ib"] = Unit("size", 1024**_power)
    _UNITS[f"{_prefix[0]}i"] = Unit("size", 1024**_power)  # as Kubernetes writes it

_TERM = re.compile(r"\s*(\d[\d.,]*+(?:e[-+]?\d+)?|\.\d+)\s*([^\W\d_]+)\.?,?", re.IGNORECASE)
_CLOCK = re.compile(r"\s*(?:(\d+)-)?(\d+):(\d\d):(\d\d(?:\.\d+)?)$")  # SLURM puts days in front
_ISO_PREFIX = re.compile(r"^P(?:0D)?T(?=\d)")
_LONGEST = 60  # characters

Term = tuple[Any, Unit]  # a number, which may still be text, and its unit


def unit_named(word: str, role: str = "") -> Unit | None:
    """Look up a unit. Among sizes, a lone K, M, G or T is a power of 1024, as in SLURM and du."""
    word = word.lower()
    if role == "size" and word in ("k", "m", "g", "t"):
        word += "ib"
    return _UNITS.get(word)


def is_calendar(unit: Unit) -> bool:
    """Whether a unit is a day or longer, which a project plan may mean in working time."""
    return unit.role == "work" and unit.scale >= _DAY


def terms_of(cell: Any, role: str) -> list[Term] | None:
    """Split a cell into the amounts that add up to it. Return None if it names no unit."""
    if isinstance(cell, timedelta):
        return [(cell.total_seconds(), SECOND)]
    if isinstance(cell, np.timedelta64):
        return [(cell / np.timedelta64(1, "s"), SECOND)]
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    text = cell.strip().rstrip("?")  # Microsoft Project marks an estimate with ?
    text = _ISO_PREFIX.sub("", text)
    terms: list[Term] = []
    position = 0
    while term := _TERM.match(text, position):
        unit = unit_named(term[2], role)
        if unit is None:
            return None
        terms.append((term[1], unit))
        position = term.end()
    if clock := _CLOCK.match(text, position):
        days, hours, minutes, seconds = (float(part or 0) for part in clock.groups())
        terms.append((days * _DAY + hours * 3600 + minutes * 60 + seconds, SECOND))
        position = clock.end()
    return terms if terms and position == len(text) else None
