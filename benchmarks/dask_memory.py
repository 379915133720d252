"""The memory of dask computations as the operating system counts it, in dask's order and ours."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Any

import pandas as pd
import psutil

from benchmarks import dask_computations
from dirspec.study.present.markup import as_csv, as_markdown
from dirspec.study.present.provenance import machine
from dirspec.support.files import write_text

_CHUNKS = 350, 1200  # side lengths, for chunks of 1 MB and of 11.5 MB
_RUNS = 3  # of each side in turn, of which the median counts
_INTERVAL = 0.02  # seconds between two readings


def resident_memory(name: str, chunk: int, scheduler: str) -> pd.Series:
    """The megabytes of a new process that runs a computation, with its children, by the second."""
    command = [sys.executable, "-m", dask_computations.__name__, name, str(chunk), scheduler]
    began = time.perf_counter()
    megabytes = {}
    with psutil.Popen(command, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}) as process:
        while process.poll() is None:
            with suppress(psutil.Error):  # a process has just ended
                family = process, *process.children(recursive=True)
                resident = sum(member.memory_info().rss for member in family)
                megabytes[time.perf_counter() - began] = resident / 1e6
            time.sleep(_INTERVAL)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return pd.Series(megabytes)


def _rows() -> Iterator[dict[str, Any]]:
    for chunk, name in product(_CHUNKS, dask_computations.COMPUTATIONS):
        runs = []
        for _, scheduler in product(range(_RUNS), ["dask", "dirspec"]):
            memory = resident_memory(name, chunk, scheduler)
            runs.append({"scheduler": scheduler, "mb": memory.max(), "seconds": memory.index[-1]})
        medians = pd.DataFrame(runs).groupby("scheduler").median()
        theirs = medians.loc["dask"]
        ours = medians.loc["dirspec"]
        yield {
            "computation": name,
            "chunk_mb": 8 * chunk**2 / 1e6,
            "dask_mb": theirs["mb"],
            "dirspec_mb": ours["mb"],
            "ratio": ours["mb"] / theirs["mb"],
            "dask_seconds": theirs["seconds"],
            "time_ratio": ours["seconds"] / theirs["seconds"],
        }


def measure_dask(*, output: list[str]) -> None:
    """Write the CSV, and then the page."""
    table = pd.DataFrame(_rows())
    write_text(output[0], as_csv(table))
    write_text(
        output[1],
        "# Memory of dask computations\n\nThe peak resident memory of a new process and its "
        f"children, imports included, with two workers on {machine()}.\nEach figure is the median "
        f"of {_RUNS} runs, and a ratio is dirspec's over dask's.\n\n{as_markdown(table)}",
    )
