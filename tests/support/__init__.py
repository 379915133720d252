"""What the tests share: random graphs, and the optional reference data."""

import csv
import os
import warnings
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from dirspec import Graph, read_graph
from dirspec.graph.instances import INSTANCES

ROOT = Path(__file__).parents[2]
SHARED = Path(os.environ.get("DIRSPEC_REFERENCE", ROOT.parent / "shared"))


def random_dag(seed, n, density=0.3, *, connected=False, weighted=False):
    """With shuffled numbering. Weights are whole, so that sums are exact, and some are 0."""
    rng = np.random.default_rng(seed)
    edge = np.triu(rng.random((n, n)) < density, 1)
    if connected:
        edge[rng.integers(np.arange(1, n)), np.arange(1, n)] = True
    tail, head = rng.permutation(n)[np.array(edge.nonzero())]
    weights = rng.integers(0 if weighted == "zeros" else 1, 6, len(tail)) if weighted else None
    return Graph.from_edges(n, tail, head, weights)


def random_digraph(seed, n, density=0.2):
    """Strongly connected, with real weights."""
    rng = np.random.default_rng(seed)
    edge = rng.random((n, n)) < density
    edge[np.arange(n), (np.arange(n) + 1) % n] = True
    return Graph.from_edges(n, *edge.nonzero(), rng.uniform(0.5, 2, edge.sum()))


def dags(least=2, most=25, **fixed):
    chosen = {"connected": st.booleans(), "weighted": st.sampled_from([False, True, "zeros"])}
    chosen |= {name: st.just(value) for name, value in fixed.items()}
    density = st.sampled_from([0.0, 0.05, 0.15, 0.3, 0.8])
    return st.builds(random_dag, st.integers(0, 10**6), st.integers(least, most), density, **chosen)


def digraphs(least=2, most=25):
    """With and without cycles; weights are 1, whole with zeros among them, or of any magnitude."""

    def build(seed, n, degree, weights):
        rng = np.random.default_rng(seed)
        tail, head = (rng.random((n, n)) < degree / n).nonzero()
        choices = None, rng.integers(0, 6, len(tail)), 10 ** rng.uniform(-3, 3, len(tail))
        return Graph.from_edges(n, tail, head, choices[weights])

    degree, weights = st.sampled_from([1, 1.5, 2.5, 4]), st.integers(0, 2)
    return st.builds(build, st.integers(0, 10**6), st.integers(least, most), degree, weights)


def shuffled(graph, seed):
    return graph.subgraph(np.random.default_rng(seed).permutation(graph.n))


def edges(graph):
    return list(zip(graph.tail.tolist(), graph.head.tolist(), graph.weight.tolist(), strict=True))


def named_edges(graph):
    return {(str(graph.names[u]), str(graph.names[v])) for u, v, _ in edges(graph)}


def to_networkx(graph):
    directed = nx.DiGraph()
    directed.add_nodes_from(range(graph.n))
    directed.add_weighted_edges_from(edges(graph))
    return directed


def geometric_mean(values):
    return float(np.exp(np.mean(np.log(list(values)))))


def reference(name, **where):
    rows = csv.DictReader((SHARED / "reference" / f"{name}.csv").read_text().splitlines())
    return [row for row in rows if all(row[key] == value for key, value in where.items())]


@cache
def real_graph(name, instance=None):
    if instance:
        return INSTANCES[instance](real_graph(name))
    (path,) = [
        *SHARED.glob(f"suitesparse/MM/*/{name}.tar.gz"),
        *SHARED.glob(f"hyperdag/*{name}.txt"),
    ][:1]
    with warnings.catch_warnings(action="ignore"):
        return read_graph(path, weights=False)


@cache
def workload(name):
    stem = SHARED / "workloads" / name
    return read_graph(f"{stem}.edges.csv.gz", vertices=f"{stem}.vertices.csv.gz")
