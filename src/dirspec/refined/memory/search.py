"""Closing the gap between an order's peak and a bound on it, one piece of the graph at a time."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate, cycle, islice, pairwise
from typing import NamedTuple

import numpy as np

from dirspec.graph.components import split_components
from dirspec.graph.digraph import Graph
from dirspec.graph.series import bottlenecks
from dirspec.graph.toposort import priority_order
from dirspec.refined.memory import exact
from dirspec.refined.memory.annealing import SCHEDULES, anneal
from dirspec.refined.memory.compression import compress
from dirspec.refined.memory.flows import Flows
from dirspec.refined.memory.tasks import Tasks, memory_tasks
from dirspec.refined.tuning import MemoryPlan, MemorySteps, extent
from dirspec.support.arrays import Ints, inverse

Model = Callable[[Graph], tuple[Tasks, Fraction]]
_MOST_SWEEPS = 10_000  # of one annealing over a piece: more find nothing new


class _Compressed(NamedTuple):
    tasks: Tasks
    members: list[list[int]]  # the tasks of the model in each


def _peak(tasks: Tasks, order: list[int]) -> int:
    return max(tasks.steps(order))


class PeakSearch:
    """Finds an order of one graph with a low peak, and a lower bound on the peak of any order.

    `bound` only rises. A piece of the graph that reaches no higher than it is left as it is.
    """

    def __init__(self, model: Model, effort: float, seed: int) -> None:
        self.model = model
        self.effort = effort
        self.rng = np.random.default_rng(seed)
        self.bound = Fraction(0)
        self.compressed: dict[int, _Compressed] = {}  # of each component, for a later run

    def ceiling(self, graph: Graph) -> float:
        """An upper bound on the peak of any order, by which small components can be skipped."""
        amounts = graph.size if self.model is memory_tasks else graph.weight
        return math.fsum(amounts) * (1 + 1e-15 * bool((amounts % 1).any() or amounts.sum() > 2**52))

    def _annealed(
        self, tasks: Tasks, order: list[int], floor: int, steps: float, tries: int
    ) -> list[int]:
        steps = min(steps, _MOST_SWEEPS * extent(tasks.precedence) * self.effort)
        for schedule in islice(cycle(SCHEDULES), tries):
            for new in anneal(tasks, order, schedule, steps, self.rng):
                order = min(new, order, key=lambda candidate: _peak(tasks, candidate))
                if _peak(tasks, order) <= floor:
                    return order
        return order

    def _piece(
        self, tasks: Tasks, order: list[int], floor: int, share: float, plan: MemoryPlan
    ) -> tuple[list[int], int]:
        """Improve the order of some tasks, and raise its lower bound `floor`, until the two meet.

        Each search also ends when its share of the effort is spent.
        """
        effort = share * plan.share * self.effort
        flows = Flows(tasks, MemorySteps.FLOWS * effort)
        if plan.bounds_each_task:
            floor = flows.highest_task(floor, order)
        if _peak(tasks, order) > floor:
            order = self._annealed(
                tasks, order, floor, MemorySteps.ANNEALING * effort, plan.annealings
            )
        for backward in False, True:
            peak = _peak(tasks, order)
            if peak > floor:
                oriented, end = (tasks.reversed(), sum(tasks.rise)) if backward else (tasks, 0)
                steps = MemorySteps.EXACT_SEARCH * effort
                floor, found = exact.search(oriented, floor - end, peak - end, steps)
                floor = floor + end
                order = found[:: -1 if backward else 1] if found else order
            if plan.bounds_tasks_together and not backward and _peak(tasks, order) > floor:
                flows.left = MemorySteps.FLOWS * effort
                floor = flows.highest_together(floor, _peak(tasks, order))
        return order, floor

    def _pieces(
        self, tasks: Tasks, order: list[int], floor: int, share: float, plan: MemoryPlan
    ) -> int:
        """Improve `order` in place, and return the new lower bound on its peak.

        Tasks that have the same place in every order cut it into pieces, each searched alone.
        """
        heights = tasks.steps(order)
        levels = [0, *accumulate(tasks.rise)]
        narrow = np.flatnonzero(bottlenecks(tasks.precedence))
        ends = np.unique([0, len(order), *narrow, *narrow + 1]).tolist()
        for start, stop in sorted(pairwise(ends), key=lambda span: -max(heights[slice(*span)])):
            if max(heights[start:stop]) > floor:
                piece = tasks.select(range(start, stop))
                local = [v - start for v in order[start:stop]]
                local, floor = self._piece(piece, local, floor - levels[start], share, plan)
                order[start:stop] = [v + start for v in local]
                floor = floor + levels[start]
                if max(piece.steps(local, levels[start])) > floor:
                    share /= 2  # so that all pieces that resist take twice the effort of one
        return floor

    def _component(self, graph: Graph, order: Ints, rank: int, plan: MemoryPlan) -> Ints:
        """Improve the order of one component.

        The largest component has rank 0, and gets most of the effort.
        """
        tasks, unit = self.model(graph)
        share = 1 / (1 + rank) ** 2
        key = np.append(inverse(order), np.full(tasks.precedence.n - graph.n, -1))
        given = priority_order(tasks.precedence.adjacency, key).tolist()
        floor = math.floor(self.bound / unit)
        peak = _peak(tasks, given)
        if peak <= floor:
            return order
        if rank not in self.compressed:
            steps = MemorySteps.COMPRESSING * share * self.effort
            self.compressed[rank] = _Compressed(*compress(tasks, steps))
        small, members = self.compressed[rank]
        place = key.tolist()
        keys = np.array([max(place[v] for v in group) for group in members])
        found = priority_order(small.precedence.adjacency, keys).tolist()
        self.bound = max(self.bound, self._pieces(small, found, floor, share, plan) * unit)
        if _peak(small, found) >= peak:
            return order
        return np.array([v for task in found for v in members[task] if v < graph.n], np.int32)

    def run(self, graph: Graph, order: Ints, plan: MemoryPlan) -> Ints:
        """Lower the peak of an order. Without values, each component ends up in one stretch."""
        if graph.values is not None:  # what one component keeps weighs on the others
            return self._component(graph, order, 0, plan)
        position = inverse(order)
        pieces = list(split_components(graph))
        orders: list[Ints] = [np.argsort(position[vertices]) for vertices, _ in pieces]
        for rank, c in enumerate(sorted(range(len(pieces)), key=lambda c: -pieces[c][1].n)):
            if self.ceiling(pieces[c][1]) > self.bound:
                orders[c] = self._component(pieces[c][1], orders[c], rank, plan)
        found = [vertices[local] for (vertices, _), local in zip(pieces, orders, strict=True)]
        return np.concatenate([order[:0], *found])
