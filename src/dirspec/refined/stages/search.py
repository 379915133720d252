"""The objective `bottleneck`: exact where the closed sets are few, and a search elsewhere."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dirspec.graph.toposort import priority_order
from dirspec.refined import tuning
from dirspec.refined.budget import Budget
from dirspec.refined.moves.part_annealing import anneal
from dirspec.refined.problems.problem import Problem
from dirspec.refined.proofs import report_bound
from dirspec.refined.stages.annealing import anneal_stages
from dirspec.refined.stages.closed_sets import closed_sets
from dirspec.refined.stages.pipeline import pipeline_of, slowest, timed
from dirspec.refined.stages.program import best_stages
from dirspec.support.arrays import Floats, Ints, common_unit, inverse, sums

_PLACES = 400  # at which a long order may be cut anew, beside those near its present cuts
_NEAR = np.unique(np.round(1.4 ** np.arange(40)))  # distances from a present cut
_BANDS = 12, 6, 3, 1  # the widest one is used that has few enough sets
_BAND_SETS = 12  # for each piece of the order
_HEATS = 0.3, 0.1, 1.0
_PATIENCE = 9  # rounds in a row without a gain, which end the search


@dataclass
class StageSearch:
    """Keeps the fastest pipeline so far. The vertices are numbered topologically."""

    sized: Problem  # whose nets have the sizes of the values
    transfer_cost: float
    room: Floats  # for the parameters of each stage
    budget: Budget
    rng: np.random.Generator
    best: Ints | None = None
    least: float = math.inf
    volume_is_least: bool = False

    @cached_property
    def problem(self) -> Problem:
        return timed(self.sized, self.transfer_cost)

    def offer(self, part: Ints | None) -> None:
        """Keep a pipeline if it is at least as fast as the best, so that the search can drift."""
        if part is not None:
            time = slowest(self.problem, self.room, part)
            self.budget.spend(sweeps=tuning.Cost.SORT)
            if time <= self.least and time < math.inf:
                self.best, self.least = part, time

    def _pieces(self, order: Ints, part: Ints) -> Ints:
        """For each vertex, its stretch of the order. Stretches are short near the present cuts."""
        n = len(order)
        nets = self.sized.nets
        position = inverse(order)
        step = -(-n // _PLACES)
        last = np.zeros(len(nets.size), np.int32)
        np.maximum.at(last, nets.net, position[nets.vertex])
        live = np.cumsum(sums(position[nets.producer], nets.size, n) - sums(last, nets.size, n))
        rows = np.pad(live, (0, -n % step), constant_values=np.inf).reshape(-1, step)
        lowest = 1 + rows.argmin(axis=1) + step * np.arange(len(rows))
        near = _NEAR[: np.searchsorted(_NEAR, min(step, 1 + n / len(self.room) / 8))]
        cuts = np.add.outer(np.flatnonzero(np.diff(part[order])) + 1, [0, *near, *-near])
        ends = np.unique(np.append(lowest, cuts))
        return np.searchsorted(ends[ends > 0], position, "right").astype(np.int32)

    def recut(self, part: Ints, key: np.ndarray, by_volume: bool = False) -> Ints | None:
        """Place all cuts anew by dynamic programming, near an order that has these parts in turn.

        Within each part, that order follows the key. With `by_volume`, the cuts send as little as
        they can without slowing the best pipeline.
        """
        graph = self.problem.graph
        backwards = bool(self.rng.integers(2))
        key = part * float(graph.n) + inverse(np.argsort(key, kind="stable"))
        piece = self._pieces(priority_order(graph.adjacency, key, backwards=backwards), part)
        coarse = self.sized.contract(piece)
        tried = (
            closed_sets(coarse.graph, _BAND_SETS * coarse.graph.n + 2, band) for band in _BANDS
        )
        sets = next(filter(None, tried))
        self.budget.spend(
            tuning.STEPS_PER_CLOSED_SET * len(sets.work), sweeps=tuning.Cost.RECUTTING
        )
        ceiling = min(slowest(self.problem, self.room, part), 2 * self.least)
        unlimited = Budget(math.inf, self.budget.sweep, self.budget.spend)
        line = pipeline_of(coarse, self.room, self.transfer_cost)
        found, _ = best_stages(
            line, sets, self.least if by_volume else ceiling, unlimited, by_volume
        )
        return None if found is None else found[piece]

    def solve(self, effort: float) -> bool:
        """Try all closed sets, if they are few; and say whether that settled the problem."""
        graph = self.problem.graph
        most = tuning.most_closed_sets(effort, len(self.room))
        sets = closed_sets(graph, most) if graph.n <= tuning.CLOSED_SETS_UP_TO else None
        if not sets:
            return False
        budget = self.budget.separate(tuning.exact_steps(effort), graph)
        line = pipeline_of(self.sized, self.room, self.transfer_cost)
        part, finished = best_stages(line, sets, self.least, budget)
        self.offer(part)
        if finished and self.best is not None:
            leanest, self.volume_is_least = best_stages(line, sets, self.least, budget, True)
            self.offer_as_fast(leanest)
        return finished

    def offer_as_fast(self, part: Ints | None) -> None:
        """Keep a pipeline if it is as fast as the best, and sends less."""
        assert self.best is not None
        if part is not None and self.sized.nets.cost(part) < self.sized.nets.cost(self.best):
            time = slowest(self.problem, self.room, part)
            if time <= self.least + self.rounding():
                self.best = part

    def lower_volume(self, starts: list[Ints]) -> None:
        """Break the tie between the fastest pipelines, by annealing and by placing cuts anew."""
        limits = np.full(len(self.room), self.least)
        n = self.sized.graph.n
        for start in starts:
            self.offer_as_fast(start)
            self.offer_as_fast(self.recut(start, np.arange(n), by_volume=True))
        for heat in _HEATS:
            assert self.best is not None
            sweeps = tuning.tie_sweeps(n, self.budget.total)
            held = self.sized.parameters and self.room
            part = anneal(self.sized, self.best, limits, heat, sweeps, self.rng, False, held)
            self.offer_as_fast(part)
            self.offer_as_fast(self.recut(part, np.arange(n), by_volume=True))

    def improve(self, part: Ints, heat: float, share: float) -> None:
        """Anneal, and then place all cuts at once."""
        part = anneal_stages(
            self.problem, self.room, part, heat, self.budget.share(share), self.rng
        )
        self.offer(part)
        n = len(part)
        self.offer(self.recut(part, np.arange(n) + self.rng.random(n) * n ** self.rng.random()))

    def rounding(self) -> float:
        """The most by which rounding can have moved the time of a stage."""
        amounts = np.append(self.problem.graph.vertex_weight, self.problem.nets.size)
        return 0.0 if common_unit(amounts) else float(amounts.sum()) * len(amounts) * 2.0**-52

    def simple_bound(self) -> float:
        """Bound the slowest stage from below, by the mean work and by the heaviest vertex."""
        work = self.problem.graph.vertex_weight
        mean = math.fsum(work) / len(self.room)
        unit = common_unit(np.append(work, self.problem.nets.size))
        return max(float(work.max()), math.ceil(mean / unit) * unit if unit else mean)

    def run(self, starts: Iterator[Ints], fitting: Callable[[], Ints], effort: float) -> Ints:
        """Return the fastest pipeline that is found from the `starts`, which may break constraints.

        `fitting` gives a partition that keeps them, or raises an error that says why none does.
        """
        low = self.problem.low
        work = self.problem.graph.vertex_weight
        index = np.arange(len(self.problem.low))
        share = (np.cumsum(work) - work) / (work.sum() or 1)
        even = np.clip(
            (share * len(self.room) * (1 - 1e-9)).astype(np.int32), low, self.problem.high
        )
        self.offer(low)
        self.offer(even)
        self.offer(self.recut(even, index))
        proved = self.solve(effort)
        if self.best is None:
            self.offer(fitting())
        bound = self.least if proved else self.simple_bound()
        failures = 0
        known = [] if self.volume_is_least else list(starts)
        for start in known if self.least > bound else ():
            part = self.recut(start, index)
            if part is not None:
                self.offer(part)
                self.improve(part, _HEATS[0], 1 / 6)
        while self.least > bound and self.budget.used < 1 and failures < _PATIENCE * max(effort, 1):
            assert self.best is not None
            before = self.least
            self.improve(self.best, _HEATS[failures % len(_HEATS)], 1 / 3)
            failures = failures + 1 if self.least == before else 0
        if not self.volume_is_least and len(index) > 1:
            self.lower_volume(known)
        report_bound("bottleneck", max(bound - self.rounding(), 0))
        assert self.best is not None
        return self.best
