"""MATLAB's files of versions 5 to 7: SuiteSparse's `Problem.A`, or the only square matrix.

`scipy.io.loadmat` is not used: it inflates without limit, and damaged data can crash the process.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from dirspec.formats.named import MAX_NESTING
from dirspec.formats.request import Request
from dirspec.formats.source import inflate
from dirspec.graph.digraph import Graph
from dirspec.graph.matrices import check_shape, from_matrix
from dirspec.support.errors import InputError

_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_MATRIX, _COMPRESSED = 14, 15  # types of element
_STRUCT, _SPARSE, _NUMERIC = 2, 5, range(6, 16)  # classes of matrix
_COMPLEX = 0x800


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # up to four bytes share the tag's word
            yield kind & 0xFFFF, data[at + 4 :][: kind >> 16]
            at += 8
            continue
        if at + 8 + size > len(data):
            raise ValueError("an element runs past the end")
        yield kind, data[at + 8 :][:size]
        at += 8 + size + (kind != _COMPRESSED) * (-size % 8)


def _matrix(flags: int, n: int, arrays: list[np.ndarray]) -> Any:
    from scipy.sparse import coo_array

    values = arrays[-2] + 1j * arrays[-1] if flags & _COMPLEX else arrays[-1]
    if flags & 0xFF != _SPARSE:
        return values.reshape(n, n).T
    rows = arrays[0]
    start = arrays[1].astype(np.int64)
    if len(start) != n + 1 or start[0] or start[-1] > len(rows) or (np.diff(start) < 0).any():
        raise ValueError("the column pointers are wrong")
    columns = np.repeat(np.arange(n), np.diff(start))
    return coo_array((values[: start[-1]], (rows[: start[-1]], columns)), (n, n))


def _squares(data: memoryview, order: str, name: str, depth: int) -> Iterator[tuple[str, Any]]:
    """Each square matrix of more than one entry within a variable, by its full name."""
    if depth > MAX_NESTING:
        raise InputError(f"structs nest deeper than the limit of {MAX_NESTING}")
    parts = list(_elements(data, order))
    flags = struct.unpack_from(order + "I", parts[0][1])[0] if parts else 0
    if flags & 0xFF not in (_STRUCT, _SPARSE, *_NUMERIC):
        return
    shape = tuple(np.frombuffer(parts[1][1], order + "i4").tolist())
    name = name or bytes(parts[2][1]).decode(errors="replace")
    if flags & 0xFF == _STRUCT and math.prod(shape) == 1:
        (width,) = struct.unpack(order + "i", parts[3][1])
        fields = bytes(parts[4][1])
        for i, (_, field) in enumerate(parts[5:]):
            field_name = fields[i * width :][:width].partition(b"\0")[0].decode(errors="replace")
            yield from _squares(field, order, f"{name}.{field_name}", depth + 1)
    elif flags & 0xFF != _STRUCT and len(shape) == 2 and shape[0] == shape[1] > 1:
        arrays = [np.frombuffer(content, order + _TYPES[kind]) for kind, content in parts[3:]]
        yield name, _matrix(flags, check_shape(shape), arrays)


def read_matlab(data: bytes, request: Request) -> Graph:
    """Read the square matrix in a MATLAB file. `weights` may name its variable."""
    order = "<" if data[126:128] == b"IM" else ">"
    found = dict[Any, Any]()
    try:
        for kind, content in _elements(memoryview(data)[128:], order):
            if kind == _COMPRESSED:
                kind, content = next(_elements(memoryview(inflate(content)), order), (0, content))
            found |= dict(_squares(content, order, "", 0)) if kind == _MATRIX else {}
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, struct.error, zlib.error) as error:
        raise InputError(
            f"the MATLAB file is damaged or cut short ({error}); save it again"
        ) from None
    if request.weights in found:
        name = str(request.weights)
        request = request._replace(weights=True)
    elif "Problem.A" in found or len(found) == 1:
        name = "Problem.A" if "Problem.A" in found else next(iter(found))
    else:
        raise InputError(
            f"expected one square matrix, found {', '.join(found)[:200] or 'none'}; save the "
            "right one on its own, or name it with --weights-from"
        )
    return from_matrix(found[name], request.plain_weights(), range(1, found[name].shape[0] + 1))
