"""The search for the least span: many starts, of which the better ones are annealed for longer."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.timing import earliest_starts
from dirspec.graph.toposort import priority_order
from dirspec.refined.budget import Budget
from dirspec.refined.jobs.annealing import Aim, anneal, new_jobs
from dirspec.refined.jobs.starts import bands, grids, unmerged
from dirspec.refined.problems.problem import Problem
from dirspec.refined.proofs import report_bound
from dirspec.refined.stages.pipeline import Pipeline, pipeline_of, stage_times, timed
from dirspec.support.arrays import Floats, Ints, common_unit, inverse

_ROUNDING = 1e-9  # the share by which sums of fractions may differ, and count as equal
_MOST_ANNEALED = 2000  # parts, since their graph is a dense matrix
_ROUNDS = 10, 5, 2, 1, 1  # how many of the best partitions each round anneals
_ROUNDS_FROM = 3000  # sweeps in the budget; with fewer, only the best start is annealed
_FOR_STARTS, _FOR_TIES = 0.3, 0.1  # of the budget
_BAND_SWEEPS = 200  # what one start costs
_BAND_STEPS = 8e6  # what it costs on top, for its Python
_LEAST_STARTS = 6
_COOLING_STEPS = 16
_HEATS = 0.01, 0.002, 0.005, 0.0006  # of the span, at the start of an annealing; they take turns
_SHARPNESSES = 20, 60, 35  # times the span; so do these
_COLDEST, _SHARPEST = 5e-5, 600  # at the end; any sharper, and the sums would overflow


def span_bound(graph: Graph, parts: int) -> float:
    """A time that no schedule on so many machines beats, and so no partition either.

    That is the critical path; or a time, plus an even share of all that cannot start before it.
    """
    work = graph.vertex_weight
    bound = 0.0
    for adjacency in graph.adjacency, graph.adjacency.reversed():
        start = earliest_starts(adjacency, work)
        late = np.argsort(-start)
        bound = max(bound, (start + work).max(), (start[late] + work[late].cumsum() / parts).max())
    bound = bound * (1 - _ROUNDING)
    unit = common_unit(work)
    return math.ceil(bound / unit) * unit if unit else bound


class _Found(NamedTuple):
    span: float
    used: int
    volume: float
    part: Ints  # numbered from 0 in the order in which the jobs can start


def _best(found: list[_Found]) -> _Found:
    """The least span; of equal ones, that with the fewest parts, and then the least volume."""
    least = min(one.span for one in found) * (1 + _ROUNDING)
    return min((one for one in found if one.span <= least), key=lambda one: one[1:3])


@dataclass
class JobSearch:
    problem: Problem
    parts: int
    transfer_cost: float
    budget: Budget
    rng: np.random.Generator

    @property
    def annealed_parts(self) -> int:
        return min(self.parts, _MOST_ANNEALED)

    @cached_property
    def line(self) -> Pipeline:
        return pipeline_of(self.problem, np.zeros(0), self.transfer_cost)

    def judge(self, part: Ints) -> _Found:
        part = np.unique(part, return_inverse=True)[1]
        jobs = self.problem.graph.contract(part)
        time: Floats = jobs.vertex_weight
        if self.transfer_cost:
            time = stage_times(timed(self.problem, self.transfer_cost), part, jobs.n)
        start = earliest_starts(jobs.adjacency, time)
        number = inverse(priority_order(jobs.adjacency, start))
        return _Found(float((start + time).max()), jobs.n, self.problem.cost(part), number[part])

    def _anneal(self, start: _Found, parts: int, aims: list[Aim], steps: float) -> _Found:
        """Anneal at each aim in turn, and return the best of the start and two late states."""
        jobs = new_jobs(self.problem, start.part, parts, self.transfer_cost)
        found = [start]
        adjacency = self.problem.graph.adjacency
        limit = int(steps / len(aims))
        for step, aim in enumerate(aims, 1):
            seed = int(self.rng.integers(2**26))
            self.budget.spend(anneal(self.line, adjacency, jobs, aim, seed, limit))
            found += [self.judge(jobs.part)] if step in (len(aims) - 3, len(aims)) else []
        return _best(found)

    def shorten(self, start: _Found, turn: int, steps: float) -> _Found:
        heat = _HEATS[turn % len(_HEATS)]
        sharpness = _SHARPNESSES[turn % len(_SHARPNESSES)]
        sharpnesses = np.geomspace(sharpness, _SHARPEST, _COOLING_STEPS) / start.span
        temperatures = np.geomspace(heat, _COLDEST, _COOLING_STEPS) * start.span
        sends = bool(self.transfer_cost)
        aims = [Aim(*pair, sends=sends) for pair in zip(sharpnesses, temperatures, strict=True)]
        return self._anneal(start, self.annealed_parts, aims, steps)

    def break_ties(self, best: _Found, steps: float) -> _Found:
        """Improve jobs without raising their span: first use fewer jobs, and then send less."""
        ceiling = best.span * (1 + _ROUNDING / 4)
        cooling = np.geomspace(1, 0.01, _COOLING_STEPS)
        root = 1 / math.sqrt(best.span or 1)
        fewer = [Aim(0.0, 0.05 * c, ceiling, 1.0, root, 0.0, True) for c in cooling]
        best = self._anneal(best, best.used, fewer, steps / 2)
        if not best.volume:
            return best
        typical = best.volume / len(self.line.volume)
        whole = 2 * best.volume
        less = [Aim(0.0, typical * c, ceiling, whole, 0.0, 1.0, True) for c in cooling]
        return self._anneal(best, best.used, less, steps / 2)

    def _starts(self, parts: int) -> list[_Found]:
        graph = self.problem.graph
        cost = _BAND_SWEEPS * self.budget.sweep + _BAND_STEPS
        affordable = max(int(self.budget.total * _FOR_STARTS / cost), _LEAST_STARTS)
        banded = islice(bands(graph, parts, self.rng), affordable)
        return [*map(self.judge, [*banded, *grids(graph, parts)])]

    def _annealed(self, starts: list[_Found], bound: float) -> _Found:
        """Anneal the better starts, round after round, until one reaches the bound."""
        found = list({start[:3]: start for start in starts}.values())
        rounds = _ROUNDS if self.budget.sweeps > _ROUNDS_FROM else (1,)
        steps = self.budget.total * (1 - _FOR_STARTS - _FOR_TIES) / sum(rounds)
        turns = count()
        for width in rounds:
            found.sort(key=lambda one: one.span)
            for i in np.arange(width) % len(found):
                if _best(found).span > bound:
                    found[i] = self.shorten(found[i], next(turns), steps)
        return _best(found)

    def run(self) -> Ints:
        graph = self.problem.graph
        bound = span_bound(graph, self.parts)
        report_bound("span", bound)
        bound *= 1 + 2 * _ROUNDING
        whole = self.judge(np.zeros(graph.n, np.int32))
        if self.parts == 1 or whole.span <= bound:
            return whole.part
        found = [*map(self.judge, unmerged(graph, self.parts))]
        if not any(one.span <= bound and one.used > _MOST_ANNEALED for one in found):
            found.append(self._annealed([*self._starts(self.annealed_parts), whole], bound))
        best = _best(found)
        if self.parts > _MOST_ANNEALED and best.span > bound:
            best = _best([best, *self._starts(self.parts)])
        if best.used > _MOST_ANNEALED:
            return best.part
        return self.break_ties(best, self.budget.total * _FOR_TIES).part
