"""Closing the gap between an order's peak and a bound on it, one piece of the graph at a time."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from dirspec.graph.components import split_components
from dirspec.graph.digraph import Graph
from dirspec.graph.series import bottlenecks
from dirspec.graph.toposort import priority_order
from dirspec.refined.memory import exact
from dirspec.refined.memory.compression import compress
from dirspec.refined.memory.flows import Flows
from dirspec.refined.memory.tasks import Tasks
from dirspec.refined.moves.order_annealing import Heat, sweep
from dirspec.refined.tuning import MemorySteps
from dirspec.support.arrays import Ints, inverse

Model = Callable[[Graph], tuple[Tasks, Fraction]]

_COMPRESSED_UP_TO = 150_000  # tasks; beyond that, sets in Python take too long
_SWEEPS = 20_000  # over a piece: more annealing than this finds nothing new
_SHARPNESS = 10, 200  # a step costs exp(sharpness · its height / the peak): first and last
_HEAT = 0.3, 0.01  # first and last, as shares of a step at the peak: from often uphill to frozen
_REACH, _LOAD = 3000, 600  # the longest move, and the most edges that it may carry


def _anneal(tasks: Tasks, order: list[int], steps: float, seed: int) -> Iterator[list[int]]:
    graph, scale = tasks.precedence, max(tasks.height) or 1
    rise, height = (np.array([x / scale for x in own]) for own in (tasks.rise, tasks.height))
    current: Ints = np.array(order, np.int32)
    least, spent, rng = math.inf, 0.0, np.random.default_rng(seed)
    while True:
        level = np.cumsum(rise[current]) - rise[current]
        if (peak := float((level + height[current]).max())) < least:
            least = peak
            yield current.tolist()
        if (age := spent / steps) >= 1:
            return
        sharpness, heat = (first * (last / first) ** age for first, last in (_SHARPNESS, _HEAT))
        beta = sharpness / (peak - min(level.min(), rise.sum(), 0) or 1)
        for adjacency, sign in (graph.adjacency.reversed(), -1), (graph.adjacency, 1):
            term = np.exp(beta * (height if sign > 0 else height - rise))
            start = math.exp(beta * ((0 if sign > 0 else rise.sum()) - peak))
            moves = Heat(heat, float(min(1.5 * graph.n, _REACH)), _LOAD, int(rng.integers(2**27)))
            current, done = sweep(
                adjacency, current[::-1], np.exp(sign * beta * rise), term, moves, start
            )
            spent += done + 10_000


class PeakSearch:
    """Finds an order with a low peak, and a lower bound on the peak of any order.

    `bound` only rises. A piece of the graph that reaches no higher than it is left as it is.
    """

    def __init__(self, model: Model, effort: float, seed: int) -> None:
        self.model, self.effort, self.seed = model, effort, seed
        self.bound = Fraction(0)

    def piece(
        self, tasks: Tasks, order: list[int], floor: int, share: float
    ) -> tuple[list[int], int]:
        """A better order, and a higher floor; each stage runs only while there is a gap."""

        def peak(order: list[int]) -> int:
            return max(tasks.steps(order))

        effort, size = share * self.effort, tasks.precedence.n + tasks.precedence.m
        flows = Flows(tasks, MemorySteps.FLOWS * effort)
        floor = flows.highest_task(floor, order)
        if peak(order) > floor:
            for new in _anneal(
                tasks,
                order,
                min(MemorySteps.ANNEALING * effort, _SWEEPS * size * self.effort),
                self.seed,
            ):
                if peak(order := min(order, new, key=peak)) <= floor:
                    break
        for backward in False, True:
            if peak(order) > floor:
                own, end = (tasks.reversed(), sum(tasks.rise)) if backward else (tasks, 0)
                floor, found = exact.search(
                    own, floor - end, peak(order) - end, MemorySteps.EXACT_SEARCH * effort / 2
                )
                floor, order = floor + end, found[:: -1 if backward else 1] if found else order
            if peak(order) > floor and not backward:
                flows.left = MemorySteps.FLOWS * effort
                floor = flows.highest_together(floor, peak(order))
        return order, floor

    def component(self, graph: Graph, order: Ints, share: float) -> Ints:
        tasks, unit = self.model(graph)
        key = np.append(inverse(order), np.full(tasks.precedence.n - graph.n, -1))
        given = priority_order(tasks.precedence.adjacency, key).tolist()
        floor, peak = math.floor(self.bound / unit), max(tasks.steps(given))
        if peak <= floor:
            return order
        members = [[v] for v in given]
        if len(given) <= _COMPRESSED_UP_TO:
            small, members = compress(tasks, MemorySteps.COMPRESSING * share * self.effort)
        else:
            small = tasks.select(given)
        place = key.tolist()
        keys = np.array([max(place[v] for v in own) for own in members])
        found = priority_order(small.precedence.adjacency, keys).tolist()

        steps, levels = small.steps(found), [0, *accumulate(small.rise)]
        narrow = np.flatnonzero(bottlenecks(small.precedence))
        ends = np.unique([0, len(found), *narrow, *narrow + 1]).tolist()
        for start, stop in sorted(pairwise(ends), key=lambda span: -max(steps[slice(*span)])):
            if max(steps[start:stop]) > floor:
                piece = small.select(range(start, stop))
                own = [v - start for v in found[start:stop]]
                own, floor = self.piece(piece, own, floor - levels[start], share)
                found[start:stop], floor = [v + start for v in own], floor + levels[start]
                if max(piece.steps(own, levels[start])) > floor:
                    share /= 2  # so that all pieces that resist take twice the effort of one
        self.bound = max(self.bound, floor * unit)
        if max(small.steps(found)) >= peak:
            return order
        return np.array([v for task in found for v in members[task] if v < graph.n], np.int32)

    def run(self, graph: Graph, order: Ints) -> Ints:
        """An order that is no worse. Without values, each component is in one stretch of it."""
        if graph.values is not None:  # what one component keeps weighs on the others
            return self.component(graph, order, 1)
        position, pieces = inverse(order), list(split_components(graph))
        orders: list[Ints] = [np.argsort(position[vertices]) for vertices, _ in pieces]
        for rank, c in enumerate(sorted(range(len(pieces)), key=lambda c: -pieces[c][1].n)):
            orders[c] = self.component(pieces[c][1], orders[c], 1 / (1 + rank) ** 2)
        found = [vertices[own] for (vertices, _), own in zip(pieces, orders, strict=True)]
        return np.concatenate([order[:0], *found])
