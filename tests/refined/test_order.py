from dataclasses import replace
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from benchmarks.peers import dask_order
from dirspec import Graph, order_metrics, topological_order
from dirspec.datasets.generated import generate
from dirspec.graph.series import in_series, leaves_no_choice
from dirspec.options import OBJECTIVES
from dirspec.refined.bounds import quick_bound

from support import (
    dags,
    edges,
    geometric_mean,
    random_dag,
    real_graph,
    reference,
    shuffled,
    to_networkx,
)


def score(graph, objective, method="refined-top", **options):
    options |= {"objective": objective} if method == "refined-top" else {}
    return order_metrics(graph, topological_order(graph, method, **options))[objective]


@pytest.mark.parametrize("objective", OBJECTIVES)
@settings(max_examples=25)
@given(dags(most=40))
def test_never_worse_than_the_spectral_order(objective, graph):
    graph = replace(graph, vertex_weight=np.arange(graph.n) % 3 * 1.0)
    assert score(graph, objective, effort=0.2) <= score(graph, objective, "spectral-dir-top")


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_start_is_improved_and_never_lost(objective):
    graph = generate("mesh-matrix", 400)
    poor, good = np.arange(graph.n), topological_order(graph, objective=objective, effort=3)
    assert score(graph, objective, start=poor) < order_metrics(graph, poor)[objective] / 2
    assert score(graph, objective, start=good, effort=0) <= order_metrics(graph, good)[objective]


def test_peak_live_frees_the_large_value_first():
    graph = Graph.from_edges(5, [0, 1, 2, 3], [1, 4, 3, 4], vertex_weights=[10, 1, 9, 8, 1])
    assert score(graph, "peak_live") == 10


def total_reuse(order, parents):
    position, stack, total = {v: i for i, v in enumerate(order)}, [], 0
    for v in order:
        for u in sorted(parents[v], key=position.get):
            total += (depth := stack.index(u))
            stack.insert(0, stack.pop(depth))
        stack.insert(0, v)
    return total


def optima(graph, orders):
    position = np.argsort(orders)
    tail, head = position[:, graph.tail], position[:, graph.head]
    gaps = np.arange(graph.n)[:, np.newaxis, np.newaxis]
    over = (tail <= gaps) & (gaps < head)
    live = sum(over[:, :, graph.tail == v].any(axis=2) for v in range(graph.n))
    parents = {v: [u for u, w, _ in edges(graph) if w == v] for v in range(graph.n)}
    return {
        "mla": (head - tail).sum(axis=1).min(),
        "bandwidth": (head - tail).max(axis=1).min(),
        "cut_width": over.sum(axis=2).max(axis=0).min(),
        "total_reuse": min(total_reuse(order, parents) for order in orders),
        "peak_live": live.max(axis=0).min(),
    }


def test_how_often_the_exact_optimum_is_reached():
    """docs/methods.md quotes these counts."""
    reached, seed = {objective: [] for objective in OBJECTIVES[:5]}, 0
    while len(reached["mla"]) < 100:
        seed += 1
        graph = random_dag(seed, 6 + seed % 7, 0.25, connected=True)
        orders = list(islice(nx.all_topological_sorts(to_networkx(graph)), 5001))
        for objective, best in optima(graph, orders).items() if len(orders) <= 5000 else []:
            ours = score(graph, objective)
            assert ours >= best
            reached[objective].append(ours == best)
    counts = {objective: int(sum(hits)) for objective, hits in reached.items()}
    assert counts.pop("total_reuse") >= 97
    assert set(counts.values()) == {100}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("objective", "bound"),
    [("mla", 0.815), ("bandwidth", 0.55), ("cut_width", 0.82), ("total_reuse", 0.80)],
)
def test_against_the_best_of_the_papers_methods(shared, objective, bound):
    names = [row["graph"] for row in reference("orders", method="dfs")]
    best = {n: min(float(row[objective]) for row in reference("orders", graph=n)) for n in names}
    for effort, most in (1, bound), (0, 0.95):
        ratios = (score(real_graph(n, "layout"), objective, effort=effort) / best[n] for n in names)
        assert geometric_mean(ratios) <= most


@pytest.mark.slow
@pytest.mark.parametrize(
    ("objective", "bound"),
    [
        *[("mla", 0.75), ("bandwidth", 0.53), ("median_edge_length", 0.45)],
        *[("total_reuse", 0.60), ("max_reuse", 0.50), ("median_reuse", 0.55)],
        *[("cut_width", 0.65), ("median_edge_cut", 0.79)],
    ],
)
def test_each_objective_beats_the_papers_methods_on_generated_graphs(objective, bound):
    """This guards the published figures in a clone that has none of the paper's graphs."""
    papers = "spectral-dir-top", "spectral-classic-top", "dfs", "bfs", "cuthill-mckee", "gorder"
    ratios = []
    for kind in "mesh-matrix", "graded-mesh", "matrix-power", "cholesky", "power-law":
        graph = shuffled(generate(kind, 1200), 1)
        best = min(score(graph, objective, method) for method in papers)
        ratios.append((score(graph, objective) + 1) / (best + 1))
    assert max(ratios) <= 1.05
    assert geometric_mean(ratios) <= bound


def test_peak_live_is_below_dasks():
    for kind in "mesh-matrix", "cholesky", "matrix-power":
        graph = generate(kind, 1000)
        assert score(graph, "peak_live") < order_metrics(graph, dask_order(graph)())["peak_live"]


@pytest.mark.parametrize("objective", ["mla", "peak_live"])
def test_threads_change_no_large_order(objective):
    graph = generate("mesh-matrix", 13_000)
    one, three = (
        topological_order(graph, objective=objective, effort=0.1, threads=t) for t in (1, 3)
    )
    assert np.array_equal(one, three)
    assert order_metrics(graph, one)[objective] < score(graph, objective, "spectral-dir-top")


@pytest.mark.parametrize("kind", ["path", "pairs", "fork-join", "star"])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_no_search_where_there_is_no_choice(kind, objective, monkeypatch):
    graph = shuffled(generate(kind, 500), 1)
    simple = score(graph, objective, "dfs")
    monkeypatch.setattr("dirspec.refined.orders.order.spectral_order", None)
    assert score(graph, objective) == simple


@settings(max_examples=300)
@given(dags(most=6))
def test_no_choice_means_that_all_orders_score_alike(graph):
    order, local, block = in_series(graph, topological_order(graph, "dfs"))
    every = np.array(list(nx.all_topological_sorts(to_networkx(local))))
    scores = [order_metrics(local, own) for own in every]
    for objective in OBJECTIVES if graph.m else []:
        least = min(own[objective] for own in scores)
        assert quick_bound(local, objective, block) <= least
        assert not leaves_no_choice(local, block) or order_metrics(graph, order)[objective] == least


@pytest.mark.parametrize("objective", ["mla", "bandwidth", "cut_width"])
@pytest.mark.parametrize(
    ("shape", "steps", "nest"),
    [
        ((40, 33), [(1, 0), (0, 1)], lambda i, j: (j, i)),
        ((6, 400), [(1, -1), (1, 0), (1, 1)], lambda t, x: (t, t + x)),
        ((12, 10, 9), [(1, 0, 0), (0, 1, 0), (0, 0, 1)], lambda i, j, k: (k, j, i)),
    ],
    ids=["grid", "stencil", "box"],
)
def test_we_match_a_loop_nest_on_a_lattice_that_is_numbered_at_random(
    objective, shape, steps, nest
):
    points = np.indices(shape).reshape(len(shape), -1)
    number = np.random.default_rng(1).permutation(points.shape[1])
    vertex = dict(zip(map(tuple, points.T), number, strict=True))
    ends = [(v, vertex.get(tuple(np.add(p, step)))) for p, v in vertex.items() for step in steps]
    graph = Graph.from_edges(len(number), *np.transpose([own for own in ends if None not in own]))
    by_hand = order_metrics(graph, number[np.lexsort(nest(*points))])
    assert score(graph, objective) <= 1.02 * by_hand[objective]


@pytest.mark.parametrize("outwards", [False, True])
def test_a_large_tree_is_ordered_at_least_as_well_as_by_the_spectral_order(outwards):
    name = np.random.default_rng(1).permutation(2047)
    children = np.arange(1, 2047)
    ends = name[(children - 1) // 2], name[children]
    graph = Graph.from_edges(2047, *(ends if outwards else ends[::-1]))
    ours, spectral = (
        order_metrics(graph, topological_order(graph, method))["mla"]
        for method in ("refined-top", "spectral-dir-top")
    )
    assert ours <= spectral
