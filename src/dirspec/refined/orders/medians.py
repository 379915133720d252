"""Searches for low medians, by iteratively reweighted sums.

A median does not care how long the longer half of the edges is. So each round lowers a weighted
sum, in which what lies far above the median counts for little, and then takes the weights anew.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.metrics.order import edge_cuts, edge_lengths
from dirspec.metrics.reuse import reuse_distances
from dirspec.ordering.gorder import gorder
from dirspec.refined.budget import Budget
from dirspec.refined.moves.reuse_annealing import LONGEST_AIM, shorten_reuses
from dirspec.refined.orders.clusters import clustered_order
from dirspec.refined.orders.cuts import FLAT, CutSearch, lower_sum
from dirspec.refined.orders.spans import Measure, edge_spans, reuse_spans
from dirspec.refined.tuning import Cost, Until
from dirspec.support.arrays import Ints, inverse

_CLUSTER_SIZES = 32, 256  # of the clustered starts; which is better depends on the median
_MOST_ROUNDS = 200  # of any stage; only a tiny graph could afford more
_REACH = 2.5, 1.2  # in medians, first and last: the length at which a span counts a quarter
_HEAT = 1.5, 0.1  # first and last; colder rounds keep too much of the start
_WINDOW = 50  # medians; no wider window holds more spans that count
_POLISHING_HEAT = 0.3, 0.05  # in reads that become short
_CUT_REACH, _CUT_STEEPNESS = 1.2, 6  # a cut of so many medians counts half, and higher ones barely
_CUT_HEAT = 0.1
_NEGLIGIBLE = 1e-6  # the weight of an edge that only has to point forwards


def _between(ends: tuple[float, float], age: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** age)


def _ages(budget: Budget) -> Iterator[float]:
    """Yield the search's progress, from 0 to 1, once for each round that the budget allows."""
    for done in range(_MOST_ROUNDS):
        if budget.used < 1:
            yield max(budget.used, done / _MOST_ROUNDS)


def _score(graph: Graph, measure: Measure, order: Ints) -> tuple[float, int]:
    """Rank an order by its median span, and then by how many spans are at least that long."""
    length = measure(graph, order, inverse(order)).length
    median = float(np.median(length))
    return median, int((length >= median).sum())


def _reweighted(graph: Graph, measure: Measure, order: Ints, reach: float) -> Graph:
    """The graph with an edge for each short span: the shorter, the heavier."""
    spans = measure(graph, order, inverse(order))
    ratio = spans.length / (reach * max(np.median(spans.length), 1))
    short = ratio < 2
    accesses = np.diff(graph.adjacency.in_start) * (measure is reuse_spans) + 1
    return Graph.from_edges(
        graph.n,
        np.append(graph.tail, spans.early[short]),
        np.append(graph.head, spans.late[short]),
        np.append(np.full(graph.m, _NEGLIGIBLE), 1 / (1 + ratio[short] ** 2) ** 2),
        vertex_weights=accesses / accesses.mean(),
    )


def _rounds(
    graph: Graph, measure: Measure, order: Ints, budget: Budget, rng: np.random.Generator
) -> Iterator[Ints]:
    """Yield the order, and then the outcome of each round of reweighting."""
    yield order
    for age in _ages(budget):
        search = CutSearch(_reweighted(graph, measure, order, _between(_REACH, age)), budget, rng)
        widest = min(graph.n, _WINDOW * max(float(np.median(edge_lengths(graph, order))), 4))
        order = search.descend(order, search.windows(widest, search.ends), quick=True)
        budget.spend(sweeps=Cost.REWEIGHTING)
        order = search.anneal(order, FLAT, _between(_HEAT, age))
        yield order


def _lower_median(
    graph: Graph, measure: Measure, starts: list[Ints], budget: Budget, rng: np.random.Generator
) -> Ints:
    """Race an order of short edges, Gorder and the clustered orders; then go on with the winner."""
    plain = replace(graph, weight=np.ones(graph.m))
    score = partial(_score, graph, measure)
    *_, short = lower_sum(plain, starts, budget.share(Until.SUM_BEFORE_MEDIAN), rng)
    racers = [clustered_order(plain, short, size, budget, rng) for size in _CLUSTER_SIZES]
    racers += [short, starts[0]]
    if np.square(np.diff(graph.adjacency.out_start), dtype=float).sum() < budget.left:
        racers.append(gorder(plain))  # whose time is quadratic in the children of a vertex
    racers = sorted(racers, key=score)[:-1]
    race = budget.share(Until.ORDER_STARTS)
    found = [
        min(_rounds(plain, measure, order, race.share(1 / (len(racers) - done)), rng), key=score)
        for done, order in enumerate(racers)
    ]
    return min(_rounds(plain, measure, min(found, key=score), budget.share(1), rng), key=score)


def lower_median_length(
    graph: Graph, starts: list[Ints], budget: Budget, rng: np.random.Generator
) -> Iterator[Ints]:
    """Yield an order with a low median edge length."""
    yield _lower_median(graph, edge_spans, starts, budget, rng)


def lower_median_reuse(
    graph: Graph, starts: list[Ints], budget: Budget, rng: np.random.Generator
) -> Iterator[Ints]:
    """Yield an order with a low median reuse distance.

    After reweighting, annealing raises the number of reads below the least median so far.
    """
    share = budget.share(Until.REWEIGHTING_REUSES)
    order = _lower_median(graph, reuse_spans, starts, share, rng)
    yield order
    least = np.median(reuse_distances(graph, order))
    budget = budget.share(1)
    if least > LONGEST_AIM:
        yield from _rounds(replace(graph, weight=np.ones(graph.m)), reuse_spans, order, budget, rng)
    while least > 0 and budget.used < 1:
        heat = _between(_POLISHING_HEAT, budget.used)
        seed = int(rng.integers(2**26))
        order = shorten_reuses(graph, order, np.ceil(least) - 1, heat, seed, budget)
        median = np.median(reuse_distances(graph, order))
        if median < least:
            least = median
            yield order


def lower_median_cut(
    graph: Graph, starts: list[Ints], budget: Budget, rng: np.random.Generator
) -> Iterator[Ints]:
    """Lower the sum of the cuts, and then sums in which the cuts above the median barely count."""
    smooth = lower_sum(graph, starts, budget.share(Until.SUM_BEFORE_PEAK), rng)
    order = min(smooth, key=lambda order: np.median(edge_cuts(graph, order)))
    yield order
    for _ in _ages(budget):
        cuts = np.cumsum(graph.surplus[order])
        median = np.median(cuts)
        if median <= 0:
            return
        ratio = np.clip(cuts / (_CUT_REACH * median), 0, 100)
        counts = (1e-3 + 1 / (1 + ratio**_CUT_STEEPNESS))[inverse(order)]
        search = CutSearch(replace(graph, vertex_weight=counts), budget, rng)
        order = search.descend(order, search.ends, quick=True)
        order = search.anneal(order, FLAT, _CUT_HEAT)
        yield order
