"""`refined-acyc`: acyclic partitions that keep the balance bound."""

import math

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.ordering.spectral import rough_order
from dirspec.partitioning.balance import Balance, Bounds
from dirspec.partitioning.kway import bisect_recursively
from dirspec.refined.acyclic.bisection import BisectionSearch
from dirspec.refined.acyclic.packing import pack
from dirspec.refined.effort import Budget, budget_for
from dirspec.support.arrays import Ints, Mask, inverse
from dirspec.support.errors import InputError

_SWEEPS = 5400  # the work on one bisection at effort 1
_CONFIRMATIONS = 7  # starts that must agree on a cut to end the search early
_LEAST_EFFORT = 0.05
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


def _fits(graph: Graph, part: Ints, balance: Balance) -> bool:
    return not balance.overload(graph, part) and len(np.unique(part)) == balance.parts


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
    heaviest = int(graph.vertex_weight.argmax())
    if graph.vertex_weight[heaviest] > balance.limits.max() * (1 + 1e-9):
        raise InputError(
            f"vertex {graph.names[heaviest]} weighs {graph.vertex_weight[heaviest]:g}, and no part "
            f"may exceed {balance.limits.max():g}; raise the imbalance or ask for fewer parts"
        )
    order, rng = rough_order(graph, gamma, threads), np.random.default_rng(seed)
    local = graph.subgraph(order)  # numbered by position, as is each piece of it
    depth = math.ceil(math.log2(balance.parts))
    sweeps = _SWEEPS * max(effort, _LEAST_EFFORT) * depth
    with budget_for(graph, sweeps, "refining the cut") as budget:
        per_vertex = budget.total * (1 - _PAIRS_SHARE * (depth > 1)) / (depth * graph.n)

        def bisect(piece: Graph, bounds: Bounds) -> Mask:
            share = budget.part(per_vertex * piece.n, piece)
            search = BisectionSearch(piece, bounds, share, rng)
            return search.run(np.arange(piece.n, dtype=np.int32), _CONFIRMATIONS * max(effort, 1))

        part = bisect_recursively(local, balance, bisect)
        packed = not _fits(local, part, balance)
        if packed:
            part = pack(local, balance, np.argsort(part, kind="stable"), rng)
        if packed or depth > 1:
            _refine_pairs(local, part, balance, budget, rng)
    return part[inverse(order)]
