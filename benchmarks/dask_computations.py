"""The dask computations of the benchmark. Each is made for a side length of its square chunks.

`python -m benchmarks.dask_computations NAME CHUNK dask|dirspec` runs one with two workers.
"""

import sys
from collections.abc import Callable
from typing import Any

import dask
import dask.array as da
import dask.threaded
import numpy as np


def _matrix(chunk: int, rows: int, columns: int, seed: int = 1) -> Any:
    """A random matrix of so many chunks each way."""
    return da.random.default_rng(seed).random((rows * chunk, columns * chunk), chunks=chunk)


def _product(chunk: int) -> Any:
    return abs(_matrix(chunk, 6, 4) @ _matrix(chunk, 4, 6, seed=2)).max()


def _cholesky(chunk: int) -> Any:
    x = _matrix(chunk, 9, 9)
    definite = x + x.T + 18 * chunk * da.eye(9 * chunk, chunks=chunk)
    return da.linalg.cholesky(definite, lower=True).max()


def _stencil(chunk: int) -> Any:
    x = _matrix(chunk, 7, 7)
    for _ in range(3):
        x = x.map_overlap(lambda block: block + np.roll(block, 1, 1), depth=1, boundary="reflect")
    return x.max()


def _standardised(chunk: int) -> Any:
    x = _matrix(chunk, 14, 6)
    return abs((x - x.mean(axis=0)) / x.std(axis=0)).max(axis=0)


def _three_reductions(chunk: int) -> Any:
    """Three reductions of one matrix, on which the estimates of the sizes mislead."""
    x = _matrix(chunk, 10, 10)
    return x.var(axis=0).sum() + x.min(axis=1).sum() + (x * x.T).mean()


COMPUTATIONS: dict[str, Callable[[int], Any]] = {
    "matrix product": _product,
    "Cholesky factor": _cholesky,
    "three sweeps of a stencil": _stencil,
    "standardised columns": _standardised,
    "three reductions": _three_reductions,
}

if __name__ == "__main__":
    name, chunk, scheduler = sys.argv[1:]
    if scheduler == "dirspec":
        import dirspec.dask

        dask.config.set(scheduler=dirspec.dask.get)
    else:  # for any but a function, dask imports distributed, whose 15 MB would flatter us
        dask.config.set(scheduler=dask.threaded.get)
    COMPUTATIONS[name](int(chunk)).compute(num_workers=2)
