"""The dynamic program over closed sets (Tarnawski et al. 2020).

A stage is the difference of two closed sets. `time[p, i]` is the least time of the slowest stage,
if p stages hold set i. From each set, a depth-first search reaches every larger one once, by adding
vertices in rising order, and prices the stage on the way.

A second run can lower the volume among the pipelines that are as fast. Its table holds the least
volume in place of the time, which adds up over what the stages receive.
"""

from typing import NamedTuple

import numpy as np

from dirspec.refined.budget import Budget
from dirspec.refined.stages.closed_sets import Lattice
from dirspec.refined.stages.pipeline import Pipeline
from dirspec.support.arrays import Floats, Ints, Mask
from dirspec.support.compile.jit import helper, kernel

_STEPS_AT_ONCE = 1e8  # between two looks at the budget, and at Ctrl-C
_ROUNDING = 1e-9  # no set is skipped for less than this share of the time
_SUMMING = 1e-13  # the share by which the order of its terms can change a stage's time


class _Table(NamedTuple):
    time: Floats
    origin: Ints  # the set that the stages before the last hold
    allowed: float  # if finite, the table holds volumes, and no stage may take longer than this


class _Stage(NamedTuple):
    """The stage in hand. The first eight fields are stacks, by its number of vertices."""

    step: Ints  # the next to try
    stop: Ints
    busy: Floats  # its work and what it receives, which can only grow
    sent: Floats
    received: Floats  # as a volume
    stored: Floats
    first: Ints  # the least number that it may have
    last: Ints
    holds: Mask  # for each vertex
    inside: Ints  # for each net, how many of its members it holds
    readers: Ints  # for each parameter


@helper
def _add(line: Pipeline, stage: _Stage, v: int, depth: int) -> int:
    """Add v to the stage, store its new totals at this depth, and return the steps taken."""
    busy = stage.busy[depth - 1] + line.work[v]
    sent = stage.sent[depth - 1]
    stored = stage.stored[depth - 1]
    stage.holds[v] = True
    stage.received[depth] = stage.received[depth - 1]
    for i in range(line.net_start[v], line.net_start[v + 1]):
        net = line.nets[i]
        stage.inside[net] += 1
        if line.producer[net] == v:
            sent += line.size[net]
        elif not stage.holds[line.producer[net]]:
            busy += line.size[net] * (stage.inside[net] == 1)
            stage.received[depth] += line.volume[net] * (stage.inside[net] == 1)
        elif stage.inside[net] == line.member_start[net + 1] - line.member_start[net]:
            sent -= line.size[net]
    for i in range(line.reads.start[v], line.reads.start[v + 1]):
        parameter = line.reads.parameter[i]
        stage.readers[parameter] += 1
        stored += line.reads.size[parameter] * (stage.readers[parameter] == 1)
    stage.busy[depth] = busy
    stage.sent[depth] = sent
    stage.stored[depth] = stored
    stage.first[depth] = max(stage.first[depth - 1], line.low[v])
    stage.last[depth] = min(stage.last[depth - 1], line.high[v])
    return 10 + 3 * (line.net_start[v + 1] - line.net_start[v])


@helper
def _remove(line: Pipeline, stage: _Stage, v: int) -> None:
    stage.holds[v] = False
    for i in range(line.net_start[v], line.net_start[v + 1]):
        stage.inside[line.nets[i]] -= 1
    for i in range(line.reads.start[v], line.reads.start[v + 1]):
        stage.readers[line.reads.parameter[i]] -= 1


@helper
def _offer(
    line: Pipeline, table: _Table, stage: _Stage, depth: int, source: int, target: int
) -> None:
    own = stage.busy[depth] + stage.sent[depth]
    if own > table.allowed:
        return
    for p in range(stage.first[depth], stage.last[depth] + 1):
        time = max(table.time[p, source], own)
        if table.allowed < np.inf:
            time = table.time[p, source] + stage.received[depth]
        if time < table.time[p + 1, target] and stage.stored[depth] <= line.room[p]:
            table.time[p + 1, target] = time
            table.origin[p + 1, target] = source


@helper
def _stages_after(
    line: Pipeline, sets: Lattice, table: _Table, stage: _Stage, source: int, ceiling: float
) -> int:
    """Offer each stage that follows the set and may be within the ceiling; return the steps."""
    depth = 0
    steps = 0
    stage.step[0] = sets.start[source]
    stage.stop[0] = sets.start[source + 1]
    while depth > 0 or stage.step[0] < stage.stop[0]:
        if stage.step[depth] == stage.stop[depth]:
            depth -= 1
            _remove(line, stage, sets.vertex[stage.step[depth] - 1])
            continue
        v = sets.vertex[stage.step[depth]]
        target = sets.target[stage.step[depth]]
        stage.step[depth] += 1
        depth += 1
        steps += _add(line, stage, v, depth) + max(stage.last[depth] - stage.first[depth], 0)
        step = stage.stop[depth] = sets.start[target + 1]
        if stage.busy[depth] <= ceiling and stage.first[depth] <= stage.last[depth]:
            _offer(line, table, stage, depth, source, target)
            while step > sets.start[target] and sets.vertex[step - 1] > v:
                step -= 1
        stage.step[depth] = step
    return steps


@kernel
def _advance(
    line: Pipeline, sets: Lattice, table: _Table, stage: _Stage, source: int, ceiling: float
) -> tuple[int, int]:
    """Run the dynamic program for some steps, from the closed set numbered `source` on.

    Returns the set at which to go on, and the steps taken.
    """
    stages = len(line.room)
    steps = 0
    while source < len(sets.work) and steps < _STEPS_AT_ONCE:
        stage.first[0] = stages
        stage.last[0] = -1
        left = sets.work[-1] * (1 - _ROUNDING) - sets.work[source]
        for p in range(stages):
            time = table.time[p, source]
            if time <= table.time[p + 1, source]:  # a stage may stay empty
                table.time[p + 1, source] = time
                table.origin[p + 1, source] = source
            in_time = time <= ceiling or table.allowed < np.inf
            if time < np.inf and in_time and left <= (stages - p) * ceiling:
                stage.first[0] = min(stage.first[0], p)
                stage.last[0] = p
        if stage.last[0] >= 0:
            steps += _stages_after(line, sets, table, stage, source, ceiling)
        source += 1
        steps += stages
    return source, steps


def _members(sets: Lattice, chosen: list[int]) -> list[list[int]]:
    """The vertices of each chosen set, by walking any steps back to the empty one."""
    entered_by = np.zeros(len(sets.work), np.int64)
    entered_by[sets.target] = np.arange(len(sets.target))
    source = np.repeat(np.arange(len(sets.work)), np.diff(sets.start))
    before = source[entered_by].tolist()
    vertex = sets.vertex[entered_by].tolist()
    found = [list[int]() for _ in chosen]
    for members, current in zip(found, chosen, strict=True):
        while current:
            members.append(vertex[current])
            current = before[current]
    return found


class Solution(NamedTuple):
    part: Ints | None  # none, if there is none within the ceiling
    finished: bool  # whether the budget sufficed


def best_stages(
    line: Pipeline, sets: Lattice, ceiling: float, budget: Budget, by_volume: bool = False
) -> Solution:
    """The fastest pipeline whose stages end at these sets; of equally fast ones, the shortest.

    With `by_volume`, it is the one with the least volume among those within the ceiling.
    """
    n = len(line.work)
    shape = (len(line.room) + 1, len(sets.work))
    allowed = ceiling * (1 + _SUMMING) if by_volume else np.inf
    table = _Table(np.full(shape, np.inf), np.zeros(shape, np.int32), allowed)
    step, stop, first, last = np.zeros((4, n + 1), np.int32)
    totals = np.zeros((4, n + 1))
    busy, sent, received, stored = totals
    counts = np.zeros(len(line.size), np.int32), np.zeros(len(line.reads.size), np.int32)
    stage = _Stage(
        step, stop, busy, sent, received, stored, first, last, np.zeros(n, np.bool_), *counts
    )
    table.time[0, 0] = 0
    source = 0
    ceiling = ceiling * (1 + _ROUNDING)
    while source < len(sets.work):
        source, steps = _advance(line, sets, table, stage, source, ceiling)
        budget.spend(steps)
        if source < len(sets.work) and budget.used >= 1:
            return Solution(None, finished=False)
    used = int(table.time[:, -1].argmin())
    ends = [len(sets.work) - 1]
    if table.time[used, -1] == np.inf or (table.time[used, -1] > ceiling and not by_volume):
        return Solution(None, finished=True)
    for p in range(used, 1, -1):
        ends.append(int(table.origin[p, ends[-1]]))
    part = np.full(n, used, np.int32)
    for members in _members(sets, ends):
        part[members] -= 1
    return Solution(part, finished=True)
