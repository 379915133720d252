"""Matrices of `numpy.save`, `numpy.savez` and `scipy.sparse.save_npz`; never through pickle."""

import io
import math
from typing import Any

import numpy as np

from dirspec.formats.request import Request
from dirspec.formats.source import damage, open_zip, read_member
from dirspec.graph.digraph import Graph
from dirspec.graph.matrices import check_shape, from_matrix
from dirspec.support.errors import InputError


def _array(data: bytes) -> Any:
    """Read one array of a NumPy file.

    The header is checked first, since NumPy allocates what it announces.
    """
    stream = io.BytesIO(data)
    layout = np.lib.format
    old = layout.read_magic(stream) == (1, 0)
    shape, _, kind = (layout.read_array_header_1_0 if old else layout.read_array_header_2_0)(stream)
    if kind.hasobject:
        raise InputError(
            "the array holds pickled objects, which could run code; save it as numbers"
        )
    if math.prod(shape) * kind.itemsize > len(data):
        raise InputError("the array is larger than its file, which is cut short")
    return np.load(io.BytesIO(data), allow_pickle=False)


def read_npy(data: bytes, request: Request) -> Graph:
    with damage("this is no sound array from numpy.save ({}); save it again"):
        matrix = _array(data)
    return from_matrix(matrix, request.plain_weights())


def read_npz(data: bytes, request: Request) -> Graph:
    from scipy.sparse import load_npz

    with damage("this zip file is no matrix from scipy.sparse.save_npz ({}); unpack an archive"):
        archive = open_zip(data)
        arrays = {name: _array(read_member(archive, name)) for name in archive.namelist()}
        if len(arrays) == 1:
            (matrix,) = arrays.values()
        else:
            check_shape(tuple(arrays["shape.npy"].tolist()))
            matrix = load_npz(io.BytesIO(data))
            if hasattr(matrix, "check_format"):
                matrix.check_format(full_check=True)  # SciPy's C++ trusts the indices
            matrix = matrix.tocoo()
    return from_matrix(matrix, request.plain_weights())
