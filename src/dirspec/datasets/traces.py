"""Traces of dense loop kernels: a vertex for each input, and for each arithmetic operation."""

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Ints


class _Trace:
    """Records the operations of a loop kernel as a DAG.

    Values are arrays of vertices, so that one call traces a whole inner loop.
    """

    def __init__(self) -> None:
        self.n = 0
        self.tails = list[Ints]()
        self.heads = list[Ints]()

    def inputs(self, *shape: int) -> Ints:
        first = self.n
        self.n = self.n + int(np.prod(shape))
        return np.arange(first, self.n).reshape(shape)

    def apply(self, *operands: Ints) -> Ints:
        spread = np.broadcast_arrays(*operands)
        result = self.inputs(*spread[0].shape)
        self.tails += [operand.ravel() for operand in spread]
        self.heads += [result.ravel()] * len(spread)
        return result

    def product(self, a: Ints, b: Ints) -> Ints:
        total = self.apply(a[:, :1], b[:1])
        for k in range(1, len(b)):
            total = self.apply(total, self.apply(a[:, k : k + 1], b[k]))
        return total

    def graph(self) -> Graph:
        return Graph.from_edges(self.n, np.concatenate(self.tails), np.concatenate(self.heads))


def two_products(n: int, rng: np.random.Generator) -> Graph:
    """The trace of the product A B C of three square matrices."""
    trace = _Trace()
    side = max(round((n / 4) ** (1 / 3)), 2)
    a, b, c = trace.inputs(3, side, side)
    trace.product(trace.product(a, b), c)
    return trace.graph()


def normal_equations(n: int, rng: np.random.Generator) -> Graph:
    """The trace of the product Aᵀ A x."""
    trace = _Trace()
    side = max(round((n / 5) ** (1 / 2)), 2)
    a = trace.inputs(side, side)
    trace.product(a.T, trace.product(a, trace.inputs(side, 1)))
    return trace.graph()


def elimination(n: int, rng: np.random.Generator) -> Graph:
    """The trace of an LU factorisation without pivoting."""
    trace = _Trace()
    side = max(round((1.5 * n) ** (1 / 3) - 0.5), 2)
    a = trace.inputs(side, side)
    while len(a) > 1:
        a = trace.apply(a[1:, 1:], trace.apply(trace.apply(a[1:, :1], a[0, 0]), a[0, 1:]))
    return trace.graph()


def jacobi(n: int, rng: np.random.Generator) -> Graph:
    """The trace of ten steps of a five-point stencil on a torus."""
    trace = _Trace()
    side = max(round((n / 51) ** (1 / 2)), 3)
    a = trace.inputs(side, side)
    for _ in range(10):
        total = a
        for shift, axis in (1, 0), (-1, 0), (1, 1), (-1, 1):
            total = trace.apply(total, np.roll(a, shift, axis))
        a = trace.apply(total)
    return trace.graph()
