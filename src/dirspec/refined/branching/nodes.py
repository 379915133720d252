"""A node of the search: some vertices are fixed in the first side, some out, and the rest free.

The graph is numbered topologically. A vertex is in with all its ancestors, and out with all its
descendants, so the few vertices that were decided on stand for the whole node.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import unsigned, wide

FREE = 0
IN = 1
OUT = 2
_WORDS = 4  # of 64 landmarks each, which tell an amount of work to about 3% of all that is free
_ONE = np.uint64(1)


class Node(NamedTuple):
    """The graph, the state of the node in hand, and room to work."""

    adjacency: Adjacency
    work: Floats
    side: Ints
    free: Ints  # the free vertices, rising, come first
    above: Floats  # for each free vertex, about the work of its free ancestors and itself
    below: Floats  # and of its free descendants and itself
    marks: np.ndarray  # for each vertex, a bit for each landmark that it reaches
    tally: Floats


def new_node(graph: Graph) -> Node:
    side = np.zeros(graph.n, np.int8)
    free = np.empty(graph.n, np.int32)
    above, below = np.zeros((2, graph.n))
    marks = np.zeros((graph.n, _WORDS), np.uint64)
    tally = np.zeros((8, 256))
    return Node(graph.adjacency, graph.vertex_weight, side, free, above, below, marks, tally)


@helper
def _fix(node: Node, vertex: int, side: int) -> None:
    """Fix a free vertex, and all that must follow it. This overwrites the list of free vertices."""
    out_start, children, in_start, parents = node.adjacency
    start, ends = (in_start, parents) if side == IN else (out_start, children)
    node.side[vertex] = side
    node.free[0] = vertex
    top = 1
    while top > 0:
        top -= 1
        v = unsigned(node.free[top])
        for e in range(unsigned(start[v]), unsigned(start[v + 1])):
            u = unsigned(ends[e])
            if node.side[u] == FREE:
                node.side[u] = side
                node.free[top] = u
                top += 1


@kernel
def decide(node: Node, decisions: Ints) -> tuple[int, float, float]:
    """Apply a node's decisions: v puts that vertex on the first side, and ~v on the second.

    Returns the number of vertices that stay free, and the work that is fixed on each side.
    """
    for decision in decisions:
        vertex = wide(decision if decision >= 0 else ~decision)
        if node.side[vertex] == FREE:
            _fix(node, vertex, wide(IN if decision >= 0 else OUT))
    count = 0
    inside = 0.0
    outside = 0.0
    for v in range(len(node.side)):
        node.free[count] = v
        count += node.side[v] == FREE
        inside += node.work[v] * (node.side[v] == IN)
        outside += node.work[v] * (node.side[v] == OUT)
    return count, inside, outside


@helper
def _count_bits(word: int) -> int:
    """The population count, by adding neighbouring fields (Warren, Hacker's Delight, 5-1)."""
    x = np.uint64(word)
    x -= (x >> _ONE) & np.uint64(0x5555555555555555)
    x = (x & np.uint64(0x3333333333333333)) + ((x >> np.uint64(2)) & np.uint64(0x3333333333333333))
    x = (x + (x >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return int(np.int64((x * np.uint64(0x0101010101010101)) >> np.uint64(56)))


@helper
def _inherit(node: Node, free: Ints, words: int, from_parents: bool) -> None:
    """Give each free vertex the marks of its free ancestors, or else of its free descendants."""
    out_start, children, in_start, parents = node.adjacency
    start, ends = (in_start, parents) if from_parents else (out_start, children)
    for i in range(len(free)):
        v = unsigned(free[i if from_parents else len(free) - 1 - i])
        for e in range(unsigned(start[v]), unsigned(start[v + 1])):
            u = unsigned(ends[e])
            if node.side[u] == FREE:
                for word in range(words):
                    node.marks[v, word] |= node.marks[u, word]


@kernel
def estimate_reach(node: Node, free: Ints) -> None:
    """Estimate `above` and `below` by the share of some evenly spread landmarks that is reached.

    Exact sets of ancestors would take n² bits.
    """
    total = 0.0
    for v in free:
        total += node.work[v]
    step = total / (64 * _WORDS)
    for from_parents in True, False:
        passed = 0.0
        landmark = 0
        for v in free:
            passed += node.work[v]
            for word in range(_WORDS):
                node.marks[v, word] = 0
            while landmark < 64 * _WORDS and (landmark + 0.5) * step < passed:
                node.marks[v, landmark >> 6] |= _ONE << np.uint64(landmark & 63)
                landmark += 1
        _inherit(node, free, wide(_WORDS), from_parents)
        reach = node.above if from_parents else node.below
        for v in free:
            reached = 0
            for word in range(_WORDS):
                reached += _count_bits(node.marks[v, word])
            reach[v] = max(reached * step, node.work[v])


@kernel
def _weigh_reach(node: Node, free: Ints, chosen: Ints, ancestors: bool, weight: Floats) -> None:
    """Find the exact work of the free ancestors, or descendants, of up to 64 vertices at once."""
    for v in free:
        node.marks[v, 0] = 0
    for bit in range(len(chosen)):
        node.marks[chosen[bit], 0] = _ONE << np.uint64(bit)
    _inherit(node, free, wide(1), not ancestors)
    used = (len(chosen) + 7) // 8  # bytes; the work is summed for each value of each of them
    for byte in range(used):
        for pattern in range(256):
            node.tally[byte, pattern] = 0
    for v in free:
        for byte in range(used):
            pattern = wide((node.marks[v, 0] >> np.uint64(8 * byte)) & np.uint64(255))
            node.tally[byte, pattern] += node.work[v]
    for bit in range(len(chosen)):
        weight[bit] = 0
        for pattern in range(256):
            weight[bit] += node.tally[bit >> 3, pattern] * (pattern >> (bit & 7) & 1)


@kernel
def _first_past(node: Node, free: Ints, ancestors: bool, room: float, found: Ints) -> int:
    """List the free vertices whose ancestors, or descendants, seem to weigh more than the room.

    A vertex is left out if that already holds for its parent, or child.
    """
    out_start, children, in_start, parents = node.adjacency
    start, ends = (in_start, parents) if ancestors else (out_start, children)
    reach = node.above if ancestors else node.below
    count = 0
    for v in free:
        first = reach[v] > room
        for e in range(start[v], start[v + 1] if first else 0):
            first &= node.side[ends[e]] != FREE or reach[ends[e]] <= room
        found[count] = v
        count += first
    return count


def forced_decisions(node: Node, free: Ints, room_in: float, room_out: float) -> Ints:
    """Find the vertices whose side the balance forces, since too much work would follow them.

    The estimates pick the candidates, and each is then checked exactly.
    """
    decisions = []
    for ancestors, room in (True, room_in), (False, room_out):
        found = np.empty(len(free), np.int32)
        found = found[: _first_past(node, free, ancestors, room, found)]
        gain = (node.below if ancestors else node.above)[found]
        chosen = found[np.argsort(-gain, kind="stable")[:64]]
        weight = np.empty(64)
        if len(chosen):
            _weigh_reach(node, free, chosen, ancestors, weight)
        too_heavy = chosen[weight[: len(chosen)] > room]
        decisions.append(~too_heavy if ancestors else too_heavy)
    return np.concatenate(decisions)
