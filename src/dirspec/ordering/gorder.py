"""The acyclic adaptation of Gorder (Wei, Yu, Lu and Lin, SIGMOD 2016).

A ready vertex's score is the sum, over its parents p, of `bonus[p]`: how many of the last placed
vertices are children of p, or p itself. Only changes of a bonus are passed on, and only to ready
children, so that a hub does not make each step cost its degree.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.support.arrays import Ints
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import wide

_GONE = -1


class _Scores(NamedTuple):
    tree: Ints  # a tournament of maxima, whose leaves are the scores in order of arrival
    arrived: Ints  # the vertex at each leaf
    bonus: Ints
    change: Ints  # of a bonus, not yet passed on
    ready_leaves: Ints  # of each vertex's ready children, from its `out_start` on
    ready_count: Ints


@helper
def _set_score(tree: Ints, leaf: int, score: int) -> None:
    node = len(tree) // 2 + leaf
    while node > 0 and tree[node] != score:
        tree[node] = score
        score = max(score, tree[node ^ 1])
        node >>= 1


@helper
def _best_leaf(tree: Ints) -> int:
    node = 1
    while node < len(tree) // 2:
        node = 2 * node + (tree[2 * node] != tree[node])
    return node - len(tree) // 2


@helper
def _arrive(adjacency: Adjacency, scores: _Scores, v: int, leaf: int) -> None:
    score = 0
    for p in adjacency.parents[adjacency.in_start[v] : adjacency.in_start[v + 1]]:
        score += scores.bonus[p]
        scores.ready_leaves[adjacency.out_start[p] + scores.ready_count[p]] = leaf
        scores.ready_count[p] += 1
    scores.arrived[leaf] = v
    _set_score(scores.tree, leaf, score)


@helper
def _pass_on(adjacency: Adjacency, scores: _Scores, p: int) -> None:
    """Add the change in p's bonus to the scores of its ready children, and drop the placed ones."""
    change = scores.change[p]
    first = adjacency.out_start[p]
    kept = 0
    if change == 0:
        return
    for leaf in scores.ready_leaves[first : first + scores.ready_count[p]]:
        score = scores.tree[len(scores.tree) // 2 + leaf]
        if score != _GONE:
            _set_score(scores.tree, wide(leaf), score + change)
            scores.ready_leaves[first + kept] = leaf
            kept += 1
    scores.bonus[p] += change
    scores.ready_count[p] = kept
    scores.change[p] = 0


@helper
def _slide(adjacency: Adjacency, scores: _Scores, entering: int, leaving: int) -> None:
    """Update the scores as the window moves on. `leaving` is −1 until the window is full."""
    for v, sign in (entering, 1), (leaving, -1):
        if v >= 0:
            scores.change[v] += sign
            for p in adjacency.parents[adjacency.in_start[v] : adjacency.in_start[v + 1]]:
                scores.change[p] += sign
    for v in entering, leaving:
        if v >= 0:
            _pass_on(adjacency, scores, v)
            for p in adjacency.parents[adjacency.in_start[v] : adjacency.in_start[v + 1]]:
                _pass_on(adjacency, scores, wide(p))


@kernel
def _gorder(adjacency: Adjacency, scores: _Scores, waiting: Ints, window: int, order: Ints) -> None:
    arrivals = wide(0)
    for v in range(len(order)):
        if waiting[v] == 0:
            _arrive(adjacency, scores, v, arrivals)
            arrivals += 1
    for position in range(len(order)):
        leaf = _best_leaf(scores.tree)
        _set_score(scores.tree, leaf, wide(_GONE))
        order[position] = u = wide(scores.arrived[leaf])
        _slide(adjacency, scores, u, order[position - window] if position >= window else -1)
        for v in adjacency.children[adjacency.out_start[u] : adjacency.out_start[u + 1]]:
            waiting[v] -= 1
            if waiting[v] == 0:
                _arrive(adjacency, scores, wide(v), arrivals)
                arrivals += 1


def gorder(graph: Graph, *, window: int = 5) -> Ints:
    """Take the ready vertex with most edges from, and parents shared with, the last placed."""
    arrived, bonus, change, ready_count, order = np.zeros((5, graph.n), np.int32)
    tree = np.full(2 << graph.n.bit_length(), _GONE, np.int64)
    scores = _Scores(tree, arrived, bonus, change, np.empty(graph.m, np.int32), ready_count)
    _gorder(graph.adjacency, scores, np.diff(graph.adjacency.in_start), window, order)
    return order
