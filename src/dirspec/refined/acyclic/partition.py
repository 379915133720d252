"""`refined-acyc`: acyclic partitions that keep the balance bound."""

import math

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.ordering.spectral import rough_order
from dirspec.partitioning.balance import Balance, Bounds
from dirspec.partitioning.kway import bisect_recursively
from dirspec.refined.acyclic.bisection import BisectionSearch
from dirspec.refined.acyclic.packing import fits, pack, require_room
from dirspec.refined.effort import LEAST_EFFORT, Budget, budget_for
from dirspec.support.arrays import Ints, Mask, inverse

_SWEEPS = 5400  # the work on one bisection at effort 1
_CONFIRMATIONS = 7  # starts that must agree on a cut to end the search early
_PAIRS_SHARE = 0.15  # of the work, for neighbouring parts once all are made


def _refine_pairs(
    graph: Graph, part: Ints, balance: Balance, budget: Budget, rng: np.random.Generator
) -> None:
    """Move the boundary between each part and the next, with all the slack that is left."""
    for lower in range(balance.parts - 1):
        members = np.flatnonzero((part == lower) | (part == lower + 1))
        pair = graph.subgraph(members)
        low = pair.vertex_weight.sum() - balance.limits[lower + 1]
        bounds = Bounds(max(float(low), 0.0), float(balance.limits[lower]))
        share = budget.part(_PAIRS_SHARE * budget.total * pair.n / (2 * graph.n), pair)
        first = BisectionSearch(pair, bounds, share, rng).polish(part[members] == lower, patience=4)
        part[members] = lower + ~first


def refined_partition(
    graph: Graph,
    *,
    balance: Balance,
    effort: float = 1.0,
    gamma: float = 0.5,
    seed: int = 1,
    threads: int = 1,
) -> Ints:
    """Recursive bisection from spectral and multilevel starts, refined by minimum cuts and FM."""
    require_room(graph, balance)
    order, rng = rough_order(graph, gamma, threads), np.random.default_rng(seed)
    local = graph.subgraph(order)  # numbered by position, as is each piece of it
    depth = math.ceil(math.log2(balance.parts))
    sweeps = _SWEEPS * max(effort, LEAST_EFFORT) * depth
    with budget_for(graph, sweeps, "refining the cut") as budget:
        per_vertex = budget.total * (1 - _PAIRS_SHARE * (depth > 1)) / (depth * graph.n)

        def bisect(piece: Graph, bounds: Bounds) -> Mask:
            share = budget.part(per_vertex * piece.n, piece)
            search = BisectionSearch(piece, bounds, share, rng)
            return search.run(np.arange(piece.n, dtype=np.int32), _CONFIRMATIONS * max(effort, 1))

        part = bisect_recursively(local, balance, bisect)
        packed = not fits(local, part, balance)
        if packed:
            part = pack(local, balance, np.argsort(part, kind="stable"), rng)
        if packed or depth > 1:
            _refine_pairs(local, part, balance, budget, rng)
    return part[inverse(order)]
