"""The slowest searches beside their peers: `./run python -m benchmarks.slow_searches`.

It writes searches.csv and trees.csv in results/published/speed/. The graphs are every fifth one of
the study `paper`, which must be built.
"""

import json
import subprocess
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy.io
from threadpoolctl import threadpool_limits

import dirspec
from benchmarks import peers
from benchmarks.timing import in_turn
from dirspec.compiling import compile_methods
from dirspec.study.instances import load_instance

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / "results/published/speed"
PENALTY = 4  # the default of refined-dir


class Search(NamedTuple):
    name: str
    instance: str  # one of the paper's; or `undirected`, which is `directed` with edges both ways
    options: dict  # without `parts`, they ask for an order
    metric: str


def undirected(parts):
    options = {"method": "refined-dir", "parts": parts}
    return Search(f"undirected, {parts} parts", "undirected", options, "cut")


SEARCHES = [
    Search("refined-dir, 2 parts", "directed", {"method": "refined-dir", "parts": 2}, "cost"),
    Search("refined-dir, 8 parts", "directed", {"method": "refined-dir", "parts": 8}, "cost"),
    Search("volume, 8 parts", "acyclic", {"objective": "volume", "parts": 8}, "volume"),
    Search("con", "acyclic", {"objective": "con", "parts": 2}, "con"),
    Search("peak_memory", "layout", {"objective": "peak_memory"}, "peak_memory"),
    undirected(2),
    undirected(16),
]
ON_TREES = {
    "order": {},
    "bisection": {"parts": 2},
    "peak_memory": {"objective": "peak_memory"},
}


def call(graph, options):
    function = dirspec.partition if "parts" in options else dirspec.topological_order
    return function(replace(graph), threads=1, **options)  # a copy has nothing cached


def value(metrics, metric):
    if metric == "cost":
        return metrics["cut"] + (PENALTY - 1) * metrics["backward"]
    return metrics[metric]


def command(file, options):
    flags = [f"--{name}={setting}" for name, setting in options.items()]
    verb = "partition" if "parts" in options else "order"
    line = [sys.executable, "-m", "dirspec", verb, file, *flags, "--threads=1", "--json", "-q"]
    return json.loads(subprocess.check_output(line))["metrics"]


def instance(path, name):
    if name != "undirected":
        return load_instance(path, name)
    graph = load_instance(path, "directed")
    tails, heads = np.append(graph.tail, graph.head), np.append(graph.head, graph.tail)
    return dirspec.Graph.from_edges(graph.n, tails, heads)


def measure(graph, search, file):
    """Time a search through the function and through the command, and its peer."""
    scipy.io.mmwrite(file, graph.to_scipy(), field="pattern", symmetry="general")
    against_kahip = search.instance == "undirected"
    if against_kahip:
        peer = partial(dirspec.partition, graph, search.options["parts"], "kahip")
    else:
        peer = peers.nested_dissection(graph)
    seconds, results = in_turn(
        {
            "peer": peer,
            "function": partial(call, graph, search.options),
            "command": partial(command, file, search.options),
        }
    )
    score = dirspec.partition_metrics if "parts" in search.options else dirspec.order_metrics
    return {
        "search": search.name,
        "peer": "KaHIP" if against_kahip else "METIS ordering",
        **{f"{name}_seconds": own for name, own in seconds.items()},
        "metric": search.metric,
        "function_value": value(score(graph, results["function"]), search.metric),
        "command_value": value(results["command"], search.metric),
        "peer_value": score(graph, results["peer"])["cut"] if against_kahip else None,
    }


def search_rows(paths):
    with TemporaryDirectory() as folder:
        for path in paths:
            for search in SEARCHES:
                graph = instance(path, search.instance)
                yield {"graph": path.stem, **measure(graph, search, f"{folder}/graph.mtx")}


def binary_tree(n, outwards):
    children = np.arange(1, n)
    parents = (children - 1) // 2
    tails, heads = (parents, children) if outwards else (children, parents)
    return dirspec.Graph.from_edges(n, tails, heads)


def tree_rows(sizes=(5000, 50_000, 500_000)):
    for name, options in ON_TREES.items():
        for edges in "outwards", "inwards":
            trees = {n: binary_tree(n, edges == "outwards") for n in sizes}
            seconds, _ = in_turn({n: partial(call, tree, options) for n, tree in trees.items()})
            for n in sizes:
                yield {"call": name, "edges": edges, "vertices": n, "seconds": seconds[n]}


if __name__ == "__main__":
    graphs = sorted(ROOT.glob("results/paper/graphs/[!.]*.npz"))
    real = [path for path in graphs if "+" not in path.stem]
    if not real:
        sys.exit("Build the study paper first: ./run snakemake paper")
    compile_methods(["refined-top", "refined-acyc", "refined-dir"])
    with threadpool_limits(1):
        pd.DataFrame(search_rows(real[1::5])).to_csv(FOLDER / "searches.csv", index=False)
        pd.DataFrame(tree_rows()).to_csv(FOLDER / "trees.csv", index=False)
