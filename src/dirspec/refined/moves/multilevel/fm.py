"""Fiduccia–Mattheyses refinement of a bisection of `Links`, in which any vertex may move."""

from typing import NamedTuple

import numpy as np

from dirspec.graph.heap import VERTEX_BITS, Heap, pop, push
from dirspec.partitioning.balance import Bounds
from dirspec.refined.moves.multilevel.links import Links
from dirspec.support.arrays import Floats, Ints, Mask
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import unsigned, wide

_PASSES = 6  # later ones rarely find anything


class _State(NamedTuple):
    links: Links
    first: Mask
    loss: Floats  # of moving a vertex
    outside: Ints  # its neighbours on the other side
    moved_in: Ints  # the last pass that moved it
    moves: Ints
    heaps: tuple[Heap, Heap]  # of the second side and of the first; an entry may be out of date
    queued: Ints  # the size of each heap, then the number of the pass, then of the offer


@helper
def _offer(state: _State, v: int) -> None:
    """Queue a vertex's move. Among equal losses, the latest offer goes first."""
    if state.moved_in[v] != state.queued[2]:
        side = int(state.first[v])
        item = -state.queued[3] << 32 | v
        state.queued[side] = push(state.heaps[side], state.queued[side], state.loss[v], item)
        state.queued[3] += 1


@helper
def _top(state: _State, side: int) -> int:
    """The best vertex that may leave `side`, or −1."""
    heap = state.heaps[side]
    while state.queued[side] > 0:
        v = heap.items[0] & VERTEX_BITS
        if state.moved_in[v] != state.queued[2] and state.loss[v] == heap.keys[0]:
            return v
        state.queued[side] = pop(heap, state.queued[side])
    return -1


@helper
def _move(state: _State, v: int, offering: int) -> None:
    start, neighbours, weight, _, _ = state.links
    state.first[v] = not state.first[v]
    state.loss[v] = -state.loss[v]
    state.outside[v] = start[v + 1] - start[v] - state.outside[v]
    for e in range(unsigned(start[v]), unsigned(start[v + 1])):
        u = unsigned(neighbours[e])
        sign = 1 if state.first[u] == state.first[v] else -1
        state.loss[u] += 2 * sign * weight[e]
        state.outside[u] -= sign
        if offering:
            _offer(state, wide(u))


@helper
def _choose(state: _State, work: float, bounds: Bounds, slack: float) -> int:
    """The best move that stays within `slack` of the bounds, or comes nearer; or −1."""
    if work < bounds.low - slack or work > bounds.high + slack:
        side = wide(work > bounds.high)
        if _top(state, side) < 0:  # a component is used up
            for v in range(len(state.first)):
                if state.first[v] == side:
                    _offer(state, v)
        return _top(state, side)
    joining, leaving = _top(state, wide(0)), _top(state, wide(1))
    if joining >= 0 and work + state.links.work[joining] > max(bounds.high, work) + slack:
        joining = -1
    if leaving >= 0 and work - state.links.work[leaving] < min(bounds.low, work) - slack:
        leaving = -1
    if joining < 0 or leaving < 0:
        return max(joining, leaving)
    if state.loss[joining] == state.loss[leaving]:
        return joining if 2 * work < bounds.low + bounds.high else leaving
    return joining if state.loss[joining] < state.loss[leaving] else leaving


@helper
def _pass(state: _State, bounds: Bounds, slack: float, patience: int) -> bool:
    """Move each vertex at most once, and keep the best prefix. Returns whether it is not empty."""
    n = len(state.first)
    work = 0.0
    members = 0
    state.queued[0] = state.queued[1] = state.queued[3] = 0
    state.queued[2] += 1
    for v in range(n):
        work += state.links.work[v] * state.first[v]
        members += state.first[v]
        if state.outside[v] > 0 or state.loss[v] < 0:
            _offer(state, v)
    count = kept = 0
    change = best_change = 0.0
    least = np.inf
    while count - kept < patience:
        violation = max(bounds.low - work, work - bounds.high, 0.0) if 0 < members < n else np.inf
        if violation < least or (violation == least and change < best_change):
            least = violation
            best_change = change
            kept = count
        v = _choose(state, work, bounds, slack if least == 0 else 0.0)
        if v < 0 and least > 0:
            v = _choose(state, work, bounds, slack)
        if v < 0:
            break
        sign = -1 if state.first[v] else 1
        work += sign * state.links.work[v]
        members += sign
        change += state.loss[v]
        state.moved_in[v] = state.queued[2]
        state.moves[count] = v
        count += 1
        _move(state, v, wide(1))
    for undone in range(count - 1, kept - 1, -1):
        _move(state, wide(state.moves[undone]), wide(0))
    return kept > 0


@kernel
def improve(links: Links, first: Mask, bounds: Bounds, slack: float, patience: int) -> None:
    """Move `first` towards the bounds, then lower its cost.

    A pass may stray `slack` past the bounds, and ends after `patience` moves without a new best.
    """
    n = len(first)
    capacity = 3 * len(first) + len(links.weight)
    keys, items = np.empty((2, capacity)), np.empty((2, capacity), np.int64)
    heaps = (Heap(keys[0], items[0]), Heap(keys[1], items[1]))
    room = np.empty((3, n), np.int32)
    queued = np.empty(4, np.int64)
    state = _State(links, first, np.empty(n), room[0], room[1], room[2], heaps, queued)
    queued[2] = 0
    for v in range(n):
        loss = -links.bias[v] if first[v] else links.bias[v]
        outside = 0
        for e in range(unsigned(links.start[v]), unsigned(links.start[v + 1])):
            across = first[unsigned(links.neighbours[e])] != first[v]
            loss += links.weight[e] * (1 - 2 * across)
            outside += across
        state.loss[v] = loss
        state.outside[v] = outside
        state.moved_in[v] = 0
    for _ in range(_PASSES):
        if not _pass(state, bounds, slack, patience):
            break
