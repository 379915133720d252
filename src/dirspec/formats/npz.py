"""Sparse matrices saved by `scipy.sparse.save_npz`."""

import io
import zipfile

import numpy as np

from dirspec.formats.source import check_unpacked
from dirspec.graph.digraph import Graph
from dirspec.graph.matrices import check_shape, from_matrix
from dirspec.support.errors import InputError


def read_npz(data: bytes, weights: bool) -> Graph:
    from scipy.sparse import load_npz

    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        check_unpacked(sum(member.file_size for member in members), len(data))
        check_shape(tuple(np.load(io.BytesIO(data))["shape"].tolist()))
        matrix = load_npz(io.BytesIO(data))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)  # SciPy's C++ trusts the indices
        return from_matrix(matrix, weights)
    except InputError:
        raise
    except Exception as error:  # zipfile, NumPy and SciPy raise a dozen kinds on damaged data
        raise InputError(
            f"this zip file is no matrix from scipy.sparse.save_npz ({error}); "
            "unpack an archive, and save a spreadsheet as CSV"
        ) from None
