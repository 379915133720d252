"""The memory that dask computations really allocate, in dask's order and in ours."""

import gc
import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import dask
import dask.array as da
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from dirspec.dask.computing import steered_scheduler
from dirspec.dask.sizes import stated_sizes
from dirspec.dask.steering import Steering
from dirspec.study.present.markup import as_csv, as_markdown
from dirspec.study.present.provenance import machine
from dirspec.support.files import write_text

_CHUNK = 350
_RUNS = 3  # of each side in turn, of which the median counts


def _matrix(rows: int, columns: int, seed: int = 1) -> Any:
    """The sides are in chunks."""
    return da.random.default_rng(seed).random((rows * _CHUNK, columns * _CHUNK), chunks=_CHUNK)


def _positive_definite(side: int) -> Any:
    x = _matrix(side, side)
    return x + x.T + 2 * side * _CHUNK * da.eye(side * _CHUNK, chunks=_CHUNK)


def _smoothed(x: Any) -> Any:
    return x.map_overlap(lambda own: (own + np.roll(own, 1, 1)) / 2, depth=1, boundary="reflect")


def _standardised(x: Any) -> Any:
    return (x - x.mean(axis=0)) / x.std(axis=0)


COMPUTATIONS: dict[str, Callable[[], Any]] = {
    "matrix product": lambda: abs(_matrix(7, 5) @ _matrix(5, 7, seed=2)).max(),
    "distances between rows": lambda: da.exp(-(x := _matrix(9, 5)) @ x.T / 1e3).mean(axis=1),
    "Cholesky factor": lambda: da.linalg.cholesky(_positive_definite(9), lower=True).max(),
    "LU factors": lambda: da.linalg.lu(_positive_definite(7))[2].max(),
    "three sweeps of a stencil": lambda: _smoothed(_smoothed(_smoothed(_matrix(9, 9)))).max(),
    "standardised columns": lambda: abs(_standardised(_matrix(14, 10))).max(axis=0),
    "transposed sum": lambda: ((x := _matrix(12, 12)) + x.T).var(),
}


def traced_peak(run: Callable[[], Any]) -> int:
    """The most bytes that Python and NumPy hold during the call, of those that it allocates."""
    gc.collect()
    tracemalloc.start()
    try:
        run()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _ours(collection: Any, workers: int) -> float:
    """Returns the seconds of planning."""
    steering = Steering(stated_sizes([collection]))
    dask.compute(collection, scheduler=steered_scheduler(steering, workers))
    return steering.seconds


def _rows() -> Iterator[dict[str, Any]]:
    for name, make in COMPUTATIONS.items():
        for workers, scheduler in (1, "sync"), (2, "threads"):
            theirs = partial(dask.compute, make(), scheduler=scheduler, num_workers=workers)
            ours = partial(_ours, make(), workers)
            began, planning = time.perf_counter(), ours()  # tracing would slow it
            seconds = time.perf_counter() - began
            peaks = [(traced_peak(theirs), traced_peak(ours)) for _ in range(_RUNS)]
            dasks, own = (statistics.median(side) / 1e6 for side in zip(*peaks, strict=True))
            yield {
                "computation": name,
                "workers": workers,
                "dask_mb": dasks,
                "dirspec_mb": own,
                "ratio": own / dasks,
                "seconds": seconds,
                "planning_seconds": planning,
            }


def measure_dask(*, output: list[str]) -> None:
    """Writes the CSV, and then the page."""
    with threadpool_limits(1):
        table = pd.DataFrame(_rows())
    means = np.exp(np.log(table["ratio"]).groupby(table["workers"]).mean())
    summary = f"{means[1]:.2f} with one worker, and {means[2]:.2f} with two"
    write_text(output[0], as_csv(table))
    write_text(
        output[1],
        f"# Memory of dask computations\n\nThe peak that tracemalloc sees, on {machine()}.\n"
        f"Ours over dask's is {summary}, in geometric mean.\n\n{as_markdown(table)}",
    )
