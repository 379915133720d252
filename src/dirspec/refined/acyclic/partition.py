"""`refined-acyc`: acyclic partitions that keep the balance bound."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from dirspec.graph.components import components
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.ordering.spectral import rough_order
from dirspec.partitioning.balance import Balance, Bounds, standing
from dirspec.refined.acyclic.bisection import AMPLE, BisectionSearch
from dirspec.refined.acyclic.stretches import best_stretches
from dirspec.refined.effort import LEAST_EFFORT, Budget, budget_for
from dirspec.refined.parts.annealing import anneal
from dirspec.refined.parts.packing import pack, settle
from dirspec.refined.parts.problem import Groups, Problem, pose
from dirspec.support.arrays import Floats, Ints, Mask, inverse
from dirspec.support.threads import Result

Random = np.random.Generator

_SWEEPS = 2400  # the work on one bisection at effort 1: twice as much gains under 1%
_WIDE = 1.5  # how much more it is, and how many more starts must agree, if any sizes will do
_CONFIRMATIONS = 3  # starts that must agree on a cut to end the search early
_SHARED = 15_000  # vertices and edges from which the levels of the recursion share one budget
_LEVELS = 1.6  # bisections' worth of work that they share at least
_LARGE = 3000  # vertices in a part, from which only flows still gain: single moves are too small
_TWINS = 100_000  # from which a bisection is two searches, for two threads
_PAIRS_SHARE = 0.25  # of the work, for neighbouring parts once all are made
_GUIDING = 6  # the spectral start goes down to a sixth of the graph; flows do the rest


class _Plan(NamedTuple):
    """How thoroughly a problem is searched."""

    work: float  # over that of plain cuts
    starts: int
    heats: tuple[float, ...]  # one round of annealing and flows for each, in mean weights of a net
    cooling: int  # sweeps of each annealing


# Flows nearly settle a cut. They see the volume and the pins only in part, so annealing must help.
_PLAIN = _Plan(1, 1, (0.3,), 30)
_THOROUGH = _Plan(6, 3, (0.3, 0.6, 1.0), 1000)


class _Piece(NamedTuple):
    """Some vertices, and the consecutive parts that they are to fill."""

    members: Ints
    problem: Problem
    parts: slice


def _extended(graph: Graph, key: Ints) -> Floats:
    """Keys also for the vertices of nets: just before their first pin, or after their last."""
    n, tail, head = len(key), graph.tail, graph.head
    full = np.append(key, np.where(np.diff(graph.adjacency.in_start)[n:] > 0, -np.inf, np.inf))
    opening, closing = (tail >= n) & (head < n), (tail < n) & (head >= n)
    np.minimum.at(full, tail[opening], key[head[opening]] - 0.25)
    np.maximum.at(full, head[closing], key[tail[closing]] + 0.25)
    return np.asarray(full, np.float64)


def _pieces(problem: Problem, members: Ints, label: Ints) -> Iterator[tuple[Ints, Problem]]:
    """The members and the problem of each label. Halving keeps the time near linear."""
    low, high = label.min(), label.max()
    if low == high:
        yield members, problem
    for side in (label <= (low + high) // 2, label > (low + high) // 2) if low < high else ():
        yield from _pieces(problem.select(np.flatnonzero(side)), members[side], label[side])


class _Search:
    """The vertices of the problem, and of each piece of it, are numbered topologically."""

    def __init__(
        self, problem: Problem, balance: Balance, budget: Budget, effort: float, seed: int
    ) -> None:
        self.problem, self.balance, self.budget = problem, balance, budget
        self.rng, self.standing = np.random.default_rng(seed), partial(problem.standing, balance)
        self.confirmations = _CONFIRMATIONS * max(effort, 1)

    def on_each(
        self, move: Callable[[_Piece, Budget, Random], Result], pieces: list[_Piece], work: float
    ) -> list[Result]:
        """Independent moves, with `work` for each vertex."""
        typical = self.budget.apart(0, pieces[0].problem.graph)
        threads = max(self.budget.threads // len(pieces), 1)

        def run(task: tuple[_Piece, Random]) -> Result:
            piece, rng = task
            budget = self.budget.apart(work * len(piece.members), piece.problem.graph)
            return move(piece, replace(budget, threads=threads), rng)

        return typical.map(run, zip(pieces, self.rng.spawn(len(pieces)), strict=True))

    def bisect(self, piece: _Piece, budget: Budget, rng: Random) -> list[_Piece]:
        members, problem, parts = piece
        bounds, n = self.balance.select(parts).bounds(problem.graph), len(members)
        graph, guide = (
            problem.values.as_cuts(problem.graph) if problem.values else (problem.graph,) * 2
        )
        order = np.argsort(_extended(graph, np.arange(n)), kind="stable").astype(np.int32)
        thorough = 1 + _WIDE * (bounds.high - bounds.low) / (problem.graph.vertex_weight.sum() or 1)
        rngs = rng.spawn(2) if graph.n + graph.m > _TWINS else [rng]

        def search(twin: int) -> Mask:
            own = budget.apart(budget.total * thorough / len(rngs), graph)
            moves = BisectionSearch(graph, bounds, own, rngs[twin], guide)
            return moves.run(order, self.confirmations * thorough, from_order=twin == 0)

        first = min(budget.map(search, range(len(rngs))), key=partial(standing, graph, bounds))[:n]
        middle = (parts.start + parts.stop) // 2
        halves = (first, slice(parts.start, middle)), (~first, slice(middle, parts.stop))
        return [
            _Piece(
                members[side],
                problem.select(np.flatnonzero(side)) if own.stop - own.start > 1 else problem,
                own,
            )
            for side, own in halves
        ]

    def split(self, work: float) -> Ints:
        """Recursive bisection, one level at a time."""
        n = self.problem.graph.n
        part = np.zeros(n, np.int32)
        pieces = [_Piece(np.arange(n), self.problem, slice(0, self.balance.parts))]
        while pieces:
            pieces = [half for both in self.on_each(self.bisect, pieces, work) for half in both]
            for piece in pieces:
                part[piece.members] = piece.parts.start
            pieces = [p for p in pieces if min(p.parts.stop - p.parts.start, len(p.members)) > 1]
        return part

    def move_boundary(self, part: Ints, pair: _Piece, budget: Budget, rng: Random) -> None:
        """Between a part and the next, with all the slack that is left."""
        (members, problem, parts), lower = pair, pair.parts.start
        limits = self.balance.limits[parts]
        bounds = Bounds(
            max(float(problem.graph.vertex_weight.sum() - limits[1]), 0.0), float(limits[0])
        )
        graph = problem.values.as_cuts(problem.graph)[0] if problem.values else problem.graph
        search = BisectionSearch(graph, bounds, budget.apart(budget.total, graph), rng)
        first = search.polish(_extended(graph, part[members] - lower) < 0.5, patience=4)[
            : len(members)
        ]
        new = lower + ~first
        if (
            first.any()
            and not first.all()
            and (np.clip(new, problem.low, problem.high) == new).all()
        ):
            part[members] = new

    def move_boundaries(self, part: Ints, work: float) -> Ints:
        part = part.copy()
        for shift in range(min(self.balance.parts - 1, 2)):
            pairs = []
            for members, pair in _pieces(self.problem, np.arange(len(part)), (part + shift) // 2):
                if np.ptp(part[members]):
                    lower = int(part[members].min())
                    pairs.append(_Piece(members, pair, slice(lower, lower + 2)))
            if pairs:
                self.on_each(partial(self.move_boundary, part), pairs, work / 2)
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

    def is_valid(self, part: Ints) -> bool:
        return not any(self.standing(part)[:2])

    def start(self, plan: _Plan, fitting: Callable[[], Ints]) -> Ints:
        problem, depth = self.problem, math.ceil(math.log2(self.balance.parts))
        work = self.budget.total / plan.starts / problem.graph.n
        part = self.split(work * (1 - _PAIRS_SHARE * (depth > 1)) / depth)
        if plan is _PLAIN and depth == 1 and self.is_valid(part):
            return part
        part = part if plan is _PLAIN and self.is_valid(part) else self.recut(part)
        if problem.pinned and not self.is_valid(part):
            part = self.reheat(part, max(plan.heats), plan.cooling)
        if not self.is_valid(part):  # vertex weights can defeat the bisections
            packed = pack(problem, self.balance, np.argsort(part, kind="stable"))
            part = self.recut(fitting() if packed is None else packed)
        if plan is _PLAIN and problem.graph.n > _LARGE * self.balance.parts:
            return self.move_boundaries(part, _PAIRS_SHARE * work)
        for heat in plan.heats:
            part = self.reheat(part, heat, plan.cooling)
            part = self.recut(self.move_boundaries(part, _PAIRS_SHARE * work))
        return part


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
    plan = _THOROUGH if problem.values or problem.pinned else _PLAIN
    whole, depth = problem.graph, math.ceil(math.log2(balance.parts))
    levels = max(1 + (depth - 1) / (1 + (whole.n + whole.m) / _SHARED), min(depth, _LEVELS))
    sweeps = _SWEEPS * max(effort, LEAST_EFFORT) * plan.work * levels
    with budget_for(whole, sweeps, f"lowering the {objective}", threads) as budget:
        if budget.total / depth >= 2 * AMPLE * budget.size:
            order = rough_order(whole, gamma, threads, whole.n // _GUIDING)
        else:  # it would cost as much as a level of the search, which starts elsewhere
            order = priority_order(whole.adjacency, inverse(components(whole).vertices))
        search = _Search(problem.select(order), balance, budget, effort, seed)
        found = [search.start(plan, lambda: fitting()[order]) for _ in range(plan.starts)]
    return min(found, key=search.standing)[inverse(order)][cluster]
