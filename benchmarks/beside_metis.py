"""The times in docs/performance.md: `./run python benchmarks/beside_metis.py`, in ten minutes.

It writes results/published/speed/times.csv. The target `speed` measures far more, and takes longer.
"""

import statistics
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
from threadpoolctl import threadpool_limits

import dirspec
from benchmarks import peers
from dirspec.compiling import compile_all
from dirspec.datasets.generated import generate

METIS, RUNS, LONG = "METIS ordering", 3, 5  # a call of over LONG seconds is made only once


def ours(function, **options):
    return lambda graph: lambda: function(replace(graph), threads=1, **options)


order, parts = partial(ours, dirspec.topological_order), partial(ours, dirspec.partition)
MAIN = {
    "spectral-dir-top": order(method="spectral-dir-top"),
    "refined-top": order(),
    "refined-acyc": parts(),
    "gorder": order(method="gorder"),
}
MORE = {
    "refined-top, effort 0": order(effort=0),
    **{
        f"refined-top, {name}": order(objective=name)
        for name in ("bandwidth", "cut_width", "total_reuse", "median_edge_length", "peak_memory")
    },
    "refined-acyc, effort 0": parts(effort=0),
    "refined-acyc, con": parts(objective="con"),
    "exact-acyc": parts(method="exact-acyc"),
    "refined-dir": parts(method="refined-dir"),
}
MEMORY = {"refined-top, peak_memory": MORE["refined-top, peak_memory"]}
MANY_PARTS = {
    "METIS, 32 parts": partial(peers.metis_parts, 32),
    "refined-acyc, 32 parts": parts(parts=32),
    "refined-acyc, 32 parts, effort 0": parts(parts=32, effort=0),
}
SMALL = "mesh-matrix", "graded-mesh", "cholesky", "matrix-power", "conjugate-gradient"
CASES = [
    *((kind, 5000, {METIS: peers.nested_dissection, **MAIN, **MORE}) for kind in SMALL),
    ("mesh", 50_000, MANY_PARTS),
    ("mesh", 200_000, {"refined-top": order(), **MEMORY}),
    ("nested-skips", 200_000, {"refined-top": order()}),
    ("diamonds", 200_000, MEMORY),
    ("chain-of-values", 200_000, MEMORY),
    ("star", 20_000, {"refined-acyc, volume": parts(objective="volume")}),
    ("mesh", 1_000_000, {METIS: peers.nested_dissection, **MAIN}),
]


def rows(kind, vertices, subjects):
    """The subjects take turns, and each counts with its median processor time."""
    graph = generate(kind, vertices)
    calls = {name: prepare(graph) for name, prepare in subjects.items()}
    times, results = {name: [] for name in calls}, {}
    for _ in range(RUNS):
        for name in (name for name in calls if max(times[name], default=0) < LONG):
            began, results[name] = time.process_time(), calls[name]()
            times[name].append(time.process_time() - began)
    for name, seconds in times.items():
        cut = dirspec.partition_metrics(graph, results[name])["cut"] if "parts" in name else None
        row = {"graph": kind, "vertices": vertices, "subject": name, "cut": cut}
        yield row | {"seconds": round(statistics.median(seconds), 4)}


if __name__ == "__main__":
    compile_all()
    with threadpool_limits(1):
        table = pd.DataFrame(row for case in CASES for row in rows(*case))
    table.to_csv(Path(__file__).parents[1] / "results/published/speed/times.csv", index=False)
