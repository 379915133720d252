"""An exact search over the sets of finished tasks, lowest peak so far first.

Whenever it stops, the peak that it has come to is a bound.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency
from dirspec.graph.heap import Heap, pop, push
from dirspec.refined.memory.bits import Bits, add, has, next_member, remove, words_for
from dirspec.refined.memory.tasks import Tasks
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import for_numbers, helper, kernel
from dirspec.support.compile.loops import noise, wide

_FIRST_STATES = 60  # of a first try, which on a tiny graph needs no compiler
_MOST_WORDS = 1 << 23  # in all sets of finished tasks together
_MOST_MOVES = 1 << 22
_GRADES = 1 << 16  # of the level, by which ties are broken
_IN_PYTHON = 20  # amounts that no double holds take so much longer, and get so many fewer steps


class _Problem(NamedTuple):
    adjacency: Adjacency
    rise: Floats
    height: Floats
    span: Floats  # the floor, the ceiling, and more than any level differs from 0


class _States(NamedTuple):
    """The sets of finished tasks that the search has reached. State 0 is the empty set."""

    done: Bits
    ready: Bits
    level: Floats
    depth: Ints  # the number of finished tasks
    signature: Ints  # of their set, by which `table` finds it
    came_by: Ints
    table: Ints


class _Moves(NamedTuple):
    """The moves still to try, lowest peak first. Each runs one more task from a known state."""

    state: Ints
    task: Ints
    heap: Heap


@helper
def _enter(problem: _Problem, states: _States, new: int, old: int, task: int) -> bool:
    """Store the state that running `task` from the state `old` leads to, unless it is known."""
    for word in range(states.done.shape[1]):
        states.done[new, word] = states.done[old, word]
        states.ready[new, word] = states.ready[old, word]
    add(states.done, new, task)
    states.signature[new] = states.signature[old] ^ int(noise(wide(1), task) * 2.0**53)
    slot = states.signature[new] % len(states.table)
    while states.table[slot] > 0:
        known = states.table[slot]
        same = states.signature[known] == states.signature[new]
        for word in range(states.done.shape[1] if same else 0):
            same &= states.done[known, word] == states.done[new, word]
        if same:
            return False
        slot = (slot + 1) % len(states.table)
    states.table[slot] = new
    states.level[new] = states.level[old] + problem.rise[task]
    states.depth[new] = states.depth[old] + 1
    remove(states.ready, new, task)
    out_start, children, in_start, parents = problem.adjacency
    for v in children[out_start[task] : out_start[task + 1]]:
        e = in_start[v]
        while e < in_start[v + 1] and has(states.done, new, wide(parents[e])):
            e += 1
        if e == in_start[v + 1]:
            add(states.ready, new, wide(v))
    return True


@helper
def _safe_task(problem: _Problem, states: _States, state: int, peak: float) -> int:
    """A ready task that lowers the level and fits under the peak, and so cannot harm; or −1."""
    v = next_member(states.ready, state, wide(0))
    while v >= 0 and (problem.rise[v] > 0 or states.level[state] + problem.height[v] > peak):
        v = next_member(states.ready, state, v + 1)
    return v


@kernel
def _search(problem: _Problem, states: _States, moves: _Moves) -> tuple[float, int]:
    """Search best first for the least peak, and return a lower bound and the final state.

    That state has all tasks finished. It is −1 if there is none, and −2 if the room ran out.
    """
    peak, ceiling, widest = problem.span
    n = len(problem.rise)
    state = made = queued = wide(0)
    while states.depth[state] < n:
        if state + 1 == len(states.level) or made + n > len(moves.task):
            return peak, -2
        safe = _safe_task(problem, states, state, peak)
        v = safe if safe >= 0 else next_member(states.ready, state, wide(0))
        while v >= 0:
            reached = max(peak, states.level[state] + problem.height[v])
            if reached < ceiling:
                grade = int((1 + (states.level[state] + problem.rise[v]) / widest) * _GRADES / 2)
                item = (wide(n - states.depth[state]) * _GRADES + grade) * _MOST_MOVES + made
                queued = push(moves.heap, queued, reached, item)
                moves.state[made] = state
                moves.task[made] = v
                made += 1
            v = -1 if safe >= 0 else next_member(states.ready, state, v + 1)
        entered = False
        while not entered:
            if queued == 0:
                return ceiling, -1
            peak = moves.heap.keys[0]
            move = moves.heap.items[0] % _MOST_MOVES
            queued = pop(moves.heap, queued)
            entered = _enter(
                problem, states, state + 1, wide(moves.state[move]), wide(moves.task[move])
            )
            states.came_by[state + 1] = move
        state += 1
    return peak, state


def _room(problem: _Problem, count: int, move_count: int) -> tuple[_States, _Moves]:
    n = len(problem.rise)
    kind = problem.rise.dtype
    done, ready = np.zeros((2, count, words_for(n)), np.uint64)
    sources = np.pad(np.diff(problem.adjacency.in_start) == 0, (0, 64 * words_for(n) - n))
    ready[0] = np.packbits(sources, bitorder="little").view("<u8")
    numbers = np.zeros((3, count), np.int64)
    table = np.zeros(2 * count + 1, np.int32)
    heap = Heap(np.empty(move_count, kind), np.empty(move_count, np.int64))
    states = _States(done, ready, np.zeros(count, kind), numbers[0], numbers[1], numbers[2], table)
    return states, _Moves(np.empty(move_count, np.int32), np.empty(move_count, np.int32), heap)


def search(tasks: Tasks, floor: int, ceiling: int, steps: float) -> tuple[int, list[int] | None]:
    """Search exactly for an order whose peak is below `ceiling`.

    Returns a lower bound, which is at least `floor`, and an order that meets it if one was found.
    """
    rise, height = tasks.amounts()
    n = tasks.precedence.n
    steps /= _IN_PYTHON if rise.dtype == object else 1
    span = np.array([floor, ceiling, sum(map(abs, tasks.rise)) + 1], rise.dtype)
    problem = _Problem(tasks.precedence.adjacency, rise, height, span)
    most = max(int(min(steps / (3 + words_for(n)), _MOST_WORDS / words_for(n))), 1)
    for count in sorted({min(_FIRST_STATES, most), most}):
        states, moves = _room(problem, count, int(min(steps, count * n, _MOST_MOVES)))
        bound, state = for_numbers(_search, rise)(problem, states, moves)
        if state != -2:
            break
    order = []
    while state > 0:
        order.append(int(moves.task[states.came_by[state]]))
        state = moves.state[states.came_by[state]]
    return int(bound), order[::-1] or None
