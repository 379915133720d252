"""Merging tasks level by level, like the horizontal clustering of Pegasus (Singh et al. 2008)."""

import heapq

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import levels
from dirspec.partitioning.balance import Balance
from dirspec.support.arrays import Floats, Ints, starts, sums


def longest_first(work: Floats, count: int) -> Ints:
    """Pack items into so many bins: each in turn, from the heaviest down, into the lightest bin."""
    bins = [(0.0, 0, number) for number in range(count)]  # with its load and its items
    chosen = np.empty(len(work), np.int32)
    amounts = work.tolist()
    for item in np.argsort(-work, kind="stable").tolist():
        load, items, chosen[item] = bins[0]
        heapq.heapreplace(bins, (load + amounts[item], items + 1, bins[0][2]))
    return chosen


def _jobs_of_levels(work: Floats, longest: Floats, tasks: Ints, parts: int) -> Ints:
    """Give each level one job, and each further job to the level that it shortens most."""
    jobs = np.ones(len(work), np.int64)
    for _ in range(parts - len(work)):
        gain = np.maximum(work / jobs, longest) - np.maximum(work / (jobs + 1), longest)
        jobs[np.argmax(np.where(jobs < tasks, gain, -1))] += 1
    return jobs


def by_level(graph: Graph, *, balance: Balance) -> Ints:
    """Pack the tasks of each level into jobs by their work. It promises no balance.

    With more levels than parts, consecutive levels are merged, and nothing runs side by side.
    """
    level = levels(graph.adjacency)
    work = graph.vertex_weight
    depth = int(level.max()) + 1
    if depth >= balance.parts:
        return (level.astype(np.int64) * balance.parts // depth).astype(np.int32)
    members = np.split(np.argsort(level, kind="stable"), starts(level, depth)[1:-1])
    longest = np.array([work[tasks].max() for tasks in members])
    jobs = _jobs_of_levels(sums(level, work, depth), longest, np.bincount(level), balance.parts)
    part = np.empty(graph.n, np.int32)
    for tasks, count, first in zip(members, jobs, np.cumsum(jobs) - jobs, strict=True):
        part[tasks] = first + longest_first(work[tasks], count)
    return part
