"""The memory that an order holds. `dirspec.Value` says how long each value lives."""

from itertools import accumulate

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.metrics.partition import plain
from dirspec.support.arrays import Floats, Ints, exactly, inverse, sums


def _lifetimes(graph: Graph, order: Ints) -> tuple[Floats, Ints, Ints]:
    """Each result's size, and the first and the last step that hold it."""
    results = graph.results
    position = inverse(order)
    first = position[results.producer]
    last = np.where(results.kept, np.int32(graph.n - 1), first)
    np.maximum.at(last, results.value, position[results.reader])
    return results.size, first, last


def _made_and_live(graph: Graph, order: Ints) -> tuple[Floats, Floats]:
    size, first, last = _lifetimes(graph, order)
    made = sums(first, size, graph.n)
    return made, np.cumsum(made - sums(last, size, graph.n))[:-1]


def live_values(graph: Graph, order: Ints) -> Floats:
    """The size of the values that are held over each gap between two steps."""
    return _made_and_live(graph, order)[1]


def memory(graph: Graph, order: Ints) -> Floats:
    """The size of the values that are held in each step."""
    made, live = _made_and_live(graph, order)
    return np.append(0, live)[: graph.n] + made


def peak_memory(graph: Graph, order: Ints) -> float:
    """The most that any step holds, summed without rounding however far apart the sizes are."""
    size = graph.results.size
    if size.sum() < 2**53 and not (size % 1).any():
        return int(memory(graph, order).max(initial=0))
    sizes, unit = exactly(size)
    change = [0] * (graph.n + 1)
    for amount, first, last in zip(sizes, *_lifetimes(graph, order)[1:], strict=True):
        change[first] += amount
        change[last + 1] -= amount
    return plain(max(accumulate(change)) * unit)
