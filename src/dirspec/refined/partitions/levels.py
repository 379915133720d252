"""Many bisections, side by side: a level of the recursion, or sets of consecutive parts.

The vertices of the problem, and of each piece of it, are numbered topologically.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Balance, Bounds
from dirspec.partitioning.kway import sides
from dirspec.partitioning.recursion import Piece, split_recursively
from dirspec.refined.budget import Budget
from dirspec.refined.partitions.acyclic_bisection import BisectionSearch
from dirspec.refined.partitions.proving import ProvingSearch
from dirspec.refined.problems.problem import Problem, Score
from dirspec.refined.tuning import Cost
from dirspec.support.arrays import Floats, Ints, Mask
from dirspec.support.threads import Result

_AGREEING_STARTS = 4  # that must find the same cut, to end a search early
_BY_CHANCE = 120  # Small graphs need 120 / n more agreeing starts, since starts agree by chance.
_WIDE_BOUNDS = 1.5  # If any sizes will do, there are more minima: so much more effort is spent.
_TRACES = 1e-7  # of all work, for all idle vertices together
_PATIENCE = 2  # moves in a row that fail to improve a boundary, and end its search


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


def _with_real_sides(graph: Graph, n: int, bounds: Bounds) -> tuple[Graph, Bounds]:
    """Keep a side from holding only vertices that stand for nets, which follow the first `n`.

    Bounds that allow a side without work would allow that. So each idle vertex gets a trace of it.
    """
    idle = np.flatnonzero(graph.vertex_weight[:n] == 0)
    if graph.n == n or not len(idle):
        return graph, bounds
    traces = _TRACES * (graph.vertex_weight.sum() or 1)
    trace = traces / len(idle)
    work = graph.vertex_weight.copy()
    work[idle] = trace
    high = min(bounds.high + traces, work.sum() - trace / 2)
    low = max(bounds.low, trace / 2)
    return replace(graph, vertex_weight=work), Bounds(float(low), float(high))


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

    Each piece has its own random numbers, so the result does not depend on the threads.
    Where a method takes `steps`, they are for each vertex.
    """

    problem: Problem
    balance: Balance
    budget: Budget
    effort: float
    rng: np.random.Generator
    inherited: bool = False  # the problem is a piece of a larger one, and has its numbering
    meshlike: int = 0  # the vertices of all pieces so far that were bisected as quickly as a mesh

    def score(self, part: Ints) -> Score:
        return self.problem.score(self.balance, part)

    def steps_of(self, sweeps: float) -> float:
        """Convert sweeps over the graph into steps for each of its vertices."""
        return sweeps * self.budget.sweep / self.problem.graph.n

    def _inner(self, piece: Piece[Problem], rng: np.random.Generator, threads: int) -> Self:
        """Make the search for one piece, which numbers its parts from 0."""
        _, problem, parts = piece
        problem = problem._replace(low=problem.low - parts.start, high=problem.high - parts.start)
        budget = replace(self.budget.separate(0, problem.graph), threads=threads)
        return type(self)(problem, self.balance.select(parts), budget, self.effort, rng, True)

    def _on_each(
        self, move: Callable[["LevelSearch", Piece[Problem]], Result], pieces: list[Piece[Problem]]
    ) -> list[Result]:
        """Call `move` with each piece and a search of its own, and count all of their steps."""
        if not pieces:
            return []
        threads = max(self.budget.threads // len(pieces), 1)
        tasks = [
            (self._inner(piece, rng, threads), piece)
            for piece, rng in zip(pieces, self.rng.spawn(len(pieces)), strict=True)
        ]
        typical = self.budget.separate(0, pieces[0].content.graph)
        results = typical.map(lambda task: move(*task), tasks)
        self.budget.spent += sum(search.budget.spent for search, _ in tasks)
        self.meshlike += sum(search.meshlike for search, _ in tasks)
        return results

    def bisect(self, bounds: Bounds, steps: float, proving: bool = False) -> Mask:
        """Find the first side of a bisection. With `proving`, also bound its cut from below."""
        graph, guide = _as_cuts(self.problem)
        n = self.problem.graph.n
        graph, bounds = _with_real_sides(graph, n, bounds)
        order = np.argsort(_with_keys_for_nets(graph, np.arange(n)), kind="stable").astype(np.int32)
        extra = 1 + _WIDE_BOUNDS * (bounds.high - bounds.low) / (graph.vertex_weight.sum() or 1)
        agreeing = round((_AGREEING_STARTS + _BY_CHANCE / n) * max(self.effort, 1) ** 0.5 * extra)
        budget = self.budget.separate(steps * n * extra, graph)
        kind = ProvingSearch if proving else BisectionSearch
        search = kind(graph, bounds, budget, self.rng, guide)
        first = None
        if self.effort <= 1 and (self.inherited or self.balance.parts > 2) and graph.n == n:
            first = search.by_consensus(order)
        if first is None:
            first = search.run(order, agreeing, self.inherited)
        else:
            self.meshlike += n
        self.budget.spent += budget.spent
        return first[:n]

    def split(self, steps: float) -> Ints:
        """Partition by recursive bisection, and spend so many steps on each level."""

        def halve(search: LevelSearch, piece: Piece[Problem]) -> Mask | None:
            search.inherited = self.inherited or piece is not whole
            return search.bisect(search.balance.bounds(piece.content.graph), steps)

        whole = Piece(np.arange(self.problem.graph.n), self.problem, slice(0, self.balance.parts))
        return split_recursively(whole, partial(self._on_each, halve), by_level=True)

    def on_sets(self, part: Ints, ends: Ints, move: "Move") -> Ints:
        """Apply a move to each set of consecutive parts between two `ends`. Keep what is no worse.

        The edges that leave a set stay cut, so each set is a problem of its own.
        """
        label = np.searchsorted(ends, part, "right") - 1
        pieces = []
        for members, problem in _by_label(self.problem, np.arange(len(part)), label):
            start, stop = ends[label[members[0]] :][:2].tolist()
            if min(stop - start, len(members)) > 1:
                pieces.append(Piece(members, problem, slice(start, stop)))
        self.budget.spend(sweeps=Cost.SPLITTING)
        part = part.copy()

        def improve(search: LevelSearch, piece: Piece[Problem]) -> None:
            old = part[piece.members] - piece.parts.start
            best = min(move(search, old), old, key=search.score)
            part[piece.members] = best + piece.parts.start

        self._on_each(improve, pieces)
        return part

    def _move_boundary(self, part: Ints, steps: float) -> Ints:
        """Polish a partition into two parts, with all the slack that their limits leave."""
        graph, guide = _as_cuts(self.problem)
        first_limit, second_limit = self.balance.limits.tolist()
        bounds = Bounds(max(float(graph.vertex_weight.sum()) - second_limit, 0.0), first_limit)
        budget = self.budget.separate(steps * len(part), graph)
        search = BisectionSearch(graph, bounds, budget, self.rng, guide)
        first = search.polish(_with_keys_for_nets(graph, part) < 0.5, _PATIENCE)
        self.budget.spent += budget.spent
        return sides(first[: len(part)])

    def move_boundaries(self, part: Ints, steps: float) -> Ints:
        """Improve the boundary between each part and the next."""
        parts = self.balance.parts
        for shift in range(min(parts - 1, 2)):
            ends = set_ends(parts, 2, shift)
            part = self.on_sets(part, ends, partial(LevelSearch._move_boundary, steps=steps / 2))
        return part


Move = Callable[[LevelSearch, Ints], Ints]  # from one partition of a search's problem to another


def set_ends(parts: int, size: int, shift: int) -> Ints:
    """Divide the parts into consecutive sets of this size, after a first set of `shift` parts."""
    return np.union1d(np.arange(shift, parts, size), [0, parts])
