"""A set of edges of least weight whose removal leaves a DAG."""

from typing import NamedTuple

import numpy as np

from dirspec.graph.closure import cheapest_closed_set
from dirspec.graph.components import component_labels, components, split_components
from dirspec.graph.cycles.annealing import anneal
from dirspec.graph.cycles.exact import MOST_VERTICES, ExactSearch, sums_may_round
from dirspec.graph.cycles.reduction import reduce
from dirspec.graph.cycles.restoring import restore
from dirspec.graph.cycles.strong import strong_components, within
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import is_acyclic
from dirspec.support.arrays import Ints, Mask, inverse, sums

_VISITS = 20_000_000  # to edges, by all the annealing on a graph that is not large
_SWEEPS = 40, 3000  # the least and the most: a large graph's time stays linear
_LONGEST_COOLING = 500  # sweeps; more effort is better spent on a new start
_ROTATIONS = 3  # later ones gain next to nothing
_FLOW_SWEEPS = 50  # the most on one of them
_EXACT_STEPS = 500_000_000  # a second or two, for all components together


class Feedback(NamedTuple):
    removed: Mask  # of the edges
    position: Ints  # of each vertex, in an order of its strong component that bears this out
    proved: bool  # that no lighter set exists


def _rotate(graph: Graph, position: Ints) -> Ints:
    """Move to the end the set closed under kept ancestors that receives most over what it sends.

    That moves a whole front of backward edges to a narrower place, which no single vertex can.
    """
    for _ in range(_ROTATIONS):
        kept = graph.with_edges(position[graph.tail] < position[graph.head])
        last = cheapest_closed_set(kept, graph.surplus, _FLOW_SWEEPS * (graph.n + graph.m))
        position = inverse(np.lexsort((position, last)))
        if graph.surplus[last].sum() >= 0:
            break
    return position


def _search(graph: Graph) -> Ints:
    """The best positions that several coolings find for each component."""
    label, rng = component_labels(graph), np.random.default_rng(1)
    sweeps = int(np.clip(_VISITS // graph.m, *_SWEEPS))
    coolings = -(-sweeps // _LONGEST_COOLING)

    def cost(position: Ints) -> np.ndarray:
        backward = position[graph.tail] > position[graph.head]
        return sums(label[graph.tail], graph.weight * backward, 0)[label]

    flow = sums(graph.tail, graph.weight, graph.n) + sums(graph.head, graph.weight, graph.n)
    best = position = inverse(np.argsort(-graph.surplus / flow, kind="stable"))  # senders first
    for _ in range(coolings):
        for share in 0.3, 0.7:
            position = anneal(graph, label, position, int(share * sweeps / coolings), rng)
            position = _rotate(graph, position)
        position = restore(graph, position) if coolings > 1 else position
        best = np.where(cost(position) < cost(best), position, best)
    return inverse(np.argsort(best, kind="stable"))


def _finish(graph: Graph, position: Ints) -> tuple[Ints, bool]:
    """Search the components exactly, from the smallest up, while there are steps left."""
    position, left, proved = position.copy(), float(_EXACT_STEPS), True
    for vertices, piece in sorted(split_components(graph), key=lambda found: found[1].m):
        if piece.n > MOST_VERTICES or 50 * piece.n * piece.m > left:
            return position, False
        search = ExactSearch(piece, inverse(np.argsort(position[vertices])), left)
        proved &= search.run()
        position[vertices], left = np.sort(position[vertices])[search.position], search.left
    return position, proved


def least_feedback(graph: Graph) -> Feedback:
    """No removed edge could be put back. Effort is counted, so the result repeats."""
    if is_acyclic(graph):
        return Feedback(np.zeros(graph.m, bool), np.arange(graph.n), True)
    on_cycle = within(graph, strong_components(graph))
    cyclic = graph.with_edges(on_cycle)
    nearby = components(cyclic).vertices  # numbered so, neighbours lie together in memory
    cyclic = cyclic.subgraph(nearby)

    core, extend = reduce(cyclic)
    position, proved = _finish(core, _search(core)) if core.m else (np.arange(core.n), True)
    proved &= not sums_may_round(cyclic.weight)
    position = restore(cyclic, extend(position))[inverse(nearby)]
    return Feedback(on_cycle & (position[graph.tail] > position[graph.head]), position, proved)
