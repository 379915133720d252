"""First partitions into jobs: chains, bands of independent pieces, and grids."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dirspec.graph.components import component_labels
from dirspec.graph.digraph import Adjacency, Graph
from dirspec.graph.timing import earliest_starts
from dirspec.graph.toposort import levels, priority_order
from dirspec.partitioning.by_level import longest_first
from dirspec.refined.orders.sweeps import sweep_keys
from dirspec.support.arrays import Floats, Ints, inverse, sums
from dirspec.support.compile.jit import helper, kernel

_PLACES = 10  # for cuts between bands, by each of three rules
_MOST_COUNTS = 128  # of parts that the dynamic program tells apart; more are dealt out in lots
_CROWDS = 4  # the most pieces in one part for which the estimate of a band counts them singly


class _Pieces(NamedTuple):
    """The weak components of a band, as a union–find forest."""

    leader: Ints
    work: Floats  # of each leader's piece; 0 for any other vertex


@helper
def _find(leader: Ints, v: int) -> int:
    while leader[v] != v:
        leader[v] = leader[leader[v]]
        v = leader[v]
    return v


@kernel
def _extend(adjacency: Adjacency, pieces: _Pieces, first: int, start: int, stop: int) -> None:
    """Add the vertices from `start` to `stop` to the band that begins at `first`."""
    for v in range(start, stop):
        for e in range(adjacency.in_start[v], adjacency.in_start[v + 1]):
            if adjacency.parents[e] >= first:
                one, other = _find(pieces.leader, v), _find(pieces.leader, adjacency.parents[e])
                if one != other:
                    pieces.leader[one] = other
                    pieces.work[other] += pieces.work[one]
                    pieces.work[one] = 0


def _heaviest_part(pieces: Floats, counts: Ints) -> Floats:
    """Estimate the heaviest part, if these pieces are packed into each number of parts.

    Of the r · c + 1 heaviest pieces, one of c parts has r + 1.
    """
    total = np.append(0, np.cumsum(np.sort(pieces[pieces > 0])[::-1]))
    crowd = np.arange(_CROWDS)[:, None]
    among = crowd * counts + 1
    shared = total[np.minimum(among, len(total) - 1)]
    shared -= total[np.minimum(among - crowd - 1, len(total) - 1)]
    return np.asarray(np.maximum(shared.max(axis=0), total[-1] / counts))


def _places(graph: Graph, key: Floats) -> Ints:
    """Where bands may end: at the widest gaps of the key, and evenly by work and by count."""
    gaps = np.diff(key)
    shares = np.linspace(0, 1, _PLACES + 1)
    work = np.cumsum(graph.vertex_weight)
    by_gap = np.flatnonzero(gaps > 0)
    by_gap = by_gap[np.argsort(-gaps[by_gap], kind="stable")[: 2 * _PLACES]] + 1
    even = np.append(work.searchsorted(shares * work[-1]), shares * graph.n).astype(np.int64)
    return np.union1d(by_gap, np.minimum(even, graph.n))


def _best_bands(graph: Graph, places: Ints, parts: int) -> Iterator[tuple[int, int, int]]:
    """Yield the start, the stop and the number of parts of each band, the last band first.

    A dynamic program finds the least sum of the bands' heaviest parts. The graph must be numbered
    topologically.
    """
    lot = -(-parts // _MOST_COUNTS)
    lots = np.arange(parts // lot + 1)
    least = np.full((len(places), len(lots)), np.inf)  # up to each place, with so many lots at most
    least[0] = 0
    choice = np.zeros((2, *least.shape), np.int64)
    left = lots[:, None] - lots[1:]  # of each total, if the last band takes so many
    for i, first in enumerate(places[:-1].tolist()):
        before = np.where(left >= 0, least[i, left], np.inf)
        pieces = _Pieces(np.arange(graph.n), graph.vertex_weight.copy())
        for j in range(i + 1, len(places)):
            _extend(graph.adjacency, pieces, first, int(places[j - 1]), int(places[j]))
            spans = before + _heaviest_part(pieces.work[first : places[j]], lots[1:] * lot)
            found = spans.min(axis=1)
            better = found < least[j]
            least[j, better] = found[better]
            choice[0, j, better] = i
            choice[1, j, better] = spans.argmin(axis=1)[better] + 1
    j = len(places) - 1
    total = lots[-1]
    while j:
        i, taken = choice[:, j, total]
        yield places[i], places[j], taken * lot
        j = i
        total = total - taken


def _in_bands(graph: Graph, key: Floats, parts: int) -> Ints:
    order = priority_order(graph.adjacency, key)
    local = graph.subgraph(order)
    part = np.empty(graph.n, np.int32)
    used = 0
    for start, stop, count in _best_bands(local, _places(local, key[order]), parts):
        band = local.subgraph(np.arange(start, stop))
        piece = component_labels(band)
        packed = longest_first(sums(piece, band.vertex_weight, piece.max() + 1), count)
        part[order[start:stop]] = used + packed[piece]
        used = used + count
    return part


def _keys(graph: Graph, rng: np.random.Generator) -> Iterator[Floats]:
    """Yield a time for each vertex, without end: from the earliest that it can run to the latest.

    First by levels and by the true work, and then by work that is blurred at random.
    """
    work = graph.vertex_weight
    forward = graph.adjacency
    backward = graph.adjacency.reversed()
    yield from (levels(forward).astype(float), -levels(backward).astype(float))
    before, after = earliest_starts(forward, work), earliest_starts(backward, work)
    yield from (before, -after, before + work, -after - work)
    while True:
        blurred = work ** rng.random() * rng.lognormal(0, 0.3 * rng.random(), graph.n)
        before, after = earliest_starts(forward, blurred), earliest_starts(backward, blurred)
        lateness = rng.random()
        within = rng.random() * blurred
        yield (1 - lateness) * (before + within) - lateness * (after + blurred - within)


def bands(graph: Graph, parts: int, rng: np.random.Generator) -> Iterator[Ints]:
    """Yield partitions into bands in time, without end. A band's components run side by side."""
    return (_in_bands(graph, key, parts) for key in _keys(graph, rng))


def unmerged(graph: Graph, parts: int) -> Iterator[Ints]:
    """Yield a job for each unbranched chain and a job for each task, where the parts suffice.

    Neither delays any task, so the span is the critical path if sending is free.
    """
    only_child = np.bincount(graph.tail, minlength=graph.n)[graph.tail] == 1
    only_parent = np.bincount(graph.head, minlength=graph.n)[graph.head] == 1
    chain = component_labels(graph.without_values().with_edges(only_child & only_parent))
    if chain.max() < parts:
        yield chain
    if graph.n <= parts:
        yield np.arange(graph.n, dtype=np.int32)


def _stretches(graph: Graph, order: Ints, count: int) -> Ints:
    """For each vertex, which of so many equally heavy stretches of the order it lies in."""
    work = np.cumsum(graph.vertex_weight[order])
    return np.asarray(work.searchsorted(np.arange(1, count) * work[-1] / count)).searchsorted(
        inverse(order)
    )


def grids(graph: Graph, parts: int) -> Iterator[Ints]:
    """Yield partitions by two topological orders that differ as much as they can.

    A vertex's stretches in the two are its row and its column, and a wave runs through that grid.
    """
    for key in sweep_keys(graph):
        rows = priority_order(graph.adjacency, key)
        columns = priority_order(graph.adjacency, -inverse(rows))
        rows = priority_order(graph.adjacency, -inverse(columns))
        for height in {int(parts**0.5), int((parts / 2) ** 0.5)} - {0, 1}:
            width = parts // height
            yield _stretches(graph, rows, height) * width + _stretches(graph, columns, width)
