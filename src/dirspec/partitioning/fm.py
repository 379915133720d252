"""Fiduccia–Mattheyses refinement that keeps a bisection acyclic.

A vertex may leave the first side if it has no child there, and join it if all its parents are
there. The cut is the sum of d over the first side, so a move's gain is ±d_v and never changes.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.graph.heap import VERTEX_BITS, Heap, new_heap, pop, push
from dirspec.partitioning.balance import Bounds
from dirspec.support.arrays import Floats, Ints, Mask
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import noise, wide


class _State(NamedTuple):
    adjacency: Adjacency
    surplus: Floats
    work: Floats
    first: Mask
    blockers: Ints  # children on the first side, plus parents on the second: 0 if it may move
    status: Ints
    moves: Ints
    heaps: tuple[Heap, Heap]  # of the second side and of the first
    queued: Ints  # the size of each heap


_IDLE = 0
_QUEUED = 1
_LOCKED = 2


@helper
def _offer(state: _State, v: int, stamp: int) -> None:
    """Queue v if it may move. Among equal gains, the greatest stamp goes first."""
    if state.blockers[v] == 0 and state.status[v] == _IDLE:
        side = int(state.first[v])
        loss = -state.surplus[v] if side else state.surplus[v]
        state.queued[side] = push(state.heaps[side], state.queued[side], loss, -stamp << 32 | v)
        state.status[v] = _QUEUED


@helper
def _top(state: _State, side: int) -> int:
    """The best vertex that may leave `side`, or −1."""
    while state.queued[side] > 0:
        v = state.heaps[side].items[0] & VERTEX_BITS
        if state.blockers[v] == 0:
            return v
        state.queued[side] = pop(state.heaps[side], state.queued[side])
        state.status[v] = _IDLE
    return -1


@helper
def _move(state: _State, v: int, stamp: int) -> None:
    out_start, children, in_start, parents = state.adjacency
    state.first[v] = not state.first[v]
    change = 1 if state.first[v] else -1
    for u in parents[in_start[v] : in_start[v + 1]]:
        state.blockers[u] += change
        _offer(state, wide(u), stamp)
    for u in children[out_start[v] : out_start[v + 1]]:
        state.blockers[u] -= change
        _offer(state, wide(u), stamp)


@helper
def _choose(state: _State, weight: float, low: float, high: float) -> int:
    """The move of best gain that stays within, or comes nearer, the bounds; or −1."""
    joining, leaving = _top(state, wide(0)), _top(state, wide(1))
    if joining >= 0 and weight + state.work[joining] > high:
        joining = -1
    if leaving >= 0 and weight - state.work[leaving] < low:
        leaving = -1
    if joining < 0 or leaving < 0:
        return max(joining, leaving)
    advantage = -state.surplus[joining] - state.surplus[leaving]
    if advantage == 0:
        return joining if 2 * weight < low + high else leaving
    return joining if advantage > 0 else leaving


@helper
def _violation(bounds: Bounds, weight: float, two_sided: bool) -> float:
    return max(bounds.low - weight, weight - bounds.high, 0.0) if two_sided else np.inf


@kernel
def _pass(state: _State, bounds: Bounds, slack: float, patience: int, seed: int) -> bool:
    """Move each vertex at most once, and keep the best prefix. Returns whether it is not empty."""
    n = len(state.first)
    weight = 0.0
    members = 0
    state.status.fill(_IDLE)
    state.queued.fill(0)
    for v in range(n):
        weight += state.work[v] * state.first[v]
        members += state.first[v]
        if state.blockers[v] == 0:
            _offer(state, v, int(noise(seed, v) * n) if seed else 0)
    best_violation = _violation(bounds, weight, 0 < members < n)
    count = kept = 0
    change = best_change = 0.0
    while count - kept < patience:
        v = _choose(state, weight, bounds.low - slack, bounds.high + slack)
        if v < 0:
            break
        side = int(state.first[v])
        sign = -1 if state.first[v] else 1
        state.queued[side] = pop(state.heaps[side], state.queued[side])
        state.status[v] = _LOCKED
        state.moves[count] = v
        count += 1
        _move(state, v, n + count)
        weight += sign * state.work[v]
        change += sign * state.surplus[v]
        members += sign
        violation = _violation(bounds, weight, 0 < members < n)
        if violation < best_violation or (violation == best_violation and change < best_change):
            best_violation = violation
            best_change = change
            kept = count
    state.status.fill(_LOCKED)
    for undone in range(count - 1, kept - 1, -1):
        _move(state, wide(state.moves[undone]), n)
    return kept > 0


@kernel
def _count_blockers(tail: Ints, head: Ints, first: Mask, blockers: Ints) -> None:
    for e in range(len(tail)):
        blockers[tail[e]] += first[head[e]]
        blockers[head[e]] += not first[tail[e]]


def refine_fm(
    graph: Graph,
    first: Mask,
    bounds: Bounds,
    *,
    passes: int = 10,
    patience: int | None = None,
    slack: float = 0.0,
    seed: int = 0,
) -> Mask:
    """Improve the first side of an acyclic bisection: towards `bounds` first, then its cut.

    A pass ends after `patience` moves without a new best, and may stray `slack` past the bounds.
    """
    n = graph.n
    first = first.copy()
    blockers, status, moves = np.zeros((3, n), np.int32)
    _count_blockers(graph.tail, graph.head, first, blockers)
    queues = (new_heap(n), new_heap(n)), np.zeros(2, np.int64)
    state = _State(
        graph.adjacency, graph.surplus, graph.vertex_weight, first, blockers, status, moves, *queues
    )
    for turn in range(passes):
        if not _pass(state, bounds, slack, patience or n, seed and seed + turn):
            break
    return first
