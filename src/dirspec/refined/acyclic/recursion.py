"""Many bisections, side by side: a level of the recursion, or every other pair of parts.

The vertices of the problem, and of each piece of it, are numbered topologically.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Balance, Bounds, standing
from dirspec.refined.acyclic.bisection import BisectionSearch
from dirspec.refined.effort import Budget
from dirspec.refined.parts.problem import Problem
from dirspec.support.arrays import Floats, Ints, Mask
from dirspec.support.threads import Result

Random = np.random.Generator

_CONFIRMATIONS = 3  # starts that must agree on a cut to end a search early
_TINY = 120  # over the vertices, so many more: in a tiny graph, starts agree by chance
_WIDE = 1.5  # so much more work, and agreement, if any sizes will do: there are more minima then
_PATIENCE = 4  # moves in a row that fail to improve a boundary, and end its search
_TWINS = 100_000  # vertices and edges from which a bisection is two searches, for two threads


class _Piece(NamedTuple):
    """Some vertices, and the consecutive parts that they fill."""

    members: Ints
    problem: Problem
    parts: slice

    def as_cuts(self) -> tuple[Graph, Graph]:
        """The graph whose cuts are the costs, and the one that guides a first bisection."""
        graph, values = self.problem.graph, self.problem.values
        return values.as_cuts(graph) if values else (graph, graph)


def _extended(graph: Graph, key: Ints) -> Floats:
    """Keys also for the vertices of nets: just before their first pin, or after their last."""
    n, tail, head = len(key), graph.tail, graph.head
    if n == graph.n:
        return np.asarray(key, np.float64)
    full = np.append(key, np.where(np.diff(graph.adjacency.in_start)[n:] > 0, -np.inf, np.inf))
    opening, closing = (tail >= n) & (head < n), (tail < n) & (head >= n)
    np.minimum.at(full, tail[opening], key[head[opening]] - 0.25)
    np.maximum.at(full, head[closing], key[tail[closing]] + 0.25)
    return np.asarray(full, np.float64)


def _by_label(problem: Problem, members: Ints, label: Ints) -> Iterator[tuple[Ints, Problem]]:
    """The members and the problem of each label. Halving keeps the time near linear."""
    lower = label <= (label.min() + label.max()) // 2
    if lower.all():
        yield members, problem
        return
    for side in lower, ~lower:
        yield from _by_label(problem.select(np.flatnonzero(side)), members[side], label[side])


@dataclass
class Recursion:
    """Its methods take the `work` for each vertex."""

    problem: Problem
    balance: Balance
    budget: Budget
    effort: float
    rng: Random

    def _on_each(
        self, move: Callable[[_Piece, Budget, Random], Result], pieces: list[_Piece], work: float
    ) -> list[Result]:
        threads = max(self.budget.threads // len(pieces), 1)

        def run(task: tuple[_Piece, Random]) -> Result:
            piece, rng = task
            budget = self.budget.apart(work * len(piece.members), piece.problem.graph)
            return move(piece, replace(budget, threads=threads), rng)

        typical = self.budget.apart(0, pieces[0].problem.graph)
        return typical.map(run, zip(pieces, self.rng.spawn(len(pieces)), strict=True))

    def _bisect(self, piece: _Piece, budget: Budget, rng: Random) -> Mask:
        (graph, guide), n = piece.as_cuts(), len(piece.members)
        bounds = self.balance.select(piece.parts).bounds(piece.problem.graph)
        order = np.argsort(_extended(graph, np.arange(n)), kind="stable").astype(np.int32)
        care = 1 + _WIDE * (bounds.high - bounds.low) / (graph.vertex_weight.sum() or 1)
        confirmations = round((_CONFIRMATIONS + _TINY / n) * max(self.effort, 1) * care)
        rngs = rng.spawn(2) if graph.n + graph.m > _TWINS else [rng]

        def search(twin: int) -> Mask:
            own = budget.apart(budget.total * care / len(rngs), graph)
            moves = BisectionSearch(graph, bounds, own, rngs[twin], guide)
            return moves.run(order, confirmations, from_order=twin == 0)

        return min(budget.map(search, range(len(rngs))), key=partial(standing, graph, bounds))[:n]

    def _halve(self, part: Ints, piece: _Piece, budget: Budget, rng: Random) -> list[_Piece]:
        """Give each side the first of its parts. Returns the sides that need more."""
        first, (start, stop) = (
            self._bisect(piece, budget, rng),
            (piece.parts.start, piece.parts.stop),
        )
        middle = (start + stop) // 2
        part[piece.members[~first]] = middle
        return [
            _Piece(
                piece.members[side], piece.problem.select(np.flatnonzero(side)), slice(low, high)
            )
            for side, low, high in [(first, start, middle), (~first, middle, stop)]
            if min(high - low, side.sum()) > 1
        ]

    def split(self, work: float) -> Ints:
        """Recursive bisection, with this work on each level."""
        part = np.zeros(self.problem.graph.n, np.int32)
        pieces = [_Piece(np.arange(len(part)), self.problem, slice(0, self.balance.parts))]
        while pieces:
            halved = self._on_each(partial(self._halve, part), pieces, work)
            pieces = [piece for sides in halved for piece in sides]
        return part

    def _move_boundary(self, part: Ints, pair: _Piece, budget: Budget, rng: Random) -> None:
        (members, problem, parts), (graph, _) = pair, pair.as_cuts()
        first_limit, second_limit = self.balance.limits[parts].tolist()
        bounds = Bounds(max(float(graph.vertex_weight.sum()) - second_limit, 0.0), first_limit)
        search = BisectionSearch(graph, bounds, budget.apart(budget.total, graph), rng)
        first = search.polish(_extended(graph, part[members] - parts.start) < 0.5, _PATIENCE)
        new = parts.start + ~first[: len(members)]
        excess = problem.excess_parameters(self.balance.parameter_limits, new)
        if np.ptp(new) and not excess and (np.clip(new, problem.low, problem.high) == new).all():
            part[members] = new

    def move_boundaries(self, part: Ints, work: float) -> Ints:
        """Between each part and the next, with all the slack that is left."""
        part = part.copy()
        for shift in range(min(self.balance.parts - 1, 2)):
            found = _by_label(self.problem, np.arange(len(part)), (part + shift) // 2)
            pairs = [
                _Piece(members, pair, slice(part[members].min(), part[members].max() + 1))
                for members, pair in found
                if np.ptp(part[members])
            ]
            if pairs:
                self._on_each(partial(self._move_boundary, part), pairs, work / 2)
        return part
