"""The computation DAGs of sparse linear algebra, numbered as in HyperDAG_DB.

Every input scalar, product and sum is a vertex. A matrix is given by its entries as stored.
"""

from collections.abc import Callable

import numpy as np

from dirspec.graph.digraph import Graph, check_size
from dirspec.support.arrays import Ints


class _Trace:
    """Records operations on vectors of vertices, as a program on the matrix runs."""

    def __init__(self, size: int, rows: Ints, columns: Ints) -> None:
        by_row = np.lexsort((columns, rows))
        self.size = size
        self.rows = rows[by_row]
        self.columns = columns[by_row]
        self.n = 0
        self.edges: list[tuple[Ints, Ints]] = []

    def inputs(self, count: int) -> Ints:
        self.n += count
        check_size(self.n, 0)
        return np.arange(self.n - count, self.n)

    def depend(self, operands: Ints, results: Ints) -> None:
        tails, heads = np.broadcast_arrays(operands, results)
        self.edges.append((tails, heads))

    def elementwise(self, *operands: Ints) -> Ints:
        results = self.inputs(max(map(len, operands)))
        for operand in operands:
            self.depend(operand, results)
        return results

    def row_sums(self, terms: Ints) -> Ints:
        results = self.inputs(self.size)
        self.depend(terms, results[self.rows])
        return results

    def multiply(self, entries: Ints, x: Ints) -> Ints:
        return self.row_sums(self.elementwise(entries, x[self.columns]))

    def dot(self, *operands: Ints) -> Ints:
        terms = self.elementwise(*operands)
        result = self.inputs(1)
        self.depend(terms, result)
        return result

    def graph(self, results: Ints | None = None) -> Graph:
        """Make the DAG of the recorded operations, or of just those that the `results` need.

        A result that has no operand is left out.
        """
        tails, heads = map(np.concatenate, zip(*self.edges, strict=True))
        graph = Graph.from_edges(self.n, tails, heads)
        if results is None:
            return graph
        needed = np.zeros(self.n, bool)
        needed[np.intersect1d(results, heads)] = True
        for operands, outputs in reversed(self.edges):
            needed[operands[needed[outputs]]] = True
        return graph.subgraph(np.flatnonzero(needed))


def _spmv(trace: _Trace, steps: int) -> Graph:
    x = trace.inputs(trace.size)
    entries, products = trace.inputs(2 * len(trace.rows)).reshape(-1, 2).T
    trace.depend(entries, products)
    trace.depend(x[trace.columns], products)
    return trace.graph(trace.row_sums(products))


def _power(trace: _Trace, steps: int) -> Graph:
    entries = trace.inputs(len(trace.rows))
    x = trace.inputs(trace.size)
    for _ in range(steps):
        x = trace.multiply(entries, x)
    return trace.graph(x)


def _conjugate_gradient(trace: _Trace, steps: int) -> Graph:
    entries = trace.inputs(len(trace.rows))
    x = trace.inputs(trace.size)
    ax = trace.multiply(entries, x)
    b = trace.inputs(trace.size)
    r = trace.elementwise(b, ax)
    p = trace.elementwise(r)
    rr = trace.dot(r)
    for step in range(1, steps + 1):
        ap = trace.multiply(entries, p)
        alpha = trace.elementwise(rr, trace.dot(p, ap))
        x = trace.elementwise(x, trace.elementwise(alpha, p))
        r = trace.elementwise(r, trace.elementwise(alpha, ap))
        if step < steps:
            rr, old_rr = trace.dot(r), rr
            beta = trace.elementwise(rr, old_rr)
            p = trace.elementwise(r, trace.elementwise(beta, p))
    return trace.graph()


COMPUTATIONS: dict[str, Callable[[_Trace, int], Graph]] = {
    "spmv": _spmv,
    "power": _power,
    "cg": _conjugate_gradient,
}


def computation_graph(kind: str, size: int, rows: Ints, columns: Ints, steps: int = 1) -> Graph:
    """The DAG of y = Ax (`spmv`), of `steps` such products (`power`), or of `steps` of `cg`."""
    return COMPUTATIONS[kind](_Trace(size, rows, columns), steps)
