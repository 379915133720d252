"""Harwell-Boeing and Rutherford-Boeing matrices: compressed columns in Fortran's fixed fields.

SciPy's reader takes only real unsymmetric ones, in a few of the formats.
"""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from dirspec.formats.openings import HARWELL_BOEING
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph, check_size
from dirspec.graph.matrices import Entries, check_shape, from_entries
from dirspec.support.arrays import Floats
from dirspec.support.errors import InputError

_WIDTH = re.compile(r"\([^()]*?(?:\([^()]*?)?(?:e[sn]|[iedfg])(\d{1,3})[^()]*\)", re.IGNORECASE)
_BLANK_SIGN = re.compile(r"(?<=[\d.][eEdD]) (?=\d)")  # old Fortran writes 0.15E 01
_MIRROR = {"s": 1, "h": 1, "z": -1}


def _touching(block: list[str], count: int, width: int) -> list[str]:
    """Split lines into fields that no spaces separate, by their stated width.

    SciPy writes narrower fields than it states, but those touch only at a sign.
    """
    at_signs = re.sub(
        r"(?<=[eEdD][-+]\d\d)(?=[-+])|(?<=[eEdD][-+]\d{3})(?=[-+])", " ", " ".join(block)
    )
    fields = at_signs.split()
    if len(fields) == count:
        return fields
    cut = (line[at : at + width] for line in block for at in range(0, len(line), width))
    return [field for field in cut if field.strip()]


def _numbers(lines: Iterator[str], cards: int, count: int, width: int, what: str) -> Floats:
    """Read the numbers of one block.

    Fields may touch; but some writers do not keep to their width, so spaces are tried first.
    """
    block = [_BLANK_SIGN.sub("+", line) for line in islice(lines, cards)]
    fields = " ".join(block).split()
    if len(fields) != count:
        fields = _touching(block, count, width)
    listed = re.sub(r"(?<=[\d.])(?=[-+]\d)|[dD]", "e", ",".join(fields))
    try:
        return np.array(listed.split(",") if fields else [], float).reshape(count)
    except ValueError:
        raise InputError(f"expected {count} {what}; the file is damaged or cut short") from None


def read_harwell_boeing(text: str, request: Request) -> Graph:
    header = HARWELL_BOEING.search(text[:2000])
    if not header:
        raise InputError("the four lines of a Harwell-Boeing header are missing")
    field, symmetry, storage = list(header["type"].lower())
    if storage == "e":
        raise InputError(
            "this matrix is a sum of elements; assemble it, and save it as Matrix Market"
        )
    n = check_shape((int(header["rows"]), int(header["columns"])))
    count = int(header["entries"])
    check_size(n, count)
    _, *cards = map(int, header["cards"].split())
    widths = [max(int(width), 1) for width in _WIDTH.findall(header["formats"])] + [80] * 3
    lines = filter(str.strip, text[header.end() :].split("\n"))
    if cards[3:] > [0]:
        next(lines, None)  # it describes the right-hand sides
    start = _numbers(lines, cards[0], n + 1, widths[0], "column pointers") - 1
    rows = _numbers(lines, cards[1], count, widths[1], "row indices") - 1
    sound = start[0] == 0 and start[-1] == count and (np.diff(start) >= 0).all()
    if not (sound and ((rows >= 0) & (rows < n)).all()) or (np.append(start, rows) % 1).any():
        raise InputError(f"the pointers and indices do not describe a matrix of {n} columns")
    values: np.ndarray = np.ones(count)
    parts = {"p": 0, "q": 0, "c": 2}.get(field, 1)
    if parts:
        values = _numbers(lines, cards[2], parts * count, widths[2], "values")
        values = values[::2] + 1j * values[1::2] if parts == 2 else values
    columns = np.repeat(np.arange(n), np.diff(start).astype(np.int64))
    mirror = _MIRROR.get(symmetry, 0)
    entries = Entries(n, rows.astype(np.int64), columns, values, mirror, symmetry == "h")
    return from_entries(entries, request.plain_weights(parts > 0), range(1, n + 1))
