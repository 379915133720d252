"""Two parts with a low conductance, which wants a small cut between sides of equal volume.

A side's volume is the sum of its degrees. The starts are least cuts that balance the volume, more
or less tightly. Each is improved by the best prefix of orders near it, and by annealing.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from dirspec.graph.components import distances
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.partitioning.balance import Balance, Bounds
from dirspec.partitioning.kway import prefix, sides
from dirspec.partitioning.spectral import eigenvector
from dirspec.refined import tuning
from dirspec.refined.budget import Budget, budget_for
from dirspec.refined.moves.multilevel.bisection import bisect
from dirspec.refined.moves.multilevel.links import links_of
from dirspec.refined.moves.ratio_annealing import Sides, anneal_ratio
from dirspec.refined.orders.cuts import CutSearch
from dirspec.refined.partitions.acyclic_bisection import BisectionSearch
from dirspec.refined.problems.problem import Problem
from dirspec.refined.tuning import Cost, Until
from dirspec.support.arrays import Floats, Ints, Mask, inverse, sums
from dirspec.support.errors import InputError

_IMBALANCES = 0.02, 0.3, 0.1, 0.55  # of the volume, for the starts
_WORK_SHARES = 0.0, 0.6  # in what a start balances: the work must keep its bounds as well
_COOLING = 40  # sweeps of one annealing
_HEATS = 0.25, 0.6, 0.1  # in mean edge weights, by turns
_FROZEN = 1e-3
_MOST_TRIES = 16  # of multilevel bisection, for one start in a graph that may have cycles
_ELITE = 3  # starts that are improved at length


class ConductanceSearch:
    """Finds a bisection of one problem. `volume` also counts the edges within each group."""

    def __init__(
        self, problem: Problem, balance: Balance, volume: Floats, budget: Budget, seed: int
    ) -> None:
        graph = problem.graph
        self.problem = problem
        self.balance = balance
        self.graph = graph
        self.volume = volume
        self.budget = budget
        self.rng = np.random.default_rng(seed)
        self.bounds = balance.bounds(graph)
        self.acyclic = problem.penalty == np.inf
        weights = (graph.weight, graph.weight[graph.by_head])
        movable = problem.low < problem.high.clip(max=1)
        self.sides = Sides(
            graph.adjacency, *weights, graph.vertex_weight, volume, movable, self.acyclic
        )

    def ratio(self, first: Mask) -> float:
        """The cut over the lighter side's volume; infinite if the bisection is not allowed."""
        if not self.problem.allows(self.balance, sides(first)):
            return math.inf
        cut = self.graph.weight[first[self.graph.tail] != first[self.graph.head]].sum()
        return float(cut / min(self.volume[first].sum(), self.volume[~first].sum())) if cut else 0.0

    def sort(self, key: Floats) -> Ints:
        """An order by the key, as far as the edges and the pins allow."""
        self.budget.spend(sweeps=Cost.SORT)
        rank = inverse(np.lexsort((key, self.problem.low + self.problem.high.clip(max=1))))
        backwards = bool(self.rng.integers(2))
        return priority_order(self.problem.precedence.adjacency, rank, backwards=backwards)

    def best_prefix(self, order: Ints) -> Mask:
        graph = self.graph
        position = inverse(order)
        ends = np.sort([position[graph.tail], position[graph.head]], axis=0)
        cuts = np.cumsum(
            sums(ends[0], graph.weight, graph.n) - sums(ends[1], graph.weight, graph.n)
        )
        work, volume = (np.cumsum(amount[order]) for amount in (graph.vertex_weight, self.volume))
        ratios = cuts / np.maximum(np.minimum(volume, volume[-1] - volume), 1e-300 + cuts / 2)
        fits = (self.bounds.low <= work) & (work <= self.bounds.high)
        self.budget.spend(sweeps=Cost.SORT)
        return prefix(order, int(np.where(fits, ratios, np.inf)[:-1].argmin()) + 1)

    def reorder(self, first: Mask) -> Mask:
        """Sort the vertices near the cut again, and return the prefix of least conductance."""
        graph = self.graph
        size = int(first.sum())
        crossing = first[graph.tail] != first[graph.head]
        away = distances(graph, np.union1d(graph.tail[crossing], graph.head[crossing]))
        order = self.sort(np.where(first, -1, 1) * (away + self.rng.uniform(0.01, 1, graph.n)))
        if self.acyclic:
            reach = graph.n / 2 * 0.05 ** self.rng.random(2)
            walls = np.clip([size - int(reach[0]) - 1, size + int(reach[1]) + 1], 0, graph.n)
            flows = CutSearch(replace(graph, vertex_weight=self.volume), self.budget, self.rng)
            order = flows.descend(order, walls, np.ptp(walls) / 8)
        return self.best_prefix(order)

    def anneal(self, first: Mask, heat: float) -> Mask:
        ratio = self.ratio(first)
        if not 0 < ratio < math.inf:
            return first
        cooling = np.append(np.geomspace(heat, heat / 10, _COOLING), [_FROZEN] * 3)
        temperatures = cooling * self.graph.weight.mean()
        first = first.copy()
        anneal_ratio(
            self.sides, first, self.bounds, ratio, temperatures, int(self.rng.integers(2**27))
        )
        self.budget.spend(sweeps=len(cooling))
        return first

    def improve(self, first: Mask, turn: int) -> Mask:
        moved = min(self.reorder(first), first, key=self.ratio)
        return min(self.anneal(moved, _HEATS[turn % len(_HEATS)]), moved, key=self.ratio)

    def balancing(self, order: Ints, work_share: float, imbalance: float, budget: Budget) -> Mask:
        """Find a small cut whose sides are balanced in a mixture of volume and work."""
        work = self.graph.vertex_weight
        mixture = (1 - work_share) * self.volume / self.volume.sum() + work_share * work / (
            work.sum() or 1
        )
        graph = replace(self.graph, vertex_weight=mixture)
        half = mixture.sum() / 2
        bounds = Bounds(half * (1 - imbalance), half * (1 + imbalance))
        if self.acyclic:
            return BisectionSearch(graph, bounds, budget, self.rng).run(order, 3)
        links = links_of(graph)
        count = int(np.clip(budget.sweeps / Cost.MULTILEVEL_START / 2, 1, _MOST_TRIES))
        budget.spend(sweeps=2 * count * Cost.MULTILEVEL_START)
        tries = (
            bisect(links, bounds, self.rng, bisect(links, bounds, self.rng)) for _ in range(count)
        )
        return min(tries, key=self.ratio)

    def starts(self) -> Iterator[Mask]:
        self.budget.spend(sweeps=Cost.FIEDLER_VECTOR)
        fiedler = eigenvector(self.graph, 0.0, tolerance=1e-3)
        orders = [self.sort(key) for key in (fiedler, -fiedler)]
        yield from map(self.best_prefix, orders)
        aims = list(product(_WORK_SHARES, _IMBALANCES))
        starting = self.budget.share(Until.CONDUCTANCE_STARTS)
        for done, aim in enumerate(aims):
            if starting.left > 0:
                yield self.balancing(orders[done % 2], *aim, starting.share(1 / (len(aims) - done)))

    def run(self, allowed: Mask) -> Mask:
        """The best bisection that is found, which is at least as good as the `allowed` one."""
        if not self.ratio(allowed):
            return allowed
        found = [self.improve(first, 0) for first in (allowed, *self.starts())]
        elite = sorted(found, key=self.ratio)[:_ELITE]
        for turn in range(tuning.MOST_CONDUCTANCE_TURNS):
            if self.budget.used < 1:
                elite[turn % _ELITE] = self.improve(elite[turn % _ELITE], turn // _ELITE)
        return min(elite, key=self.ratio)


def lower_conductance(
    whole: Graph,
    problem: Problem,
    cluster: Ints,
    balance: Balance,
    part: Ints,
    effort: float,
    seed: int,
) -> Ints:
    """Improve a partition of the problem, whose vertex `cluster[v]` holds v of the whole graph."""
    graph = problem.graph
    volume = sums(cluster[np.append(whole.tail, whole.head)], np.tile(whole.weight, 2), graph.n)
    with budget_for(graph, tuning.conductance_steps(graph, effort), "lowering con") as budget:
        first = ConductanceSearch(problem, balance, volume, budget, seed).run(part == 0)
    free = not problem.pinned and not np.ptp(balance.limits) and problem.parameters is None
    return sides(~first if free and graph.surplus[first].sum() < 0 else first)  # edges forwards


def require_two_parts(objective: str, balance: Balance) -> None:
    if objective == "con" and balance.parts != 2:
        raise InputError(f"the objective con is for two parts, not {balance.parts}")
