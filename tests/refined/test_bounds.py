"""No bound is ever false, by brute force; and the targets on real workloads."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dirspec import Graph, InputError, lower_bound, order_metrics, topological_order
from dirspec.datasets.generated import generate
from dirspec.refined import bounds
from dirspec.refined.memory.compression import compress
from dirspec.refined.memory.flows import Flows
from dirspec.refined.memory.tasks import cut_tasks, memory_tasks
from dirspec.refined.tuning import MemorySteps

from support import dags, edges, geometric_mean, random_dag, reference, to_networkx, workload

SIZES = [0, 1, 2, 5], [0, 1, 2**32 + 1, 2**33], [1, 3, 2**60, 2**61], [0.1, 0.25, 7.3, 1e9]


def sized(graph, seed):
    rng = np.random.default_rng(seed)
    return replace(graph, vertex_size=rng.choice(np.array(SIZES[seed % 4], float), graph.n))


def least_peak(graph, step):
    """Over all sets closed under ancestors. `step(done, v)` is what running v next reaches."""
    network, best = to_networkx(graph), {frozenset(): 0}
    for _ in range(graph.n):
        earlier, best = best, {}
        for done, peak in earlier.items():
            for v in (v for v in network if v not in done and done.issuperset(network.pred[v])):
                best[done | {v}] = min(best.get(done | {v}, math.inf), max(peak, step(done, v)))
    return next(iter(best.values()))


def least_memory(graph):
    network, size = to_networkx(graph), list(map(Fraction, graph.size.tolist()))

    def held(done, v):
        return size[v] + sum(size[u] for u in done if not done.issuperset(network[u]))

    return least_peak(graph, held)


def least_cut(graph):
    def cut(done, v):
        return sum(w for a, b, w in edges(graph) if a in {*done, v} and b not in {*done, v})

    return least_peak(graph, cut)


def exact(value):
    return int(value) if value % 1 == 0 else float(value)


@given(dags(most=10), st.integers(0, 999))
def test_small_graphs_get_the_least_memory_with_a_proof(graph, seed):
    graph = sized(graph, seed)
    order = topological_order(graph, objective="peak_memory")
    peak, best = order_metrics(graph, order)["peak_memory"], exact(least_memory(graph))
    assert peak == best == lower_bound(graph, "peak_memory")
    assert lower_bound(graph, "cut_width") == least_cut(graph)


@pytest.mark.parametrize("seed", range(80))
def test_each_stage_is_true_on_its_own(monkeypatch, seed):
    graph = sized(random_dag(seed, 7 + seed % 4, 0.3, connected=True, weighted="zeros"), seed)
    for model, best in (memory_tasks, least_memory(graph)), (cut_tasks, least_cut(graph)):
        tasks, unit = model(graph)
        for own in tasks, compress(tasks, 1e9)[0]:
            order = list(nx.topological_sort(to_networkx(own.precedence)))
            flows = Flows(own, 10.0 ** (3 + seed % 5))
            bound = flows.highest_together(flows.highest_task(0, order), max(own.steps(order)))
            assert bound * unit <= best <= max(own.steps(order)) * unit
    for stage in "COMPRESSING", "FLOWS", "EXACT_SEARCH":  # each is cut short
        monkeypatch.setattr(MemorySteps, stage, seed)
    assert lower_bound(graph, "peak_memory") <= exact(least_memory(graph))


@pytest.mark.parametrize("states", [0, 40, 60_000])
@given(dags(most=7))
def test_bounds_on_lengths(monkeypatch, states, graph):
    monkeypatch.setattr(bounds, "_STATES", states)
    position = np.argsort(list(islice(nx.all_topological_sorts(to_networkx(graph)), 5040)))
    length = position[:, graph.head] - position[:, graph.tail]
    best = {"mla": (length @ graph.weight).min(), "bandwidth": length.max(axis=1, initial=0).min()}
    for objective, least in best.items():
        assert lower_bound(graph, objective) <= least
        assert states < 1000 or lower_bound(graph, objective) == least


@pytest.mark.parametrize("inward", [False, True])
def test_the_rules_alone_solve_large_trees(inward):
    rng = np.random.default_rng(1)
    ends = rng.integers(np.arange(1, 400)), np.arange(1, 400)
    tree = Graph.from_edges(400, *ends[:: -1 if inward else 1], rng.integers(1, 999, 399))
    assert compress(cut_tasks(tree)[0], 1e9)[0].precedence.n == 1
    tree = replace(tree, vertex_size=rng.integers(1, 999, 400) * 1.0)
    assert not inward or compress(memory_tasks(tree)[0], 1e9)[0].precedence.n == 1


def test_never_worse_than_the_inputs_own_order():
    graph = sized(generate("cholesky", 300), 1)
    good = graph.subgraph(topological_order(graph, objective="peak_memory", effort=2))
    found = order_metrics(good, topological_order(good, objective="peak_memory", effort=0))
    assert found["peak_memory"] <= order_metrics(good, range(good.n))["peak_memory"]


def test_objectives_without_a_bound_and_empty_graphs():
    with pytest.raises(InputError, match="Choices: mla"):
        lower_bound([(1, 2)], "total_reuse")
    assert [lower_bound([], objective) for objective in bounds.BOUNDS] == [0] * 4


@pytest.mark.slow
def test_real_workloads(shared):
    ratios, gaps = [], []
    for row in reference("memory"):
        graph = workload(row["graph"])
        assert order_metrics(graph, range(graph.n))["peak_memory"] == int(row["given"])
        peak = order_metrics(graph, topological_order(graph, objective="peak_memory"))[
            "peak_memory"
        ]
        bound = lower_bound(graph, "peak_memory")
        rivals = (int(row[rival]) for rival in ("given", "dask", "inductor"))
        assert int(row["lower_bound"]) <= bound <= peak <= min(rivals)
        ratios.append(peak / int(row["inductor"]))
        gaps.append(peak / bound)
    assert geometric_mean(ratios) <= 0.93
    assert geometric_mean(gaps) <= 1.02
    assert gaps.count(1) >= 0.7 * len(gaps)


def test_a_large_tree_is_proved():
    """A complete binary in-tree of height h needs h + 2 results at once: the pebble game."""
    leaves_first = np.arange(1, 16_383)
    tree = Graph.from_edges(16_383, leaves_first, (leaves_first - 1) // 2)
    order = topological_order(tree, objective="peak_memory")
    assert order_metrics(tree, order)["peak_memory"] == lower_bound(tree, "peak_memory") == 15
