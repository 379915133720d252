"""Running a loop kernel on symbols, so that its operations become the vertices of a DAG.

An element of an array is a vertex if it is read before it is written, and so is each arithmetic
operation. Constants are no vertices, and nothing is folded or shared.
"""

from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph


class Trace:
    """The operations that a kernel has run so far.

    Inputs are numbered downwards from -1, and operations upwards from 0.
    """

    def __init__(self) -> None:
        self.inputs = 0
        self.operations = 0
        self.ends: list[int] = []  # each edge's tail, and then its head

    def graph(self) -> Graph:
        """The DAG, with the inputs numbered first, so that every edge runs to a higher number."""
        ends = np.array(self.ends, np.int64)
        ends = np.where(ends < 0, -1 - ends, ends + self.inputs)
        return Graph.from_edges(self.inputs + self.operations, ends[0::2], ends[1::2])


class Value:
    """An input, the result of an operation, or a constant, whose vertex is None."""

    __slots__ = "trace", "vertex"

    def __init__(self, trace: Trace, vertex: int | None) -> None:
        self.trace = trace
        self.vertex = vertex

    def _operate(self, other: "Value | None" = None) -> "Value":
        trace = self.trace
        result = trace.operations
        trace.operations += 1
        if self.vertex is not None:
            trace.ends += self.vertex, result
        if other is not None and other.vertex is not None and other.vertex != self.vertex:
            trace.ends += other.vertex, result
        return Value(trace, result)

    __add__ = __sub__ = __mul__ = __truediv__ = __neg__ = _operate


class Array(dict[Any, Value]):
    """An array of any shape. An element that is read before it is written becomes an input."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace

    def __missing__(self, index: Any) -> Value:
        self.trace.inputs += 1
        self[index] = Value(self.trace, -self.trace.inputs)
        return self[index]
