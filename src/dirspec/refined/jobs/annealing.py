"""Annealing that moves whole groups of tasks between jobs.

An edge between two jobs seldom rests on one task, so a task moves with its ancestors, its
descendants or its component within its job. The jobs have no fixed order: a move may do anything
that leaves their graph acyclic. The cost is a soft maximum over all paths in that graph.
"""

import math
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency
from dirspec.refined.problems.problem import Problem
from dirspec.refined.stages.pipeline import Pipeline, shift, stage_times, timed
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import noise, wide

_ANCESTORS, _DESCENDANTS, _COMPONENT, _WHOLE_JOB = range(4)
_DRAWS = 16  # random numbers that one move may take
_USUAL_GROUP = 6  # tasks; one that is r times as large is tried 1/r times as often
_PAIRED = 0.4  # the share of moves after which a second group takes the place of the first


class Aim(NamedTuple):
    """What an annealing lowers: the span; or else, under a `ceiling` on it, the ties."""

    sharpness: float  # of the soft maximum, for each unit of time
    temperature: float
    ceiling: float = math.inf
    per_job: float = 0.0  # the cost of a job that is not empty
    per_root: float = 0.0  # and of the square root of its time, which tends to empty the light ones
    per_volume: float = 0.0
    sends: bool = False  # whether values count at all


class Jobs(NamedTuple):
    """A partition with its graph of parts, and room to work."""

    part: Ints
    time: Floats
    tasks: Ints  # how many each job has
    edges: Ints  # edges[p, q] run from job p to job q
    successors: Ints  # successors[p, :out_degree[p]] are the jobs q that have any
    out_degree: Ints
    in_degree: Ints
    factor: Floats  # exp(sharpness × time)
    volume: Floats  # its one entry counts from the start of the annealing
    moved: Ints  # the tasks of the current move
    origin: Ints  # and the job that each came from
    waiting: Ints
    queue: Ints
    start: Floats  # of each job
    paths: Floats  # the sum over the paths into each job, of the product of their factors


def new_jobs(problem: Problem, part: Ints, count: int, transfer_cost: float) -> Jobs:
    graph = problem.graph
    edges = np.zeros((count, count), np.int32)
    np.add.at(edges, (part[graph.tail], part[graph.head]), 1)
    np.fill_diagonal(edges, 0)
    linked = edges > 0
    return Jobs(
        part.astype(np.int32),
        stage_times(timed(problem, transfer_cost), part, count),
        np.bincount(part, minlength=count),
        edges,
        np.argsort(~linked, axis=1, kind="stable").astype(np.int32),
        linked.sum(axis=1),
        linked.sum(axis=0),
        np.empty(count),
        np.zeros(1),
        *np.empty((2, 2 * graph.n), np.int64),
        *np.empty((2, count), np.int64),
        *np.empty((2, count)),
    )


@helper
def _link(jobs: Jobs, p: int, q: int, change: int) -> None:
    """Add or remove one edge from job p to job q."""
    if p == q:
        return
    jobs.edges[p, q] += change
    if jobs.edges[p, q] == (change > 0):  # the first has come, or the last has gone
        slot = jobs.out_degree[p]
        if change > 0:
            jobs.successors[p, slot] = q
        else:
            for i in range(slot - 1):
                if jobs.successors[p, i] == q:
                    jobs.successors[p, i] = jobs.successors[p, slot - 1]
        jobs.out_degree[p] += change
        jobs.in_degree[q] += change


@helper
def _move(line: Pipeline, adjacency: Adjacency, jobs: Jobs, aim: Aim, v: int, new: int) -> int:
    """Move one task, and return the steps taken."""
    out_start, children, in_start, parents = adjacency
    old = wide(jobs.part[v])
    leaving = -line.work[v]
    joining = line.work[v]
    sent = 0.0
    steps = 0
    if aim.sends:
        leaving, joining, sent, steps = shift(line, jobs.part, v, new)
    for e in range(out_start[v], out_start[v + 1]):
        _link(jobs, old, wide(jobs.part[children[e]]), wide(-1))
        _link(jobs, new, wide(jobs.part[children[e]]), wide(1))
    for e in range(in_start[v], in_start[v + 1]):
        _link(jobs, wide(jobs.part[parents[e]]), old, wide(-1))
        _link(jobs, wide(jobs.part[parents[e]]), new, wide(1))
    jobs.part[v] = new
    jobs.tasks[old] -= 1
    jobs.tasks[new] += 1
    jobs.time[old], jobs.time[new] = jobs.time[old] + leaving, jobs.time[new] + joining
    jobs.factor[old] = jobs.factor[new] = -1.0
    jobs.volume[0] += sent
    return steps + 8 + 4 * (out_start[v + 1] - out_start[v] + in_start[v + 1] - in_start[v])


@helper
def _gather(adjacency: Adjacency, jobs: Jobs, v: int, kind: int, first: int, most: int) -> int:
    """List the group of v in `moved`, from `first` on, and return where that list ends.

    The search gives up soon after `most` tasks.
    """
    out_start, children, in_start, parents = adjacency
    part = jobs.part
    moved = jobs.moved
    home = part[v]
    front = first
    back = first + 1
    moved[first] = v
    part[v] = -1  # which marks it
    for u in range(len(part) if kind == _WHOLE_JOB else 0):
        if part[u] == home:
            moved[back] = u
            part[u] = -1
            back += 1
    while front < back <= first + most:
        u = moved[front]
        front = front + 1
        for e in range(in_start[u], in_start[u + 1] if kind != _DESCENDANTS else 0):
            if part[parents[e]] == home:
                moved[back] = parents[e]
                part[parents[e]] = -1
                back += 1
        for e in range(out_start[u], out_start[u + 1] if kind != _ANCESTORS else 0):
            if part[children[e]] == home:
                moved[back] = children[e]
                part[children[e]] = -1
                back += 1
    for i in range(first, back):
        part[moved[i]] = jobs.origin[i] = home
    return back


@helper
def _cost(jobs: Jobs, aim: Aim) -> tuple[float, int]:
    """The cost of the partition, which is infinite for a cycle of jobs; and the steps taken."""
    count = len(jobs.time)
    front = 0
    back = 0
    steps = 0
    span = 0.0
    total = 0.0
    ties = aim.per_volume * jobs.volume[0]
    for p in range(count):
        jobs.waiting[p] = jobs.in_degree[p]
        jobs.start[p] = 0.0
        jobs.paths[p] = jobs.in_degree[p] == 0 and jobs.tasks[p] > 0
        if jobs.in_degree[p] == 0:
            jobs.queue[back] = p
            back += 1
    while front < back:
        p = jobs.queue[front]
        front = front + 1
        if jobs.factor[p] < 0:
            jobs.factor[p] = math.exp(min(aim.sharpness * jobs.time[p], 700.0))
        end = jobs.start[p] + jobs.time[p]
        through = jobs.paths[p] * jobs.factor[p]
        span = max(span, end)
        total = total + (through if jobs.out_degree[p] == 0 else 0.0)
        if aim.per_job and jobs.tasks[p]:
            ties += aim.per_job + aim.per_root * math.sqrt(abs(jobs.time[p]))
        for i in range(jobs.out_degree[p]):
            q = jobs.successors[p, i]
            jobs.start[q] = max(jobs.start[q], end)
            jobs.paths[q] = jobs.paths[q] + through
            jobs.waiting[q] -= 1
            if jobs.waiting[q] == 0:
                jobs.queue[back] = q
                back += 1
        steps += 3 + 2 * jobs.out_degree[p]
    if back < count or span > aim.ceiling:
        return math.inf, steps + count
    return ties if aim.per_job else math.log(total) / aim.sharpness, steps + count


@helper
def _target(adjacency: Adjacency, jobs: Jobs, v: int, draw: float) -> int:
    """Choose a job for v: half the time that of a neighbour, and otherwise any."""
    out_start, children, in_start, parents = adjacency
    below = out_start[v + 1] - out_start[v]
    above = in_start[v + 1] - in_start[v]
    i = wide(2 * draw * (below + above))
    if i < below + above:
        near = children[out_start[v] + i] if i < below else parents[in_start[v] + i - below]
        if jobs.part[near] != jobs.part[v]:
            return wide(jobs.part[near])
    return wide(draw * 4096 % 1 * len(jobs.time))


@helper
def _try_group(
    line: Pipeline,
    adjacency: Adjacency,
    jobs: Jobs,
    aim: Aim,
    move: tuple[int, int, int],
    draws: tuple[float, float],
) -> tuple[int, int]:
    """Move a random group of a task to a job. Return the new length of `moved`, and the steps."""
    v, new, first = move
    n = len(jobs.part)
    whole = draws[0] < min(0.08, 20 / n)  # which takes a pass over all tasks
    kind = _WHOLE_JOB if whole else int(draws[0] * 300) % 3
    most = n if whole else int(min(_USUAL_GROUP / (1 - draws[1]), n))
    last = _gather(adjacency, jobs, v, wide(kind), first, wide(most))
    steps = 20 + 4 * (last - first) + n * whole // 2
    if last - first > most or new == jobs.part[v]:
        return first, steps
    for i in range(first, last):
        steps += _move(line, adjacency, jobs, aim, jobs.moved[i], new)
    return last, steps


@kernel
def anneal(
    line: Pipeline, adjacency: Adjacency, jobs: Jobs, aim: Aim, seed: int, limit: int
) -> int:
    """Try moves at one temperature for about `limit` steps, and return the steps taken."""
    n = len(jobs.part)
    draw = 0
    for p in range(len(jobs.factor)):
        jobs.factor[p] = -1.0
    cost, steps = _cost(jobs, aim)
    while steps < limit:
        draw += _DRAWS
        v = wide(noise(seed, draw) * n)
        old = wide(jobs.part[v])
        new = _target(adjacency, jobs, v, noise(seed, draw + 1))
        draws = noise(seed, draw + 2), noise(seed, draw + 3)
        count, taken = _try_group(line, adjacency, jobs, aim, (v, new, wide(0)), draws)
        steps += taken + 30
        if count and (jobs.tasks[old] == 0 or noise(seed, draw + 4) < _PAIRED):
            # An empty job is refilled from anywhere, and otherwise the two jobs swap groups.
            u = wide(noise(seed, draw + 5) * n)
            for _ in range(4 * len(jobs.time) if jobs.tasks[old] else 0):
                if jobs.part[u] != new:
                    u = wide(noise(seed + 1, steps) * n)
                    steps = steps + 2
            if noise(seed, draw + 6) < 0.8:
                draws = noise(seed, draw + 7), noise(seed, draw + 8)
                count, taken = _try_group(line, adjacency, jobs, aim, (u, old, count), draws)
                steps += taken
        if count:
            found, taken = _cost(jobs, aim)
            steps += taken
            slack = -aim.temperature * math.log(1 - noise(seed, draw + 9))
            if found < math.inf and found <= cost + slack:
                cost = found
                count = 0
        for i in range(count - 1, -1, -1):
            steps += _move(line, adjacency, jobs, aim, jobs.moved[i], jobs.origin[i])
    return steps
