"""A sparse triangular solve, as an application whose speed depends on the order."""

import time

import numpy as np
from numba import njit

from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Floats, Ints


@njit
def substitute(start: Ints, columns: Ints, values: Floats, b: Floats, x: Floats) -> None:
    """Solve (I + L) x = b, for a strictly lower triangular L in CSR form."""
    for row in range(len(x)):
        rest = b[row]
        for entry in range(np.uint64(start[row]), np.uint64(start[row + 1])):
            rest -= values[entry] * x[np.uint64(columns[entry])]
        x[row] = rest


def solve_seconds(graph: Graph, order: Ints) -> float:
    """The best time of several solves, with the matrix and the vectors stored in `order`."""
    _, _, start, columns = graph.subgraph(order).adjacency
    degree = np.diff(start)
    values = -0.5 / np.repeat(degree, degree)
    b = np.ones(graph.n)
    x = np.empty(graph.n)
    times = []  # the first includes compiling
    for _ in range(25):
        began = time.perf_counter()
        substitute(start, columns, values, b, x)
        times.append(time.perf_counter() - began)
    return min(times)
