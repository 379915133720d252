"""Putting back each removed edge that closes no cycle.

To put back u → v, search forward from v, earliest vertex first, and backward from u, latest first.
If the searches meet, the edge closes a cycle. If they pass each other, what they visited changes
places, which keeps the order topological (Haeupler, Kavitha, Mathew, Sen and Tarjan 2012).
In a large graph, landmarks first settle many edges at once: u → v closes a cycle if v reaches a
landmark that reaches u.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.graph.heap import Heap, new_heap, pop, push
from dirspec.support.arrays import Floats, Ints, Mask, inverse
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import unsigned, wide

_RESOLUTION = 1e-15  # of a double, with a margin
_WORDS = 4  # of 64 landmarks each, which fill half a cache line
_LANDMARKS_FROM = 50_000  # edges; in a smaller graph the searches are short
_LEAST_YIELD = 0.04  # the share of the candidates that landmarks must settle for more to be drawn


class _Side(NamedTuple):
    """A search forwards or backwards from an edge. The backward one sees places negated."""

    start: Ints
    ends: Ints
    kept: Mask  # in the order of `ends`
    sign: int
    frontier: Heap
    visited: Ints
    tally: Ints  # of the frontier, and of the visited


class _State(NamedTuple):
    forward: _Side
    backward: _Side
    place: Floats
    mark: Ints  # of the search that last reached each vertex


@helper
def _reach(state: _State, side: _Side, v: int, mark: int) -> None:
    state.mark[v] = side.sign * mark
    side.tally[0] = push(side.frontier, side.tally[0], side.sign * state.place[v], v)


@helper
def _next_place(side: _Side) -> float:
    return side.sign * (side.frontier.keys[0] if side.tally[0] else np.inf)


@helper
def _visit(state: _State, side: _Side, mark: int) -> bool:
    """Visit one more vertex, and return whether the searches have met."""
    u = side.visited[side.tally[1]] = side.frontier.items[0]
    side.tally[0] = pop(side.frontier, side.tally[0])
    side.tally[1] += 1
    for e in range(unsigned(side.start[u]), unsigned(side.start[u + 1])):
        v = unsigned(side.ends[e])
        if side.kept[e] and state.mark[v] != side.sign * mark:
            if state.mark[v] == -side.sign * mark:
                return True
            _reach(state, side, wide(v), mark)
    return False


@helper
def _exchange(state: _State) -> bool:
    """Put the backward search's vertices before the forward one's. False if they do not fit."""
    forward, backward, place, _ = state
    late = forward.tally[1]
    early = backward.tally[1]
    low = max(_next_place(backward), place[forward.visited[late - 1]])
    high = min(_next_place(forward), place[backward.visited[early - 1]] if early else low + 1)
    step = (high - low) / (early + late + 1)
    if step < _RESOLUTION * len(place):
        return False
    for i in range(early):
        place[backward.visited[i]] = low + step * (early - i)
    for i in range(late):
        place[forward.visited[i]] = low + step * (early + i + 1)
    return True


@kernel
def _restore(state: _State, tail: Ints, slot: Ints, candidates: Ints) -> int:
    """Put edges back until the places must be spread out again. Return how many were tried."""
    forward, backward = state.forward, state.backward
    state.mark.fill(0)
    for done, e in enumerate(candidates):
        forward.tally.fill(0)
        backward.tally.fill(0)
        _reach(state, forward, wide(forward.ends[e]), done + 1)
        _reach(state, backward, wide(tail[e]), done + 1)
        met = False
        while not met and _next_place(forward) <= _next_place(backward):
            met = _visit(
                state, forward if forward.tally[1] <= backward.tally[1] else backward, done + 1
            )
        if not met and forward.tally[1] and not _exchange(state):
            return done
        forward.kept[e] = backward.kept[slot[e]] = not met
    return len(candidates)


@kernel
def _spread(adjacency: Adjacency, order: Ints, reached: Ints) -> None:
    """Give each vertex the bits of its descendants; `order` has children first."""
    for u in order:
        for v in adjacency.children[adjacency.out_start[u] : adjacency.out_start[u + 1]]:
            for word in range(_WORDS):
                reached[unsigned(u), word] |= reached[unsigned(v), word]


def _doubtful(graph: Graph, kept: Mask, position: Ints, candidates: Ints) -> Ints:
    """Drop the removed edges that surely close a cycle, since a sampled vertex lies on one."""
    dag = graph.with_edges(kept)
    rng = np.random.default_rng(1)
    order = inverse(position)
    word, bit = np.divmod(np.arange(64 * _WORDS), 64)
    settled = len(candidates)
    while dag.m > _LANDMARKS_FROM and settled > _LEAST_YIELD * len(candidates):
        below = np.zeros((graph.n, _WORDS), np.int64)
        below[dag.head[rng.integers(dag.m, size=len(bit))], word] = 1 << bit
        above = below.copy()
        _spread(dag.adjacency, order[::-1].copy(), below)
        _spread(dag.adjacency.reversed(), order, above)
        closes = (below[graph.head[candidates]] & above[graph.tail[candidates]]).any(axis=1)
        candidates = candidates[~closes]
        settled = int(closes.sum())
    return candidates


def _side(adjacency: Adjacency, kept: Mask, sign: int) -> _Side:
    n = len(adjacency.out_start)
    room = new_heap(n), np.empty(n, np.int32), np.zeros(2, np.int64)
    return _Side(adjacency.out_start, adjacency.children, kept, sign, *room)


def restore(graph: Graph, position: Ints, candidates: Ints | None = None) -> Ints:
    """Put back each removed edge that closes no cycle, and return the vertices' new positions.

    The `candidates` start out removed and are tried in turn: the backward edges, heaviest first,
    if none are given.
    """
    if candidates is None:
        candidates = np.flatnonzero(position[graph.tail] > position[graph.head])
        candidates = candidates[np.argsort(-graph.weight[candidates], kind="stable")]
    kept = np.ones(graph.m, bool)
    kept[candidates] = False
    candidates = _doubtful(graph, kept, position, candidates)
    forward = _side(graph.adjacency, kept, 1)
    backward = _side(graph.adjacency.reversed(), kept[graph.by_head], -1)
    mark = np.empty(graph.n, np.int32)
    slot = inverse(graph.by_head)
    while len(candidates):
        state = _State(forward, backward, position.astype(np.float64), mark)
        candidates = candidates[_restore(state, graph.tail, slot, candidates) :]
        position = inverse(np.argsort(state.place, kind="stable"))
    return position
