"""Algorithm 4's list of parts, stored so that each part's vertices and edges lie together.

A part owns one stretch of the vertex arrays and one of the edge arrays, and its edges count
vertices from the start of its stretch. Splitting it touches nothing else, so threads need no locks.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.heap import Heap, new_heap
from dirspec.spectral.form import Part
from dirspec.spectral.sphere import Dense, new_dense
from dirspec.support.arrays import Floats, Ints, Mask
from dirspec.support.compile.jit import helper
from dirspec.support.compile.loops import copy_into


class Span(NamedTuple):
    """A part's range of vertices and of edges, and the number of lopsided splits above it."""

    start: int
    stop: int
    edge_start: int
    edge_stop: int
    lopsided: int  # −1 marks a whole component


class Scratch(NamedTuple):
    """Room to split parts up to some size, allocated once for a whole subtree."""

    x: Floats
    d: Floats
    key: Floats
    early: Mask
    start: Ints
    order: Ints
    slot: Ints
    heap: Heap
    spare: Part
    dense: Dense


def new_scratch(k: int, m: int) -> Scratch:
    x, d, key, before, after = np.empty((5, k))
    start, order, index = np.empty((3, k + 1), np.int32)
    spare = Part(np.empty(m, np.int32), np.empty(m, np.int32), np.empty(m), before, after)
    dense = new_dense()
    return Scratch(x, d, key, np.empty(k, np.bool_), start, order, index, new_heap(k), spare, dense)


@helper
def _move_edges(part: Part, early: Mask, index: Ints, spare: Part) -> tuple[int, int]:
    """Group the edges by side; cut edges become boundary. Returns how many each side has."""
    first = second = 0
    for e in range(len(part.tail)):
        u = part.tail[e]
        v = part.head[e]
        weight = part.weight[e]
        if early[v]:
            part.tail[first] = index[u]
            part.head[first] = index[v]
            part.weight[first] = weight
            first += 1
        elif early[u]:
            part.after[u] += weight
            part.before[v] += weight
        else:
            spare.tail[second], spare.head[second] = index[u], index[v]
            spare.weight[second] = weight
            second += 1
    copy_into(part.tail[first:], spare.tail[:second])
    copy_into(part.head[first:], spare.head[:second])
    copy_into(part.weight[first:], spare.weight[:second])
    return first, second


@helper
def separate(part: Part, vertex: Ints, scratch: Scratch) -> tuple[int, int]:
    """Move the early vertices, which no late one precedes, and their edges to the front.

    Returns the number of edges within each side.
    """
    k = len(vertex)
    early = scratch.early
    index = scratch.slot
    spare = scratch.spare
    size = 0
    for v in range(k):
        index[v] = size if early[v] else v - size
        size += early[v]
    edges = _move_edges(part, early, index, spare)
    for v in range(k):
        place = index[v] if early[v] else size + index[v]
        scratch.order[place] = vertex[v]
        spare.before[place], spare.after[place] = part.before[v], part.after[v]
    copy_into(vertex, scratch.order[:k])
    copy_into(part.before, spare.before[:k])
    copy_into(part.after, spare.after[:k])
    return edges
