"""Approximate inverses of Laplacian + diag(before + after).

The strong one is the randomised Cholesky factorisation of Kyng and Sachdeva (FOCS 2016), with
the tree sampling of Gao, Kyng and Spielman (2023): eliminating a vertex joins its neighbours by
a random tree, in place of a clique. It is exact on paths and does not fill in on expanders.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dirspec.spectral.form import Part
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import allocator, helper
from dirspec.support.compile.loops import fill, noise, total, wide

_BLOCK = 1024  # vertices that are eliminated together, and fit the cache
_DEGREES = 64  # higher ones count as equal in choosing what to eliminate
_SWEEPS = 4  # over vertices of one degree, in which each takes a random turn


class Factor(NamedTuple):
    """The L of LDLᵀ as a flat list of row operations, so that applying it takes no branch."""

    source: Ints
    target: Ints
    share: NDArray[np.float32]


class _Remaining(NamedTuple):
    """The edges not yet eliminated, each in a linked list of its end of lower rank."""

    rank: Ints
    first: Ints
    following: Ints
    other_end: Ints
    weight: Floats


class _Star(NamedTuple):
    """The distinct neighbours of the vertex being eliminated."""

    neighbour: Ints
    weight: Floats
    slot: Ints  # of a vertex in the two arrays above, or −1
    freed_edge: Ints
    cumulative: Floats


@helper
def _floor(part: Part) -> float:
    edges = total(part.weight) + total(part.before) + total(part.after)
    return 1e-14 * edges / len(part.before) + 1e-100


@helper
def _ground(part: Part, ground: Floats) -> None:
    """The weight of each vertex's edges out of the part, kept off zero so that pivots are too."""
    floor = _floor(part)
    for v in range(len(ground)):
        ground[v] = part.before[v] + part.after[v] + floor


@helper
def _anchor(part: Part, inverse_pivot: Floats) -> None:
    """Enlarge the nearly zero pivots of pieces that have no edge out of the part.

    They get the mean weight of such edges, since their inverses would dwarf all the others.
    """
    k = len(inverse_pivot)
    floor = _floor(part)
    mean = (total(part.before) + total(part.after)) / k
    for v in range(k):
        if 2 * k * floor * inverse_pivot[v] > 1:
            inverse_pivot[v] *= floor / max(mean, floor)


@allocator
def diagonal_factor(part: Part, pivot: Floats) -> Factor:
    """Jacobi's preconditioner: free to make, and enough where most vertices touch the boundary."""
    _ground(part, pivot)
    for e in range(len(part.tail)):
        pivot[part.tail[e]] += part.weight[e]
        pivot[part.head[e]] += part.weight[e]
    for v in range(len(pivot)):
        pivot[v] = 1 / pivot[v]
    _anchor(part, pivot)
    return Factor(part.tail[:0], part.head[:0], np.empty(0, np.float32))


@helper
def _elimination_order(part: Part, order: Ints, rank: Ints, start: Ints) -> None:
    """Order the vertices for the Cholesky factorisation, with low degrees first and hubs last.

    It goes block by block, so that the work stays in the processor's cache.
    """
    fill(rank, wide(0))
    fill(start, wide(0))
    for e in range(len(part.tail)):
        rank[part.tail[e]] += 1
        rank[part.head[e]] += 1
    hub = min(8 * len(part.tail) // len(rank), _DEGREES - 1)
    for v in range(len(rank)):
        block = (v if rank[v] < hub else len(rank)) // _BLOCK
        sweep = wide(_SWEEPS * noise(len(rank), v))  # neighbours in a row would pile up errors
        rank[v] = (block * _DEGREES + min(rank[v], _DEGREES - 1)) * _SWEEPS + sweep
        start[rank[v] + 1] += 1
    for bucket in range(1, len(start)):
        start[bucket] += start[bucket - 1]
    for v in range(len(rank)):
        bucket = rank[v]
        rank[v] = start[bucket]
        order[start[bucket]] = v
        start[bucket] += 1


@helper
def _link(edges: _Remaining, e: int, u: int, v: int, weight: float) -> None:
    owner = u if edges.rank[u] < edges.rank[v] else v
    edges.other_end[e] = u + v - owner
    edges.weight[e] = weight
    edges.following[e] = edges.first[owner]
    edges.first[owner] = e


@helper
def _gather(edges: _Remaining, v: int, star: _Star) -> int:
    """Collect v's neighbours by rising weight, merging parallel edges. Returns their number."""
    neighbour = star.neighbour
    weight = star.weight
    slot = star.slot
    degree = 0
    e = edges.first[v]
    while e >= 0:
        u = edges.other_end[e]
        if slot[u] < 0:
            slot[u] = degree
            neighbour[degree] = u
            weight[degree] = 0.0
            star.freed_edge[degree] = e
            degree += 1
        weight[slot[u]] += edges.weight[e]
        e = edges.following[e]
    stride = degree
    while stride > 1:  # Shell sort
        stride = stride // 3 if stride > 15 else 1
        for i in range(stride, degree):
            u = neighbour[i]
            w = weight[i]
            j = i
            while j >= stride and weight[j - stride] > w:
                neighbour[j] = neighbour[j - stride]
                weight[j] = weight[j - stride]
                j -= stride
            neighbour[j] = u
            weight[j] = w
    running = 0.0
    for i in range(degree):
        slot[neighbour[i]] = -1
        running += weight[i]
        star.cumulative[i] = running
    return degree


@helper
def _sample_tree(edges: _Remaining, star: _Star, degree: int, pivot: float, draws: int) -> None:
    """Join each neighbour to one heavier one, so that the expectation is the exact clique."""
    for i in range(degree - 1):
        heavier = star.cumulative[degree - 1] - star.cumulative[i]
        point = star.cumulative[i] + heavier * noise(degree, draws + i)
        j = i + 1
        span = degree - 1 - i
        while span > 1:
            half = span >> 1
            j += half * (star.cumulative[j + half - 1] <= point)
            span -= half
        weight = star.weight[i] * heavier / pivot
        _link(edges, wide(star.freed_edge[i]), star.neighbour[i], star.neighbour[j], weight)


@helper
def _eliminate(edges: _Remaining, order: Ints, star: _Star, factor: Factor, ground: Floats) -> int:
    """Make the approximate Cholesky factor. Return its row operations, or −1 without room.

    The inverse of a vertex's pivot replaces its `ground`.
    """
    count = 0
    for v in order:
        degree = _gather(edges, v, star)
        if count + degree > len(factor.share):
            return -1
        pivot = ground[v] + (star.cumulative[degree - 1] if degree else 0.0)
        for i in range(degree):
            u = star.neighbour[i]
            share = star.weight[i] / pivot
            factor.source[count + i], factor.target[count + i] = v, u
            factor.share[count + i] = share
            ground[u] += share * ground[v]
        _sample_tree(edges, star, degree, pivot, count)
        ground[v] = 1 / pivot
        count += degree
    return count


@allocator
def cholesky_factor(part: Part, inverse_pivot: Floats) -> Factor:
    k = len(part.before)
    m = len(part.tail)
    per_vertex = np.empty((6, k), np.int32)
    per_edge = np.empty((2, m), np.int32)
    order = per_vertex[0]
    rank = per_vertex[1]
    buckets = (k // _BLOCK + 1) * _DEGREES * _SWEEPS
    _elimination_order(part, order, rank, np.empty(buckets + 1, np.int32))
    edges = _Remaining(rank, per_vertex[2], per_edge[0], per_edge[1], np.empty(m))
    star = _Star(per_vertex[3], np.empty(k), per_vertex[4], per_vertex[5], np.empty(k))
    fill(star.slot, wide(-1))
    room = 6 * m  # pages that stay untouched cost nothing
    while True:
        fill(edges.first, wide(-1))
        for e in range(m):
            _link(edges, e, part.tail[e], part.head[e], part.weight[e])
        source, target = np.empty(room, np.int32), np.empty(room, np.int32)
        factor = Factor(source, target, np.empty(room, np.float32))
        _ground(part, inverse_pivot)
        count = _eliminate(edges, order, star, factor, inverse_pivot)
        if count >= 0:
            _anchor(part, inverse_pivot)
            return Factor(source[:count], target[:count], factor.share[:count])
        room *= 3
