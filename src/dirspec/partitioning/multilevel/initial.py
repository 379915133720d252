"""The first bisection: METIS's, made acyclic."""

from collections.abc import Iterator

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.partitioning.balance import Bounds
from dirspec.partitioning.undirected import Symmetric, run_metis
from dirspec.support.arrays import Ints, Mask
from dirspec.support.compile.jit import kernel


@kernel
def _mark_ancestors(adjacency: Adjacency, marked: Mask, stack: Ints, top: int) -> None:
    while top > 0:
        top -= 1
        v = stack[top]
        for u in adjacency.parents[adjacency.in_start[v] : adjacency.in_start[v + 1]]:
            if not marked[u]:
                marked[u] = True
                stack[top] = u
                top += 1


def with_ancestors(adjacency: Adjacency, members: Mask) -> Mask:
    marked = members.copy()
    seeds = np.flatnonzero(members)
    stack = np.empty(len(members), np.int32)
    stack[: len(seeds)] = seeds
    _mark_ancestors(adjacency, marked, stack, len(seeds))
    return marked


def repairs(graph: Graph, side: Mask) -> Iterator[Mask]:
    """Make acyclic bisections from an undirected one.

    Either side goes first, with its ancestors pulled in or the other's descendants left out.
    """
    for first in side, ~side:
        yield with_ancestors(graph.adjacency, first)
        yield ~with_ancestors(graph.adjacency.reversed(), ~first)


def undirected_side(graph: Graph, symmetric: Symmetric, bounds: Bounds, seed: int) -> Mask:
    """Bisect with METIS, which ignores directions, near these bounds. Return one side."""
    middle = (bounds.low + bounds.high) / 2
    total = float(graph.vertex_weight.sum())
    if not 0 < middle < total:
        return np.arange(graph.n) < graph.n // 2
    share = round(middle / total, 6)
    imbalance = max(bounds.high / middle - 1, 0.0)
    shares = np.clip([share, 1 - share], 1e-3, None)
    return np.asarray(run_metis(symmetric, shares, imbalance, seed) == 0)
