"""Each move on its own, against brute force or the promise that it makes."""

from itertools import combinations, product

import numpy as np
import pytest

from dirspec import order_metrics, partition_metrics, topological_order
from dirspec.partitioning.balance import Bounds, excess_and_cut, make_balance
from dirspec.partitioning.kway import best_prefix, cut_order, sides
from dirspec.refined.budget import budget_for
from dirspec.refined.moves import order_annealing, part_annealing
from dirspec.refined.moves.acyclic_fm import move_vertices
from dirspec.refined.moves.flow import cut_window
from dirspec.refined.moves.keys import bucket_order, smooth
from dirspec.refined.moves.merging import merges
from dirspec.refined.moves.multilevel.bisection import bisect, excess_and_cost
from dirspec.refined.moves.multilevel.fm import improve
from dirspec.refined.moves.multilevel.links import coarsen, cost_of, links_of
from dirspec.refined.moves.packing import pack
from dirspec.refined.moves.sidney import decompose, new_splitter
from dirspec.refined.moves.stretches import best_stretches
from dirspec.refined.problems.problem import build_problem

from support import random_dag, random_digraph

pytestmark = pytest.mark.parametrize("seed", range(12))


def dag_and_order(seed, n):
    graph = random_dag(seed, n, 2.5 / n, connected=True, weighted=True)
    return graph, topological_order(graph, "bfs")


def closed_sets(graph):
    every = (np.array(own) for own in product([False, True], repeat=graph.n))
    return [first for first in every if not (first[graph.head] & ~first[graph.tail]).any()]


def test_a_flow_finds_the_least_cut_between_its_terminals(seed):
    graph, order = dag_and_order(seed, 10)
    first, _ = cut_window(graph, order, 2, 8, Bounds(0.0, 10.0), np.inf, 10**9)
    between = [
        own for own in closed_sets(graph) if own[order[:2]].all() and not own[order[8:]].any()
    ]
    assert any(np.array_equal(first, own) for own in between)
    assert graph.surplus[first].sum() == min(graph.surplus[own].sum() for own in between)


def test_acyclic_fm_leaves_no_single_move_that_gains(seed):
    graph, order = dag_and_order(seed, 11)
    bounds = Bounds(1.0, 10.0)
    first = move_vertices(graph, start := best_prefix(graph, order, bounds), bounds, seed)
    near = [own for own in closed_sets(graph) if (own != first).sum() <= 1]
    assert partition_metrics(graph, sides(first))["backward"] == 0
    assert excess_and_cut(graph, bounds, first) == min(
        excess_and_cut(graph, bounds, own) for own in [start, *near]
    )


def test_sidneys_first_split_is_the_set_furthest_below_the_mean(seed):
    graph, order = dag_and_order(seed, 10)
    before = order_metrics(graph, order)["mla"]
    with budget_for(graph, 1e9, "") as budget:
        decompose(new_splitter(graph), order, np.array([0, 5, 10]), 1, budget)
    assert order_metrics(graph, order)["mla"] <= before
    half = graph.subgraph(order[:5])
    cost = graph.surplus[order[:5]] - graph.surplus[order[:5]].mean()
    least = min(cost[own].sum() for own in closed_sets(half))
    assert np.cumsum(cost).min() == pytest.approx(least, abs=1e-9)


def test_cold_annealing_lowers_the_sum_of_the_cuts(seed):
    graph, order = dag_and_order(seed, 80)
    with budget_for(graph, 1e7, "") as budget:
        new = order_annealing.anneal(graph, order, 1e-3, 1e-9, seed + 2, budget)
    assert order_metrics(graph, new)["mla"] < order_metrics(graph, order)["mla"]


def test_strict_annealing_of_parts_keeps_the_rules_and_gains(seed):
    graph, order = dag_and_order(seed, 80)
    balance, (problem, _) = make_balance(graph, 4, 0.2), build_problem(graph, "cut", np.inf, (), {})
    start, rng = cut_order(graph, order, balance.targets), np.random.default_rng(seed)
    new = part_annealing.anneal(problem, start, balance.limits, 0.3, 50, rng, strict=True)
    before, after = partition_metrics(graph, start), partition_metrics(graph, new)
    assert (after["backward"], balance.overload(graph, new)) == (0, 0)
    assert after["cut"] < before["cut"]


def test_stretches_are_the_best_way_to_cut_an_order(seed):
    graph, order = dag_and_order(seed, 10)
    problem, _ = build_problem(graph, "cut", np.inf, (), {})
    every = (np.digitize(np.argsort(order), ends) for ends in combinations(range(1, 10), 2))
    least = min(partition_metrics(graph, p)["cut"] for p in every if np.bincount(p).max() <= 5)
    found = best_stretches(problem, order, np.full(3, 5.0), np.zeros(0, int))
    assert partition_metrics(graph, found)["cut"] == least


def test_packing_keeps_limits_and_pins(seed):
    graph, order = dag_and_order(seed, 30)
    balance = make_balance(graph, 3, 0.0)
    part = pack(build_problem(graph, "cut", np.inf, (), {int(order[15]): 1})[0], balance)
    assert (np.bincount(part).tolist(), part[order[15]]) == ([10] * 3, 1)
    assert partition_metrics(graph, part)["backward"] == 0


def test_coarsening_keeps_the_cost_of_a_bisection(seed):
    graph, first = random_digraph(seed, 60, 0.05), np.random.default_rng(seed).random(60) < 0.5
    coarse, cluster = coarsen(links_of(graph, 4.0), first.astype(np.int32), 5.0, seed)
    scores = partition_metrics(graph, sides(first))
    expected = first.sum(), scores["cut"] + 3 * scores["backward"]
    assert len(coarse.work) < 45
    assert cost_of(coarse, np.bincount(cluster, first) > 0) == pytest.approx(expected)


def test_fm_and_the_multilevel_search_meet_the_bounds_and_gain(seed):
    links, bounds = links_of(random_digraph(seed, 200, 0.01), 4.0), Bounds(95.0, 105.0)
    start = np.random.default_rng(seed).permutation(200) < 100
    improve(links, moved := start.copy(), bounds, 1.0, 30)
    for first, share in (moved, 1), (bisect(links, bounds, np.random.default_rng(seed)), 0.5):
        assert excess_and_cost(links, bounds, first) < (0, share * cost_of(links, start)[1])


@pytest.mark.parametrize("backwards", [False, True])
def test_a_bucket_order_is_topological_and_follows_a_key_that_allows_it(seed, backwards):
    graph, order = dag_and_order(seed, 200)
    noise = np.random.default_rng(seed).normal(size=graph.n)
    for key in noise, np.zeros(graph.n), -np.argsort(order) * 1e-300:
        found = bucket_order(graph.adjacency, key, backwards)
        position = np.argsort(found)
        assert sorted(found) == list(range(graph.n))
        assert (position[graph.tail] < position[graph.head]).all()
    tens = np.argsort(order) // 10 * 1.0
    assert (np.diff(tens[bucket_order(graph.adjacency, tens, backwards)]) >= 0).all()


def test_each_round_of_smoothing_brings_neighbours_closer(seed):
    graph, _ = dag_and_order(seed, 60)
    key = np.random.default_rng(seed).normal(size=graph.n)
    keys = [smooth(links_of(graph), key, rounds) for rounds in range(5)]
    energies = [(graph.weight * (own[graph.tail] - own[graph.head]) ** 2).sum() for own in keys]
    assert (keys[0] == key).all()
    assert (np.diff(energies) < 0).all()
    assert key.min() <= keys[-1].min() and keys[-1].max() <= key.max()


def test_a_merged_order_is_the_best_interleaving_of_its_two_orders(seed):
    graph = random_dag(seed, 8, 0.25)
    one, other = (topological_order(graph, method) for method in ("bfs", "dfs"))

    def interleavings(first, second):
        if not first:
            yield []
        for v in {*first[:1], *second[:1]}:
            rest = [u for u in first if u != v], [u for u in second if u != v]
            yield from ([v, *order] for order in interleavings(*rest))

    def mla(order):
        return order_metrics(graph, list(order))["mla"]

    forwards, backwards = merges(graph, one, other)
    assert mla(forwards) == min(map(mla, interleavings([*one], [*other])))
    from_the_end = interleavings([*one[::-1]], [*other[::-1]])
    assert mla(backwards) == min(mla(order[::-1]) for order in from_the_end)


def test_a_merge_of_long_orders_is_topological(seed):
    graph, one = dag_and_order(seed, 300)
    for order in merges(graph, one, topological_order(graph, "dfs")):
        position = np.argsort(order)
        assert sorted(order) == list(range(graph.n))
        assert (position[graph.tail] < position[graph.head]).all()
