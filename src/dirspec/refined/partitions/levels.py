"""Many bisections, side by side: a level of the recursion, or every other pair of parts.

The vertices of the problem, and of each piece of it, are numbered topologically.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Balance, Bounds
from dirspec.partitioning.recursion import Piece, split_recursively
from dirspec.refined.budget import Budget
from dirspec.refined.partitions.acyclic_bisection import BisectionSearch, ProvingSearch
from dirspec.refined.problems.problem import Problem
from dirspec.support.arrays import Floats, Ints, Mask
from dirspec.support.threads import Result

Random = np.random.Generator

_AGREEING_STARTS = 3  # that must find the same cut, to end a search early
_BY_CHANCE = 120  # Small graphs need 120 / n more agreeing starts, since starts agree by chance.
_WIDE_BOUNDS = 1.5  # If any sizes will do, there are more minima: so much more effort is spent.
_PATIENCE = 4  # moves in a row that fail to improve a boundary, and end its search


def _as_cuts(problem: Problem) -> tuple[Graph, Graph]:
    """Make the graph whose edge cuts are the objective, and one to guide a first bisection."""
    return problem.values.as_cuts(problem.graph) if problem.values else (problem.graph,) * 2


def _with_keys_for_nets(graph: Graph, key: Ints) -> Floats:
    """Extend a sort key to the vertices that stand for nets: just outside their members' keys."""
    n = len(key)
    tail = graph.tail
    head = graph.head
    if n == graph.n:
        return np.asarray(key, np.float64)
    full = np.append(key, np.where(np.diff(graph.adjacency.in_start)[n:] > 0, -np.inf, np.inf))
    opening, closing = (tail >= n) & (head < n), (tail < n) & (head >= n)
    np.minimum.at(full, tail[opening], key[head[opening]] - 0.25)
    np.maximum.at(full, head[closing], key[tail[closing]] + 0.25)
    return np.asarray(full, np.float64)


def _by_label(problem: Problem, members: Ints, label: Ints) -> Iterator[tuple[Ints, Problem]]:
    """Yield each label's vertices with their subproblem. Halving keeps the time near linear."""
    lower = label <= (label.min() + label.max()) // 2
    if lower.all():
        yield members, problem
        return
    for side in lower, ~lower:
        yield from _by_label(problem.subgraph(np.flatnonzero(side)), members[side], label[side])


@dataclass
class LevelSearch:
    """Makes and improves a partition of many parts, by independent searches on its pieces.

    A piece gets `steps` for each of its vertices, and its own random numbers.
    """

    problem: Problem
    balance: Balance
    budget: Budget
    effort: float
    rng: Random

    def _on_each(
        self,
        move: Callable[[Piece[Problem], Budget, Random], Result],
        steps: float,
        pieces: list[Piece[Problem]],
    ) -> list[Result]:
        threads = max(self.budget.threads // len(pieces), 1)

        def run(task: tuple[Piece[Problem], Random]) -> Result:
            piece, rng = task
            budget = self.budget.separate(steps * len(piece.members), piece.content.graph)
            return move(piece, replace(budget, threads=threads), rng)

        typical = self.budget.separate(0, pieces[0].content.graph)
        return typical.map(run, zip(pieces, self.rng.spawn(len(pieces)), strict=True))

    def _bisect(self, piece: Piece[Problem], budget: Budget, rng: Random) -> Mask | None:
        graph, guide = _as_cuts(piece.content)
        n = len(piece.members)
        bounds = self.balance.select(piece.parts).bounds(piece.content.graph)
        order = np.argsort(_with_keys_for_nets(graph, np.arange(n)), kind="stable").astype(np.int32)
        extra = 1 + _WIDE_BOUNDS * (bounds.high - bounds.low) / (graph.vertex_weight.sum() or 1)
        agreeing = round((_AGREEING_STARTS + _BY_CHANCE / n) * max(self.effort, 1) * extra)
        further = budget.separate(budget.total * extra, graph)
        whole = self.problem
        plain = self.balance.parts == 2 and not (whole.values or whole.pinned or whole.parameters)
        search = (ProvingSearch if plain else BisectionSearch)(graph, bounds, further, rng, guide)
        one_of_many = self.balance.parts > 2 and self.effort <= 1 and not whole.values
        if one_of_many and (first := search.by_consensus(order)) is not None:
            return first[:n]
        return search.run(order, agreeing, inherited=n < self.problem.graph.n)[:n]

    def split(self, steps: float) -> Ints:
        """Partition by recursive bisection, and spend so many steps on each level."""
        whole = Piece(np.arange(self.problem.graph.n), self.problem, slice(0, self.balance.parts))
        return split_recursively(whole, partial(self._on_each, self._bisect, steps), by_level=True)

    def _move_boundary(self, part: Ints, pair: Piece[Problem], budget: Budget, rng: Random) -> None:
        members, problem, parts = pair
        graph, _ = _as_cuts(pair.content)
        first_limit, second_limit = self.balance.limits[parts].tolist()
        bounds = Bounds(max(float(graph.vertex_weight.sum()) - second_limit, 0.0), first_limit)
        search = BisectionSearch(graph, bounds, budget.separate(budget.total, graph), rng)
        old = _with_keys_for_nets(graph, part[members] - parts.start) < 0.5
        new = parts.start + ~search.polish(old, _PATIENCE)[: len(members)]
        excess = problem.excess_parameters(self.balance.parameter_limits, new)
        if np.ptp(new) and not excess and (np.clip(new, problem.low, problem.high) == new).all():
            part[members] = new

    def move_boundaries(self, part: Ints, steps: float) -> Ints:
        """Improve the boundary between each part and the next, with all the slack that is left."""
        part = part.copy()
        for shift in range(min(self.balance.parts - 1, 2)):
            found = _by_label(self.problem, np.arange(len(part)), (part + shift) // 2)
            pairs = [
                Piece(members, pair, slice(part[members].min(), part[members].max() + 1))
                for members, pair in found
                if np.ptp(part[members])
            ]
            if pairs:
                self._on_each(partial(self._move_boundary, part), steps / 3, pairs)
        return part
