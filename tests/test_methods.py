"""What every method in the registry must do."""

import inspect
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from dirspec import (
    METHODS,
    CycleError,
    Graph,
    InputError,
    MethodError,
    partition,
    topological_order,
)
from dirspec.datasets.generated import generate
from dirspec.methods import Task
from dirspec.support import threads

from support import dags, random_digraph, to_networkx

every_method = pytest.mark.parametrize(
    "method", [m for m in METHODS.values() if "executable" not in m.options], ids=lambda m: m.name
)
DEGENERATE = [
    *(Graph.from_edges(n, [], []) for n in (0, 1, 2, 5)),
    Graph.from_edges(2, [1], [0]),
    Graph.from_edges(6, [0, 2, 4], [1, 3, 5]),
    Graph.from_edges(4, [0, 1, 2], [1, 2, 3], [0, 0, 0]),
    Graph.from_edges(4, [0, 1, 2], [1, 2, 3], vertex_weights=[0, 0, 0, 0]),
    generate("star", 5),
    *(replace(g := generate("mesh-matrix", 60), weight=g.weight * s) for s in (1e-30, 0.1, 1e30)),
    replace(g, weight=10.0 ** np.random.default_rng(1).uniform(-12, 12, g.m)),
]


# What the other program can end with, and the graphs that Chung's Laplacian is defined for.
MAY_REFUSE = {"kahip": "left a part empty", "spectral-dir-chung": "strongly connected"}


def run(method, graph, **options):
    if method.task is Task.ORDER:
        return topological_order(graph, method.name, **options)
    return partition(graph, method=method.name, **options)


def check(method, graph):
    arrays = [array.copy() for array in (graph.tail, graph.head, graph.weight, graph.vertex_weight)]
    try:
        result = run(method, graph)
    except (MethodError, InputError) as error:
        assert method.name in MAY_REFUSE and MAY_REFUSE[method.name] in str(error)
        return
    assert all(
        map(np.array_equal, arrays, (graph.tail, graph.head, graph.weight, graph.vertex_weight))
    )
    if method.task is Task.ORDER:
        assert sorted(result) == list(range(graph.n))
        assert (np.argsort(result)[graph.tail] < np.argsort(result)[graph.head]).all()
        pieces = sorted(nx.weakly_connected_components(to_networkx(graph)), key=min)
        assert all(
            piece == set(result[start:][: len(piece)])
            for piece, start in zip(pieces, np.cumsum([0, *map(len, pieces)]), strict=False)
        )
    else:
        assert len(result) == graph.n
        assert set(result) == set(range(min(graph.n, 2)))
        assert method.task is Task.BIPARTITION or (result[graph.tail] <= result[graph.head]).all()


@every_method
def test_degenerate_graphs(method):
    for graph in DEGENERATE:
        check(method, graph)


@every_method
@settings(max_examples=25)
@given(dags(most=45))
def test_random_dags(method, graph):
    check(method, graph)


@every_method
def test_the_same_seed_gives_the_same_result_at_any_thread_count(method, monkeypatch):
    pools, pool = [], threads.wait
    monkeypatch.setattr(threads, "wait", lambda *a, **k: pools.append(a) or pool(*a, **k))
    threaded, options = "threads" in inspect.signature(method.load()).parameters, {}
    if method.task is Task.BIPARTITION and not threaded:
        graph = random_digraph(1, 80, 0.03)
    else:
        graph = generate("mesh-matrix", 12_000 if threaded else 300)  # where threads start
    if threaded and method.task is not Task.ORDER and method.name != "exact-acyc":
        options["parts"] = 4
    if "effort" in method.options:
        options["effort"] = 0.1
    one, three = (run(method, graph, seed=7, threads=count, **options) for count in (1, 3))
    assert np.array_equal(one, three)
    assert bool(pools) == threaded


@every_method
def test_cycles(method):
    ring = Graph.from_edges(6, range(6), [1, 2, 3, 4, 5, 0], names="abcdef")
    if method.task is Task.BIPARTITION:
        assert set(run(method, ring)) == {0, 1}
    else:
        with pytest.raises(CycleError, match="a -> b -> c -> d -> e -> f -> a"):
            run(method, ring)


@pytest.mark.parametrize("task", Task)
def test_labels_and_colours_tell_the_methods_apart(task):
    methods = [method for method in METHODS.values() if method.task is task]
    assert len({m.label for m in methods}) == len({m.colour for m in methods}) == len(methods)
