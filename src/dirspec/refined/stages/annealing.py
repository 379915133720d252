"""Annealing of single vertices between stages. The cost is a soft maximum of their times."""

import math
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency
from dirspec.refined.budget import Budget
from dirspec.refined.problems.parameters import Holdings, brings, holdings, record_move
from dirspec.refined.problems.problem import Problem
from dirspec.refined.stages.pipeline import Pipeline, pipeline_of, shift, stage_times
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import noise

_SOFTNESS = 0.1, 0.003  # in times of the slowest stage, first and last
_COOLING = 0.02  # what is left of the temperature at the end
_MOST_SWEEPS = 300  # only a small graph could afford more


class _State(NamedTuple):
    part: Ints
    time: Floats  # of each stage
    held: Holdings


@helper
def _soft_rise(above: float, change: float, softness: float) -> float:
    """How the smoothed maximum of the stages' times rises, if one stage's time changes.

    `above` is that stage's time less the time of the slowest one.
    """
    after = min((above + change) / softness, 99.0)
    before = min(above / softness, 99.0)
    return softness * (math.exp(after) - math.exp(before))


@kernel
def _sweep(
    line: Pipeline, adjacency: Adjacency, state: _State, softness: float, heat: float, seed: int
) -> int:
    """Try to move each vertex to a stage between its parents and its children."""
    part = state.part
    time = state.time
    steps = 0
    top = 0.0
    for p in range(len(time)):
        top = max(top, time[p])
    for v in range(len(part)):
        low = int(line.low[v])
        high = min(int(line.high[v]), len(time) - 1)
        for e in range(adjacency.in_start[v], adjacency.in_start[v + 1]):
            low = max(low, part[adjacency.parents[e]])
        for e in range(adjacency.out_start[v], adjacency.out_start[v + 1]):
            high = min(high, part[adjacency.children[e]])
        if low == high:
            continue
        old = part[v]
        new = low + int(noise(seed, 2 * v) * (high - low))
        new += new >= old
        if len(state.held.room) and brings(state.held, v, new) > state.held.room[new]:
            continue
        leaving, joining, _, taken = shift(line, part, v, new)
        rise = _soft_rise(time[old] - top, leaving, softness) + _soft_rise(
            time[new] - top, joining, softness
        )
        steps += taken + 60
        if rise <= -heat * math.log(1 - noise(seed, 2 * v + 1)):
            part[v] = new
            time[old] += leaving
            time[new] += joining
            record_move(state.held, v, old, new)
    return steps


def anneal_stages(
    problem: Problem,
    room: Floats,
    part: Ints,
    heat: float,
    budget: Budget,
    rng: np.random.Generator,
) -> Ints:
    """Move vertices between stages by simulated annealing, and return the fastest pipeline seen.

    The unit of `heat` is the typical cost of a vertex.
    """
    line = pipeline_of(problem, room)
    times = stage_times(problem, part, len(room))
    state = _State(part.astype(np.int32), times, holdings(problem.parameters, part, room))
    typical = float(np.median(line.work) + np.median(line.size if len(line.size) else 0))
    best = part
    least = float(times.max())
    for sweep in range(_MOST_SWEEPS):
        if budget.used >= 1 or least <= 0:
            break
        age = max(budget.used, sweep / _MOST_SWEEPS)
        softness = least * _SOFTNESS[0] * (_SOFTNESS[1] / _SOFTNESS[0]) ** age
        temperature = heat * typical * _COOLING**age
        seed = int(rng.integers(2**26))
        budget.spend(
            _sweep(line, problem.graph.adjacency, state, softness, temperature, seed), sweeps=3
        )
        if times.max() < least:
            best = state.part.copy()
            least = float(times.max())
    return best
