"""One model for every peak: tasks that each change a level, and reach a height while they run.

All amounts are Python's integers, so nothing is rounded.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.support.arrays import exactly


class Tasks(NamedTuple):
    precedence: Graph
    rise: list[int]  # the level after a task, over that before it
    height: list[int]  # the most while it runs, over the level before it; at least 0 and its rise

    def steps(self, order: Sequence[int], level: int = 0) -> list[int]:
        """The memory in use while each task of the order runs, starting from `level`."""
        levels = accumulate((self.rise[v] for v in order), initial=level)
        return [before + self.height[v] for v, before in zip(order, levels, strict=False)]

    def amounts(self) -> np.ndarray:
        """The rises and the heights, as doubles if those hold all sums exactly."""
        small = sum(map(abs, self.rise)) + max(self.height, default=0) < 2**52
        return np.array([self.rise, self.height], np.float64 if small else object)

    def select(self, members: Sequence[int]) -> "Tasks":
        rise, height = ([amounts[v] for v in members] for amounts in (self.rise, self.height))
        return Tasks(self.precedence.subgraph(np.array(members, np.int64)), rise, height)

    def reversed(self) -> "Tasks":
        """The same problem with time running backward."""
        height = [height - rise for rise, height in zip(self.rise, self.height, strict=True)]
        return Tasks(self.precedence.reversed(), [-rise for rise in self.rise], height)


def _tasks(n: int, tails: np.ndarray, heads: np.ndarray, rise: list[int]) -> Tasks:
    return Tasks(Graph.from_edges(n, tails, heads), rise, [max(amount, 0) for amount in rise])


def cut_tasks(graph: Graph) -> tuple[Tasks, Fraction]:
    """Model the cut width as a peak of memory. Return the tasks, and the unit of their amounts."""
    weights, unit = exactly(graph.weight)
    rise = [0] * graph.n
    for u, v, weight in zip(graph.tail.tolist(), graph.head.tolist(), weights, strict=True):
        rise[u] += weight
        rise[v] -= weight
    return _tasks(graph.n, graph.tail, graph.head, rise), unit


def _value_tasks(graph: Graph) -> tuple[Tasks, Fraction]:
    """The tasks whose level is the memory of a graph with values.

    A further task frees the values that have the same readers, after all of those.
    """
    results = graph.results
    rise = [0] * graph.n
    height = [0] * graph.n
    sizes, unit = exactly(results.size)
    freed = Counter[tuple[int, ...]]()
    each = zip(results.producer.tolist(), sizes, results.readers(), results.kept, strict=True)
    for producer, size, readers, kept in each:
        height[producer] += size
        if kept or readers:
            rise[producer] += size
        if readers and size and not kept:
            freed[tuple(readers)] += size
    tails = np.array([v for readers in freed for v in readers], np.int64)
    heads = graph.n + np.repeat(np.arange(len(freed)), np.array([*map(len, freed)], np.int64))
    edges = np.append(graph.tail, tails), np.append(graph.head, heads)
    rise += [-size for size in freed.values()]
    return Tasks(Graph.from_edges(len(rise), *edges), rise, height + [0] * len(freed)), unit


def memory_tasks(graph: Graph) -> tuple[Tasks, Fraction]:
    """The tasks whose level is the memory of an order, and the unit of their amounts.

    Task n + v frees the result of v, after v and all of its readers.
    """
    if graph.values is not None:
        return _value_tasks(graph)
    sizes, unit = exactly(graph.size)
    n = graph.n
    sinks = np.flatnonzero(np.diff(graph.adjacency.out_start) == 0)
    tails = np.concatenate([graph.tail, graph.head, sinks])
    heads = np.concatenate([graph.head, n + graph.tail, n + sinks])
    return _tasks(2 * n, tails, heads, sizes + [-size for size in sizes]), unit
