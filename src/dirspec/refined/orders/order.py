"""`refined-top`: the spectral order, improved for one objective."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from dirspec.graph.components import component_labels
from dirspec.graph.digraph import Graph
from dirspec.metrics.order import edge_cuts, edge_lengths, live_values
from dirspec.metrics.reuse import reuse_distances
from dirspec.ordering.bfs import bfs_order
from dirspec.ordering.cuthill_mckee import cuthill_mckee_order
from dirspec.ordering.dfs import dfs_order
from dirspec.ordering.spectral import spectral_order
from dirspec.refined.effort import LEAST_EFFORT, Budget, budget_for
from dirspec.refined.orders.bandwidth import narrow_band
from dirspec.refined.orders.cuts import lower_peak, lower_sum
from dirspec.refined.orders.lifetimes import shorten_lifetimes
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
}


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
    """Improve `start`, or else the best of the spectral and the simple orders.

    The result is worse than none of them.
    """
    goal, known = OBJECTIVES[objective], [spectral_order(graph, gamma=gamma, threads=threads)]
    if graph.m == 0:
        return known[0]
    known += [simple(graph) for simple in (dfs_order, bfs_order, cuthill_mckee_order)]
    best = min(known, key=partial(goal.score, graph))
    start = best if start is None else start
    local = graph.subgraph(start)  # numbered by position, neighbours lie together in memory
    if objective != "peak_live":
        local = replace(local, vertex_weight=np.ones(graph.n))
    with budget_for(graph, _SWEEPS * max(effort, LEAST_EFFORT), f"lowering {objective}") as budget:
        rng, positions = np.random.default_rng(seed), np.arange(graph.n, dtype=np.int32)
        found = min(goal.search(local, positions, budget, rng), key=partial(goal.score, local))
    best = min(start[found], start, best, key=partial(goal.score, graph))
    return best[np.argsort(component_labels(graph)[best], kind="stable")]
