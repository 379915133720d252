"""Checks that an order or a partition fits its graph."""

import numpy as np
from numpy.typing import ArrayLike

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import require_acyclic
from dirspec.support.arrays import Ints, Mask, inverse
from dirspec.support.errors import InputError


def whole_numbers(values: ArrayLike, what: str) -> Ints:
    array = np.asarray(values)
    whole = array.dtype.kind in "iub" or (array.dtype.kind == "f" and (array % 1 == 0).all())
    if array.ndim != 1 or not whole:
        raise InputError(f"{what} must be a flat sequence of whole numbers")
    return array.astype(np.int64)


def _refuse_edges(graph: Graph, wrong: Mask, verdict: str) -> None:
    if wrong.any():
        u, v = graph.names[graph.tail[wrong.argmax()]], graph.names[graph.head[wrong.argmax()]]
        raise InputError(f"{verdict}: edge {u} -> {v} runs backwards ({wrong.sum()} in all)")


def verify_permutation(graph: Graph, order: ArrayLike, members: Ints | None = None) -> Ints:
    """Return `order` as an array if it lists each vertex once, or each of the `members`."""
    vertices = whole_numbers(order, "an order")
    outside = (vertices < 0) | (vertices >= graph.n)
    if outside.any():
        v = vertices[outside.argmax()]
        raise InputError(f"the order has the index {v}, but the graph's are 0 to {graph.n - 1}")
    count = np.bincount(vertices, minlength=graph.n)
    due = 1 if members is None else np.bincount(members, minlength=graph.n)
    for wrong, fault in (
        (count > 1, "repeats"),
        (count < due, "lacks"),
        (count > due, "has left-out"),
    ):
        if wrong.any():
            v = int(wrong.argmax())
            raise InputError(f"the order {fault} vertex {graph.names[v]}; list each vertex once")
    return vertices.astype(np.int32)


def verify_order(graph: Graph, order: ArrayLike) -> Ints:
    """Return `order` as an array if it is a topological order; say why not otherwise."""
    vertices = verify_permutation(graph, order)
    position = inverse(vertices)
    backwards = position[graph.tail] > position[graph.head]
    if backwards.any():
        require_acyclic(graph)
    _refuse_edges(graph, backwards, "the order is not topological")
    return vertices


def most_parts(graph: Graph) -> int:
    """A limit on the numbers of parts. They may stand for devices, of which some stay empty."""
    return max(graph.n, 4096)


def verify_partition(graph: Graph, parts: ArrayLike, *, acyclic: bool = False) -> Ints:
    """Return `parts` as an array if it gives each vertex a part; say why not otherwise."""
    part = whole_numbers(parts, "a partition")
    if len(part) != graph.n:
        raise InputError(f"the partition has {len(part)} entries for {graph.n} vertices")
    outside = (part < 0) | (part > most_parts(graph))
    if outside.any():
        v = int(outside.argmax())
        raise InputError(
            f"vertex {graph.names[v]} is in part {part[v]}; number the parts 0, 1, 2 and so on"
        )
    if acyclic:
        _refuse_edges(graph, part[graph.tail] > part[graph.head], "the partition is not acyclic")
    return part.astype(np.int32)
