"""`refined-acyc`: acyclic partitions that keep the balance bound."""

import math
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.ordering.spectral import rough_order
from dirspec.partitioning.balance import Balance, Bounds
from dirspec.partitioning.kway import sides
from dirspec.refined.acyclic.bisection import BisectionSearch
from dirspec.refined.acyclic.stretches import best_stretches
from dirspec.refined.effort import LEAST_EFFORT, Budget, budget_for
from dirspec.refined.parts.annealing import anneal
from dirspec.refined.parts.packing import pack, settle
from dirspec.refined.parts.problem import Groups, Problem, pose
from dirspec.support.arrays import Floats, Ints, Mask, inverse

_SWEEPS = 5400  # the work on one bisection at effort 1
_CONFIRMATIONS = 7  # starts that must agree on a cut to end the search early
_PAIRS_SHARE = 0.15  # of the work, for neighbouring parts once all are made
_HEATS = 0.3, 0.6, 1.0
_COOLING = 1000
_ROUNDS = 3
_VOL = 3
_STARTS = 3


def _extended(graph: Graph, key: Ints) -> Floats:
    """Keys also for the vertices of nets: just before their first pin, or after their last."""
    n, tail, head = len(key), graph.tail, graph.head
    full = np.append(key, np.where(np.diff(graph.adjacency.in_start)[n:] > 0, -np.inf, np.inf))
    opening, closing = (tail >= n) & (head < n), (tail < n) & (head >= n)
    np.minimum.at(full, tail[opening], key[head[opening]] - 0.25)
    np.maximum.at(full, head[closing], key[tail[closing]] + 0.25)
    return np.asarray(full, np.float64)


class _Search:
    """The vertices of the problem, and of each piece of it, are numbered topologically."""

    def __init__(self, problem: Problem, balance: Balance, effort: float, seed: int) -> None:
        self.problem, self.balance, self.rng = problem, balance, np.random.default_rng(seed)
        self.confirmations = _CONFIRMATIONS * max(effort, 1)
        self.standing = partial(problem.standing, balance)

    def bisect(
        self, piece: Problem, bounds: Bounds, budget: Budget, work: float, start: Mask | None = None
    ) -> Mask:
        """A new first side, or a better one than `start`."""
        n = piece.graph.n
        graph, guide = piece.values.as_cuts(piece.graph) if piece.values else (piece.graph,) * 2
        search = BisectionSearch(graph, bounds, budget.part(work, graph), self.rng, guide)
        if start is None:
            order = np.argsort(_extended(graph, np.arange(n)), kind="stable").astype(np.int32)
            return search.run(order, self.confirmations)[:n]
        return search.polish(_extended(graph, sides(start)) < 0.5, patience=4)[:n]

    def split(self, piece: Problem, balance: Balance, budget: Budget, per_vertex: float) -> Ints:
        part, half = np.zeros(piece.graph.n, np.int32), balance.parts // 2
        if balance.parts == 1 or piece.graph.n < 2:
            return part
        first = self.bisect(piece, balance.bounds(piece.graph), budget, per_vertex * piece.graph.n)
        for side, parts in (first, slice(0, half)), (~first, slice(half, None)):
            members, own = np.flatnonzero(side), balance.select(parts)
            inner = (
                0 if own.parts == 1 else self.split(piece.select(members), own, budget, per_vertex)
            )
            part[members] = parts.start + inner
        return part

    def move_boundaries(self, part: Ints, budget: Budget, work: float) -> Ints:
        """Move the boundary between each part and the next, with all the slack that is left."""
        problem, limits, part = self.problem, self.balance.limits, part.copy()
        for lower in range(self.balance.parts - 1):
            members = np.flatnonzero((part == lower) | (part == lower + 1))
            pair, old = problem.select(members), part[members] == lower
            low = pair.graph.vertex_weight.sum() - limits[lower + 1]
            bounds = Bounds(max(float(low), 0.0), float(limits[lower]))
            first = self.bisect(pair, bounds, budget, work * len(members) / (2 * len(part)), old)
            new = lower + ~first
            if first.any() and not first.all() and (np.clip(new, pair.low, pair.high) == new).all():
                part[members] = new
        return part

    def recut(self, part: Ints) -> Ints:
        """Place all boundaries at once, along an order that has the parts in turn."""
        adjacency, n = self.problem.graph.adjacency, len(part)
        key = np.clip(part, self.problem.low, self.problem.high) * float(n) + np.arange(n)
        order, known = priority_order(adjacency, key), np.cumsum(np.bincount(part))
        new = best_stretches(self.problem, order, self.balance.limits, known)
        return part if new is None else min(part, new, key=self.standing)

    def reheat(self, part: Ints, heat: float, sweeps: int) -> Ints:
        for strict in False, True:
            new = anneal(self.problem, part, self.balance.limits, heat, sweeps, self.rng, strict)
            if not any(self.standing(new)[:2]):
                break
        return min(new, part, key=self.standing)

    def run(self, fitting: Callable[[], Ints], budget: Budget, depth: int) -> Ints:
        problem, balance = self.problem, self.balance
        plain = problem.values is None and not problem.pinned
        found = []
        for _ in range(1 if plain else _STARTS):
            work = budget.total / (1 if plain else _STARTS)
            per_vertex = work * (1 - _PAIRS_SHARE * (depth > 1)) / (depth * problem.graph.n)
            part = self.split(problem, balance, budget, per_vertex)
            if plain and depth == 1 and not any(self.standing(part)[:2]):
                return part
            part = self.recut(part)
            if any(self.standing(part)[:2]) and problem.pinned:
                part = self.reheat(part, _HEATS[-1], _COOLING)
            if any(self.standing(part)[:2]):
                packed = pack(problem, balance, np.argsort(part, kind="stable"))
                part = self.recut(fitting() if packed is None else packed)
            for r in range(1 if plain else _ROUNDS):
                part = self.reheat(part, _HEATS[r % len(_HEATS)], 30 if plain else _COOLING)
                part = self.recut(self.move_boundaries(part, budget, _PAIRS_SHARE * work))
            found.append(part)
        return min(found, key=self.standing)


def refined_partition(
    graph: Graph,
    *,
    balance: Balance,
    objective: str = "cut",
    capacity: float | None = None,
    groups: Groups = (),
    pins: Mapping[int, int] | None = None,
    effort: float = 1.0,
    gamma: float = 0.5,
    seed: int = 1,
    threads: int = 1,
) -> Ints:
    """Recursive bisection from spectral and multilevel starts, refined by minimum cuts and FM."""
    problem, cluster = pose(graph, objective, np.inf, groups, pins or {})
    balance, fitting = settle(problem, balance, capacity)
    if balance.parts == 1:
        return np.zeros(graph.n, np.int32)
    order, depth = rough_order(problem.graph, gamma, threads), math.ceil(math.log2(balance.parts))
    local = problem.select(order)
    sweeps = _SWEEPS * max(effort, LEAST_EFFORT) * depth * (_VOL if problem.values else 1)
    with budget_for(problem.graph, sweeps, f"lowering the {objective}") as budget:
        search = _Search(local, balance, effort, seed)
        part = search.run(lambda: fitting()[order], budget, depth)
    return part[inverse(order)][cluster]
