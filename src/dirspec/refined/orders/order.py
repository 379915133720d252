"""`refined-top`: the spectral order, improved for one objective."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from dirspec.graph.components import component_labels
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.metrics.order import edge_cuts, edge_lengths, live_values, memory, peak_memory
from dirspec.metrics.partition import plain
from dirspec.metrics.reuse import reuse_distances
from dirspec.ordering.bfs import bfs_order
from dirspec.ordering.cuthill_mckee import cuthill_mckee_order
from dirspec.ordering.dfs import dfs_order
from dirspec.ordering.spectral import spectral_order
from dirspec.refined.effort import LEAST_EFFORT, Budget, budget_for
from dirspec.refined.orders.bandwidth import narrow_band
from dirspec.refined.orders.cuts import lower_peak, lower_sum
from dirspec.refined.orders.lifetimes import shorten_lifetimes
from dirspec.refined.peaks.search import PeakSearch
from dirspec.refined.peaks.tasks import memory_tasks
from dirspec.support.arrays import Ints

_SWEEPS = 14_000  # the work at effort 1


class Objective(NamedTuple):
    """A search that proposes orders, and the values whose sum or peak judges them."""

    search: Callable[[Graph, Ints, Budget, np.random.Generator], Iterator[Ints]]
    values: Callable[[Graph, Ints], np.ndarray]
    total: Callable[[np.ndarray], float]

    def score(self, graph: Graph, order: Ints) -> float:
        return self.total(self.values(graph, order))


OBJECTIVES = {
    "mla": Objective(lower_sum, edge_cuts, np.sum),
    "bandwidth": Objective(narrow_band, edge_lengths, np.max),
    "cut_width": Objective(lower_peak, edge_cuts, np.max),
    "total_reuse": Objective(partial(shorten_lifetimes, peak=False), reuse_distances, np.sum),
    "peak_live": Objective(partial(shorten_lifetimes, peak=True), live_values, np.max),
    "peak_memory": Objective(partial(shorten_lifetimes, peak=True), memory, np.max),
}


def _search(graph: Graph, start: Ints, objective: str, effort: float, seed: int) -> Ints:
    goal = OBJECTIVES[objective]
    local = graph.subgraph(start)  # numbered by position, neighbours lie together in memory
    local = replace(local, vertex_weight=np.ones(graph.n), vertex_size=local.size)
    with budget_for(graph, _SWEEPS * effort, f"lowering {objective}") as budget:
        rng, positions = np.random.default_rng(seed), np.arange(graph.n, dtype=np.int32)
        return start[
            min(goal.search(local, positions, budget, rng), key=partial(goal.score, local))
        ]


def _least_memory(graph: Graph, known: list[Ints], effort: float, seed: int) -> Ints:
    """Exact rules and searches first. Where they leave a gap, the search for low cuts helps out."""
    peak, search = partial(peak_memory, graph), PeakSearch(memory_tasks, effort, seed)
    best = search.run(graph, min(known, key=peak))
    if peak(best) <= plain(search.bound):
        return best
    shaped = _search(graph, min(known[1:3], key=peak), "peak_memory", effort, seed)
    return min(best, search.run(graph, shaped), key=peak)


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

    The result is worse than none of them.
    """
    score, effort = partial(OBJECTIVES[objective].score, graph), max(effort, LEAST_EFFORT)
    known = [priority_order(graph.adjacency, np.zeros(graph.n))]
    if graph.m == 0:
        return known[0]
    known += [spectral_order(graph, gamma=gamma, threads=threads)]
    known += [simple(graph) for simple in (dfs_order, bfs_order, cuthill_mckee_order)]
    if objective == "peak_memory":
        return _least_memory(graph, known if start is None else [*known, start], effort, seed)
    first = min(known[1:], key=score)
    start = first if start is None else start
    best = min(_search(graph, start, objective, effort, seed), start, first, known[0], key=score)
    return best[np.argsort(component_labels(graph)[best], kind="stable")]
