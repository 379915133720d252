from dataclasses import replace

import numpy as np
import pytest

from dirspec import Graph, order_metrics, topological_order
from dirspec.datasets.generated import generate

from support import geometric_mean, literal, random_dag, real_graph, reference


@pytest.mark.parametrize("gamma", [0, 0.5, 1])
def test_algorithm_4_equals_its_pseudocode(gamma):
    compared = 0
    for seed in range(25):
        graph = random_dag(seed, 14, 0.3, connected=True)
        graph = replace(graph, weight=np.random.default_rng(seed).uniform(0.5, 2, graph.m))
        if expected := literal.spectral_order(graph, gamma):
            assert topological_order(graph, "spectral-dir-top", gamma=gamma).tolist() == expected
            compared += 1
    assert compared >= 10


@pytest.mark.parametrize("kind", ["path", "star", "power-law"])
def test_deep_and_lopsided_recursion(kind):
    graph = generate(kind, 50_000)
    order = topological_order(graph, "spectral-dir-top")
    assert (np.argsort(order)[graph.tail] < np.argsort(order)[graph.head]).all()


def test_threads_do_not_change_the_order():
    graph = generate("mesh", 45_000)
    one, three = (topological_order(graph, "spectral-dir-top", threads=t) for t in (1, 3))
    assert np.array_equal(one, three)


def test_heavy_edges_become_short():
    graph = Graph.from_edges(4, [0, 0, 0], [1, 2, 3], [1, 1, 50])
    assert topological_order(graph, "spectral-dir-top").tolist()[:2] == [0, 3]


def test_the_vector_as_priority_changes_the_fix():
    graph = generate("mesh-matrix", 500)
    plain, led = (
        topological_order(graph, "spectral-dir-top", spectral_priority=p) for p in (False, True)
    )
    assert not np.array_equal(plain, led)
    assert order_metrics(graph, led)["mla"] < 1.5 * order_metrics(graph, plain)["mla"]


@pytest.mark.parametrize("method", ["spectral-dir-top", "spectral-classic-top"])
def test_within_3_percent_of_the_reference(shared, method):
    rows = reference("orders", method=method)
    graphs = [real_graph(row["graph"], "layout") for row in rows]
    scores = [order_metrics(graph, topological_order(graph, method)) for graph in graphs]
    for metric in "mla", "total_reuse", "cut_width":
        ratios = (ours[metric] / float(row[metric]) for ours, row in zip(scores, rows, strict=True))
        assert geometric_mean(ratios) == pytest.approx(1, abs=0.03), metric


def test_barth_is_ten_times_better_than_gorder(shared):
    graph = real_graph("barth", "layout")
    ours, gorder = (
        order_metrics(graph, topological_order(graph, m)) for m in ("spectral-dir-top", "gorder")
    )
    assert 10 * ours["mla"] <= gorder["mla"]
