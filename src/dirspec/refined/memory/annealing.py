"""Annealing of an order of tasks, in which a step costs exp(sharpness · its height / the peak)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dirspec.refined.memory.tasks import Tasks
from dirspec.refined.moves.order_annealing import Heat, sweep
from dirspec.refined.tuning import CALL_STEPS
from dirspec.support.arrays import Ints

_REACH = 3000  # positions in the longest move
_LOAD = 600  # the most edges that a move may carry
_STEPS_AROUND_A_SWEEP = 10 * CALL_STEPS


class Schedule(NamedTuple):
    """The settings of one annealing, each as its first and its last value."""

    sharpness: tuple[float, float]
    heat: tuple[float, float]  # as shares of a step at the peak: from often uphill to frozen


# A soft cost finds the overall shape, and a sharp one sees only the highest steps.
SCHEDULES = Schedule((5, 30), (0.2, 0.03)), Schedule((10, 200), (0.3, 0.01))


def anneal(
    tasks: Tasks, order: list[int], schedule: Schedule, steps: float, rng: np.random.Generator
) -> Iterator[list[int]]:
    """Yield orders of ever lower peak, by simulated annealing."""
    graph = tasks.precedence
    scale = max(tasks.height) or 1
    rise, height = (
        np.array([x / scale for x in amounts]) for amounts in (tasks.rise, tasks.height)
    )
    current: Ints = np.array(order, np.int32)
    least = math.inf
    spent = 0.0
    reach = float(min(1.5 * graph.n, _REACH, 50 + steps / graph.n))  # so that one sweep fits
    while True:
        level = np.cumsum(rise[current]) - rise[current]
        peak = float((level + height[current]).max())
        if peak < least:
            least = peak
            yield current.tolist()
        age = spent / steps
        if age >= 1:
            return
        sharpness, heat = (first * (last / first) ** age for first, last in schedule)
        beta = sharpness / (peak - min(level.min(), rise.sum(), 0) or 1)
        for adjacency, sign in (graph.adjacency.reversed(), -1), (graph.adjacency, 1):
            term = np.exp(beta * (height if sign > 0 else height - rise))
            start = math.exp(beta * ((0 if sign > 0 else rise.sum()) - peak))
            moves = Heat(heat, reach, _LOAD, int(rng.integers(2**27)))
            factor = np.exp(sign * beta * rise)
            current, done = sweep(adjacency, current[::-1], factor, term, moves, start)
            spent += done + _STEPS_AROUND_A_SWEEP
