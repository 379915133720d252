"""Matrix Market files: every field and symmetry, in coordinate and array form.

`scipy.io.mmread` can crash on a trailing space, and reads 1.5D+02 as 1.5 and 0,5 as 0.
"""

import io
import warnings
from itertools import islice

import numpy as np

from dirspec.formats.numbers import data_lines, is_count
from dirspec.formats.openings import MATRIX_MARKET
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph, check_size
from dirspec.graph.matrices import Entries, check_shape, from_entries
from dirspec.support.arrays import Floats, Ints
from dirspec.support.errors import InputError, at_line

_VALUES = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}
_MIRROR = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}


def _banner(text: str) -> tuple[bool, int, str]:
    """Read the banner: whether it is an array, the numbers in a value, and the symmetry."""
    found = MATRIX_MARKET.search(text)
    if not found:
        raise at_line(1, "add a banner such as %%MatrixMarket matrix coordinate real general")
    words = [*found[1].lower().split(), "general"]
    known = ["matrix"], ["coordinate", "array"], _VALUES, _MIRROR
    for word, choices in zip(words, known, strict=False):
        if word not in choices:
            line = text.count("\n", 0, found.start()) + 1
            raise at_line(line, f"the banner needs {' or '.join(choices)}, not '{word[:40]}'")
    return words[1] == "array", _VALUES[words[2]], words[3]


def _table(body: str, width: int, line: int) -> Floats:
    """The numbers after line `line`, in rows of `width`."""
    first = next(data_lines(body), (0, [], 0))[1]
    separated = len(first) < width or any(field.endswith(",") for field in first)
    body = body.replace(",", " " if separated else ".").replace("D", "e").replace("d", "e")
    try:
        with warnings.catch_warnings(action="ignore"):  # NumPy warns of an empty table
            table = np.loadtxt(io.BytesIO(body.encode()), comments="%", ndmin=2, encoding="utf-8")
        if table.shape[1] == width or not table.size:
            return table.reshape(-1, width)
    except ValueError:
        pass
    for number, fields, _ in data_lines(body):
        try:
            np.array(fields, float).reshape(width)
        except ValueError:
            found = " ".join(fields)[:60]
            raise at_line(line + number, f"{width} numbers expected, found '{found}'") from None
    raise InputError("the entries are not plain numbers")


def _array_positions(n: int, mirror: int) -> tuple[Ints, Ints]:
    """List the rows and columns of a dense matrix's entries, column by column.

    Of a matrix whose upper triangle is mirrored, only the lower one is listed.
    """
    if mirror:
        columns, rows = np.triu_indices(n, int(mirror < 0))
    else:
        columns, rows = np.divmod(np.arange(n * n), max(n, 1))
    return rows, columns


def read_entries(text: str) -> Entries:
    """Read a file's entries as they are stored, so a symmetric file gives only one triangle."""
    dense, numbers, symmetry = _banner(text)
    mirror = _MIRROR[symmetry]
    hermitian = symmetry == "hermitian"
    line, sizes, end = next(data_lines(text), (text.count("\n") + 1, [], 0))
    sizes = " ".join(sizes).replace(",", " ").split()
    if len(sizes) != 3 - dense or not all(map(is_count, sizes)) or (dense and not numbers):
        expected = "rows and columns" if dense else "rows, columns and entries"
        raise at_line(line, f"{expected} expected; is the size line missing or commented out?")
    n = check_shape((int(sizes[0]), int(sizes[1])))
    count = (n * (n + mirror) // 2 if mirror else n * n) if dense else int(sizes[2])
    check_size(n, count)

    table = _table(text[end:], numbers + 2 * (not dense), line)
    if len(table) != count:
        remedy = "the file is cut short" if len(table) < count else "correct the size line"
        raise at_line(line, f"{count} entries announced, {len(table)} found; {remedy}")
    values = table[:, -2] + 1j * table[:, -1] if numbers == 2 else table[:, -1]
    if dense:
        rows, columns = _array_positions(n, mirror)
        kept = values != 0
        return Entries(n, rows[kept], columns[kept], values[kept], mirror, hermitian)
    index = table[:, :2]
    wrong = ~((index >= 1) & (index <= n) & (index == np.rint(index))).all(1)
    if wrong.any():
        number, fields, _ = next(islice(data_lines(text[end:]), int(wrong.argmax()), None))
        raise at_line(line + number, f"indices count from 1 to {n}, found {' '.join(fields[:2])}")
    rows, columns = index.T.astype(np.int64) - 1
    return Entries(n, rows, columns, values if numbers else np.ones(count), mirror, hermitian)


def read_matrix_market(text: str, request: Request) -> Graph:
    entries = read_entries(text)
    return from_entries(
        entries, request.plain_weights(_banner(text)[1] > 0), range(1, entries.size + 1)
    )
