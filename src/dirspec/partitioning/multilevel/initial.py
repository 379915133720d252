"""The first bisection: METIS's, made acyclic."""

from collections.abc import Iterator

import numpy as np

from dirspec.arrays import Ints, Mask
from dirspec.graph.digraph import Adjacency, Graph
from dirspec.jit import kernel
from dirspec.partitioning.balance import Bounds
from dirspec.partitioning.undirected import run_metis, symmetrise


@kernel
def _mark_ancestors(adjacency: Adjacency, marked: Mask, stack: Ints, top: int) -> None:
    while top > 0:
        top -= 1
        v = stack[top]
        for u in adjacency.parents[adjacency.in_start[v] : adjacency.in_start[v + 1]]:
            if not marked[u]:
                marked[u], stack[top] = True, u
                top += 1


def with_ancestors(adjacency: Adjacency, members: Mask) -> Mask:
    marked, seeds = members.copy(), np.flatnonzero(members)
    stack = np.empty(len(members), np.int32)
    stack[: len(seeds)] = seeds
    _mark_ancestors(adjacency, marked, stack, len(seeds))
    return marked


def repairs(graph: Graph, side: Mask) -> Iterator[Mask]:
    """Four acyclic versions: either side first, with ancestors pulled in or descendants pushed out."""
    for first in side, ~side:
        yield with_ancestors(graph.adjacency, first)
        yield ~with_ancestors(graph.adjacency.reversed(), ~first)


def undirected_side(graph: Graph, bounds: Bounds, seed: int) -> Mask:
    """One side of METIS's bisection for about these bounds."""
    middle, total = (bounds.low + bounds.high) / 2, float(graph.vertex_weight.sum())
    if not 0 < middle < total:
        return np.arange(graph.n) < graph.n // 2
    share = round(middle / total, 6)
    imbalance = max(bounds.high / middle - 1, 0.0)
    shares = np.clip([share, 1 - share], 1e-3, None)
    return np.asarray(run_metis(symmetrise(graph), shares, imbalance, seed) == 0)
