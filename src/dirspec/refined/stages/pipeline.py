"""The problem of the slowest stage, in the arrays that compiled code reads."""

import math
from typing import NamedTuple

import numpy as np

from dirspec.refined.problems.parameters import ParametersRead, parameters_read
from dirspec.refined.problems.problem import Problem
from dirspec.support.arrays import Floats, Ints, by_first_member, distinct, starts, sums
from dirspec.support.compile.jit import helper

_LEAF_ROUNDS = 8  # for sources and sinks by turns; longer idle chains are rare


class Pipeline(NamedTuple):
    """What the time of each stage of a pipeline depends on.

    A net is a value with its producer and its readers. Its size is the time of one transfer.
    """

    work: Floats
    low: Ints  # the first stage that each vertex may be in
    high: Ints  # and the last
    net_start: Ints  # vertex v is in the nets `nets[net_start[v]:net_start[v + 1]]`
    nets: Ints
    member_start: Ints  # and net e has the `members[member_start[e]:member_start[e + 1]]`
    members: Ints
    producer: Ints
    size: Floats
    volume: Floats  # what each net sends, whatever time that takes
    reads: ParametersRead
    room: Floats  # for the parameters of each stage


def timed(problem: Problem, transfer_cost: float) -> Problem:
    """The problem in which the size of each net is the time that it takes to send."""
    return problem._replace(values=problem.nets._replace(size=problem.nets.size * transfer_cost))


def pipeline_of(problem: Problem, room: Floats, transfer_cost: float = 1.0) -> Pipeline:
    nets = problem.nets
    n = problem.graph.n
    return Pipeline(
        problem.graph.vertex_weight,
        problem.low,
        problem.high,
        starts(nets.vertex, n),
        nets.net[np.argsort(nets.vertex, kind="stable")],
        starts(nets.net, len(nets.size)),
        nets.vertex,
        nets.producer,
        nets.size * transfer_cost,
        nets.size,
        parameters_read(problem.parameters, n),
        room,
    )


@helper
def shift(line: Pipeline, part: Ints, v: int, new: int) -> tuple[float, float, float, int]:
    """Price a move of v to the part `new`.

    Returns the changes in the time of its old part, in that of the new one and in the volume, and
    then the steps taken.

    A net costs its size in each part that it touches, unless it touches only one.
    """
    old = part[v]
    leaving = -line.work[v]
    joining = line.work[v]
    sent = 0.0
    steps = 0
    for i in range(line.net_start[v], line.net_start[v + 1]):
        net = line.nets[i]
        in_old = False
        in_new = False
        elsewhere = False
        for j in range(line.member_start[net], line.member_start[net + 1]):
            if line.members[j] != v:
                p = part[line.members[j]]
                in_old, in_new = in_old or p == old, in_new or p == new
                elsewhere = elsewhere or (p != old and p != new)
            steps += 2
            if in_old and in_new:
                break
        was_shared = in_new or elsewhere
        is_shared = in_old or elsewhere
        leaving += line.size[net] * (int(in_old and is_shared) - int(was_shared))
        joining += line.size[net] * (int(is_shared) - int(in_new and was_shared))
        sent += line.volume[net] * (int(in_old) - int(in_new))
    return leaving, joining, sent, steps


def without_idle_leaves(problem: Problem) -> tuple[Problem, Ints]:
    """Merge each vertex without work into its only neighbour; and return each one's new number.

    That costs no stage any time, and each such leaf would double the number of closed sets.
    """
    number: Ints = np.arange(problem.graph.n, dtype=np.int32)
    for turn in range(_LEAF_ROUNDS):
        graph = problem.graph
        low = problem.low
        high = problem.high
        leaf, other = (graph.head, graph.tail) if turn % 2 else (graph.tail, graph.head)
        idle = (graph.vertex_weight == 0) & (
            np.bincount(np.append(leaf, other), minlength=graph.n) == 1
        )
        idle &= np.diff(parameters_read(problem.parameters, graph.n).start) == 0
        merged = idle[leaf] & (low[leaf] <= low[other]) & (high[leaf] >= high[other])
        if merged.any():
            host = np.arange(graph.n)
            host[leaf[merged]] = other[merged]
            cluster = by_first_member(host)
            problem = problem.contract(cluster)
            number = cluster[number]
    return problem, number


def stage_times(problem: Problem, part: Ints, stages: int) -> Floats:
    """The work of each stage, plus the sizes of the nets that it shares with any other."""
    nets = problem.nets
    touched = distinct(nets.net.astype(np.int64) << 32 | part[nets.vertex])
    net = touched >> 32
    stage = touched & 0xFFFFFFFF
    shared = np.bincount(net)[net] > 1
    transfers = sums(stage[shared], nets.size[net[shared]], stages)
    return sums(part, problem.graph.vertex_weight, stages) + transfers


def slowest(problem: Problem, room: Floats, part: Ints) -> float:
    """The time of the slowest stage; infinite if a pin or a limit on parameters is broken."""
    pins_kept = ((problem.low <= part) & (part <= problem.high)).all()
    if not pins_kept or problem.excess_parameters(room, part):
        return math.inf
    return float(stage_times(problem, part, len(room)).max())
