"""The local ratio method for feedback sets (Demetrescu and Finocchi 2003).

Find a cycle, and take the weight of its lightest edge off all of its edges. Any feedback set pays
that much for this cycle, so the amounts add up to a lower bound. The edges that are used up meet
every cycle. Short cycles come first, since they use up the least.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.cycles.restoring import restore
from dirspec.graph.cycles.strong import strong_components, within
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.support.arrays import Floats, Ints, inverse
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import unsigned

_FIRST_REACH, _WIDENING = 16, 3  # edges that a search for a cycle may visit, from round to round


class _Residue(NamedTuple):
    start: Ints
    tail: Ints
    head: Ints
    weight: Floats  # that is left of each edge
    paid: Floats  # for the cycles that were found from each vertex
    entered_by: Ints  # the edge by which the search reached each vertex
    seen_in: Ints  # the number of the last search that reached it
    queue: Ints


@helper
def _find_cycle(residue: _Residue, root: int, search: int, reach: int) -> tuple[bool, int]:
    """Search breadth first for the way back to the root. Returns if it is found, and the steps."""
    front = 0
    back = 1
    steps = 0
    residue.queue[0] = root
    while front < back and steps < reach:
        u = unsigned(residue.queue[front])
        front += 1
        steps = steps + residue.start[u + 1] - residue.start[u]
        for e in range(unsigned(residue.start[u]), unsigned(residue.start[u + 1])):
            v = unsigned(residue.head[e])
            if residue.weight[e] > 0 and residue.seen_in[v] != search:
                residue.seen_in[v] = search
                residue.entered_by[v] = e
                if v == root:
                    return True, steps
                residue.queue[back] = v
                back += 1
    return False, steps


@helper
def _pay(residue: _Residue, root: int) -> None:
    e = residue.entered_by[root]
    least = residue.weight[e]
    while residue.tail[e] != root:
        e = residue.entered_by[residue.tail[e]]
        least = min(least, residue.weight[e])
    e = residue.entered_by[root]
    residue.weight[e] -= least
    while residue.tail[e] != root:
        e = residue.entered_by[residue.tail[e]]
        residue.weight[e] -= least
    residue.paid[root] += least


@kernel
def _use_up(residue: _Residue, roots: Ints, reach: int, allowance: float) -> int:
    """Pay for the cycles that lie within reach of each root, and return the steps taken."""
    search = steps = 0
    for root in roots:
        found = True
        while found and steps < allowance:
            search += 1
            found, taken = _find_cycle(residue, root, search, reach)
            steps += taken + 1
            if found:
                _pay(residue, root)
    return steps


class Start(NamedTuple):
    position: Ints
    paid: Floats  # its sum over the vertices of a strong component bounds that one's feedback


def local_ratio(graph: Graph, known: Ints, allowance: float, rng: np.random.Generator) -> Start:
    """Break the cycles by the local-ratio method (Demetrescu and Finocchi 2003).

    If the steps run out, the `known` positions break the cycles that are left.
    """
    left = graph.weight.copy()
    paid = np.zeros(graph.n)
    reach = _FIRST_REACH
    while True:
        edges = np.flatnonzero(left > 0)
        rest = graph.with_edges(left > 0)
        on_cycle = within(rest, strong_components(rest))
        edges = edges[on_cycle]
        if not len(edges) or allowance <= 0:
            break
        rest = rest.with_edges(on_cycle)
        entered_by, seen_in, queue = np.zeros((3, graph.n), np.int32)
        residue = _Residue(
            rest.adjacency.out_start,
            rest.tail,
            rest.head,
            left[edges],
            paid,
            entered_by,
            seen_in,
            queue,
        )
        allowance -= _use_up(residue, rng.permutation(np.unique(rest.tail)), reach, allowance)
        left[edges] = residue.weight
        reach = reach * _WIDENING
    removed = left <= 0
    removed[edges] = known[graph.tail[edges]] > known[graph.head[edges]]
    position = inverse(priority_order(graph.with_edges(~removed).adjacency, known))
    candidates = np.flatnonzero(removed)
    candidates = candidates[np.argsort(-graph.weight[candidates], kind="stable")]
    return Start(restore(graph, position, candidates), paid)
