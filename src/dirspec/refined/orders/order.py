"""`refined-top`: the spectral order, improved for one objective."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from dirspec.graph.components import component_labels
from dirspec.graph.digraph import Graph
from dirspec.graph.series import in_series, leaves_no_choice
from dirspec.graph.toposort import levels
from dirspec.metrics.memory import live_values, memory, peak_memory
from dirspec.metrics.order import edge_cuts, edge_lengths
from dirspec.metrics.partition import plain
from dirspec.metrics.reuse import reuse_distances
from dirspec.ordering.bfs import bfs_order
from dirspec.ordering.cuthill_mckee import cuthill_mckee_order
from dirspec.ordering.dfs import dfs_order
from dirspec.ordering.rivals import given_order
from dirspec.ordering.spectral import rough_order, spectral_order
from dirspec.refined import tuning
from dirspec.refined.bounds import quick_bound
from dirspec.refined.budget import Budget, budget_for
from dirspec.refined.memory.search import PeakSearch
from dirspec.refined.memory.tasks import memory_tasks
from dirspec.refined.orders.bandwidth import lower_max_reuse, narrow_band
from dirspec.refined.orders.cuts import lower_mla, lower_peak
from dirspec.refined.orders.forests import forest_order, is_large_forest
from dirspec.refined.orders.lifetimes import shorten_lifetimes
from dirspec.refined.orders.medians import lower_median_cut, lower_median_length, lower_median_reuse
from dirspec.refined.orders.reuse import lower_reuse
from dirspec.refined.orders.sweeps import best_sweep
from dirspec.support.arrays import Ints, inverse
from dirspec.support.threads import spread

_ROUGH_PART = 48  # vertices in a part of the rough start; the search soon orders so few by itself
_ROUGH_PARTS = 500  # and its most parts: a large graph needs only the overall shape


class Objective(NamedTuple):
    """A search that proposes orders, and the values whose sum or peak judges them."""

    search: Callable[[Graph, list[Ints], Budget, np.random.Generator], Iterator[Ints]]
    values: Callable[[Graph, Ints], np.ndarray]
    total: Callable[[np.ndarray], float]

    def score(self, graph: Graph, order: Ints) -> float:
        return self.total(self.values(graph, order))


OBJECTIVES = {
    "mla": Objective(lower_mla, edge_cuts, np.sum),
    "bandwidth": Objective(narrow_band, edge_lengths, np.max),
    "cut_width": Objective(lower_peak, edge_cuts, np.max),
    "total_reuse": Objective(lower_reuse, reuse_distances, np.sum),
    "median_edge_length": Objective(lower_median_length, edge_lengths, np.median),
    "median_reuse": Objective(lower_median_reuse, reuse_distances, np.median),
    "max_reuse": Objective(lower_max_reuse, reuse_distances, np.max),
    "median_edge_cut": Objective(lower_median_cut, edge_cuts, np.median),
    "peak_live": Objective(partial(shorten_lifetimes, peak=True), live_values, np.max),
    "peak_memory": Objective(partial(shorten_lifetimes, peak=True), memory, np.max),
}


class _Request(NamedTuple):
    objective: str
    effort: float
    seed: int
    threads: int


def _search(graph: Graph, starts: list[Ints], request: _Request, bound: float = 0) -> Ints:
    """The best order that the objective's search finds, until it meets the `bound`."""
    objective, effort, seed, threads = request
    position = inverse(starts[0])
    local = graph.subgraph(starts[0])  # numbered by position, neighbours lie together in memory
    local = replace(local, vertex_weight=np.ones(graph.n), vertex_size=local.size)
    steps = tuning.order_steps(graph, objective, effort)
    goal = OBJECTIVES[objective]
    local_starts = [position[start] for start in starts]
    best = local_starts[0]
    least = math.inf
    with budget_for(graph, steps, f"lowering {objective}", threads) as budget:
        for order in goal.search(local, local_starts, budget, np.random.default_rng(seed)):
            value = goal.score(local, order)
            if value < least:
                best, least = order, value
            if least <= bound:
                break
    return starts[0][best]


def _least_memory(graph: Graph, known: list[Ints], starts: list[Ints], request: _Request) -> Ints:
    """The order with the least peak memory that is found.

    Exact rules and searches come first. Where they leave a gap, the search for low cuts helps out.
    """
    peak = partial(peak_memory, graph)
    search = PeakSearch(memory_tasks, request.effort, request.seed)
    best = search.run(graph, min(known, key=peak), tuning.FIRST_PASS)
    if peak(best) <= plain(search.bound):
        return best
    count = 1 if graph.values is None else tuning.RESTARTS_COVER / tuning.extent(graph)
    seeds = range(request.seed, request.seed + int(np.clip(count, 1, tuning.MOST_RESTARTS)))
    for seed in seeds:
        best = min(_search(graph, starts, request._replace(seed=seed)), best, key=peak)
        if peak(best) <= plain(search.bound):
            break
    return search.run(graph, best, tuning.LAST_PASS)


def _workers(graph: Graph, threads: int) -> int:
    return threads if graph.n >= tuning.PARALLEL_STARTS_FROM else 1


def _make_starts(
    graph: Graph, gamma: float, threads: int, with_rough: bool
) -> tuple[list[Ints], list[Ints]]:
    """Make the orders that a search starts from: the spectral one, the simple ones and our own."""
    spectral = partial(spectral_order, gamma=gamma, threads=threads)
    makers: list[Callable[[Graph], Ints]] = [spectral, dfs_order, bfs_order, cuthill_mckee_order]
    usual = len(makers)
    if is_large_forest(graph):
        makers[0] = forest_order
        with_rough = False
    finest = max(_ROUGH_PART, graph.n // _ROUGH_PARTS)
    if with_rough:
        makers.append(
            partial(rough_order, gamma=gamma, threads=threads, finest=finest, by_vector=True)
        )
    together = usual if graph.n >= tuning.ONE_SPECTRAL_START_AT_A_TIME_FROM else None
    made = spread(lambda make: make(graph), makers[:together], _workers(graph, threads))
    made += [make(graph) for make in makers[len(made) :]]
    return made[:usual], made[usual:]


def refined_order(
    graph: Graph,
    *,
    objective: str = "mla",
    effort: float = 1.0,
    start: Ints | None = None,
    gamma: float = 0.5,
    seed: int = 1,
    threads: int = 1,
) -> Ints:
    """Improve `start`, or else the best of the input's order, the spectral and the simple ones.

    The result is at least as good as every start.
    """
    if objective not in ("peak_live", "peak_memory"):
        graph = graph.without_values()
    score = partial(OBJECTIVES[objective].score, graph)
    request = _Request(objective, max(effort, tuning.LEAST_EFFORT), seed, threads)
    given = given_order(graph)
    bound = 0.0
    if levels(graph.adjacency).max() == graph.n - 1:  # a path through all vertices
        return given
    if graph.values is None:  # with values, it can pay to interleave the components
        given, local, block = in_series(graph, given)
        if graph.m == 0 or leaves_no_choice(local, block):
            return given
        bound = quick_bound(local, objective, block)
        if score(given) <= bound:
            return given
        del local, block

    with_rough = start is None and objective != "bandwidth" and effort > tuning.LEAST_EFFORT
    usual, ours = _make_starts(graph.without_values(), gamma, threads, with_rough)
    first = min(usual, key=score)
    if start is None and effort > tuning.LEAST_EFFORT:
        swept = best_sweep(graph.without_values(), score, _workers(graph, threads))
        ours += [swept] if score(swept) < min(map(score, [first, *ours])) else []
    starts = sorted([first, *ours], key=score) if start is None else [start]
    if objective == "peak_memory" and tuning.extent(graph) <= tuning.EXACT_MEMORY_UP_TO:
        for_cuts = [min(usual[:2], key=score), *ours]
        return _least_memory(graph, [given, *usual, *ours, *starts], for_cuts, request)
    best = min(_search(graph, starts, request, bound), starts[0], first, given, key=score)
    if graph.values is not None:
        return best
    return best[np.argsort(component_labels(graph)[best], kind="stable")]
