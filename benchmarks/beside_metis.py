"""The times in docs/performance.md: `./run python -m benchmarks.beside_metis`.

It writes results/published/speed/times.csv, and takes the paper's graphs from the study `paper`,
if that is built. The target `speed` measures far more, and takes longer.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import dirspec
from benchmarks import peers
from benchmarks.timing import in_turn
from dirspec.compiling import compile_all
from dirspec.datasets.generated import generate
from dirspec.study.instances import load_instance

ROOT = Path(__file__).parents[1]
METIS = "METIS ordering"
LONG = 5  # seconds; a longer call is made only once


def ours(function, **options):
    return lambda graph: lambda: function(replace(graph), threads=1, **options)


order = partial(ours, dirspec.topological_order)
parts = partial(ours, dirspec.partition)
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
    "METIS, 1000 parts": partial(peers.metis_parts, 1000),
    "refined-acyc, 1000 parts": parts(parts=1000),
}
JOBS = {"refined-top": order(), "refined-acyc, 64 parts, span": parts(parts=64, objective="span")}
ON_INSTANCES = {
    "layout": ["spectral-dir-top", "refined-top"],
    "acyclic": ["refined-acyc"],
}
SMALL = "mesh-matrix", "graded-mesh", "cholesky", "matrix-power", "conjugate-gradient"
CASES = [
    *((kind, 5000, {METIS: peers.nested_dissection, **MAIN, **MORE}) for kind in SMALL),
    ("mesh", 50_000, MANY_PARTS),
    ("mesh", 200_000, {"refined-top": order(), **MEMORY}),
    ("nested-skips", 200_000, {"refined-top": order()}),
    ("diamonds", 200_000, MEMORY),
    ("chain-of-values", 200_000, MEMORY),
    *(("path-with-hub", n, {"refined-acyc": parts()}) for n in (40_000, 400_000)),
    *(("random", n, {"refined-top": order()}) for n in (10_000, 100_000)),
    *((kind, 100_000, JOBS) for kind in ("workflow", "mesh")),
    ("star", 20_000, {"refined-acyc, volume": parts(objective="volume")}),
    ("mesh", 1_000_000, {METIS: peers.nested_dissection, **MAIN}),
]


def graph_of(kind, n):
    if kind == "path-with-hub":
        path = np.arange(1, n)
        return dirspec.Graph.from_edges(n, np.append(path - 1, 0 * path[1:]), [*path, *path[1:]])
    if kind == "random":
        ends = np.sort(np.random.default_rng(1).integers(n, size=(3 * n, 2)))
        return dirspec.Graph.from_edges(n, *ends[ends[:, 0] != ends[:, 1]].T)
    return generate(kind, n)


def cases():
    """Yield each graph's name, the graph, and what is timed on it."""
    for path in sorted(ROOT.glob("results/paper/graphs/[!.]*.npz")):
        if "+" in path.stem:  # a planted graph
            continue
        for instance, names in ON_INSTANCES.items():
            subjects = {METIS: peers.nested_dissection} | {name: MAIN[name] for name in names}
            yield f"{instance} of {path.stem}", load_instance(path, instance), subjects
    yield from ((kind, graph_of(kind, n), subjects) for kind, n, subjects in CASES)


def quality(graph, name, result):
    """The metric that a subject lowers, and its value."""
    if name == METIS:
        return {}
    is_order = "top" in name or name == "gorder"
    scores = (dirspec.order_metrics if is_order else dirspec.partition_metrics)(graph, result)
    aim = name.rpartition(" ")[2]
    usual = "mla" if is_order else "cut"
    metric = aim if aim in scores else usual
    return {"metric": metric, "value": scores[metric]}


def rows(about, graph, subjects):
    """The subjects take turns, and each counts with its median processor time."""
    calls = {name: prepare(graph) for name, prepare in subjects.items()}
    seconds, results = in_turn(calls, once_over=LONG)
    for name in calls:
        row = {"graph": about, "vertices": graph.n, "subject": name, "seconds": seconds[name]}
        yield row | quality(graph, name, results[name])


if __name__ == "__main__":
    compile_all()
    with threadpool_limits(1):
        table = pd.DataFrame(row for case in cases() for row in rows(*case))
    table.to_csv(ROOT / "results/published/speed/times.csv", index=False)
