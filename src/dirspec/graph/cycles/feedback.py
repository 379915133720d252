"""A set of edges of least weight whose removal leaves a DAG."""

import functools
import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from dirspec.graph.closure import cheapest_closed_set
from dirspec.graph.components import component_labels, components, split_components
from dirspec.graph.cycles.annealing import anneal
from dirspec.graph.cycles.exact import MOST_VERTICES, ExactSearch, backward_weight, sums_may_round
from dirspec.graph.cycles.local_ratio import local_ratio
from dirspec.graph.cycles.reduction import reduce
from dirspec.graph.cycles.restoring import restore
from dirspec.graph.cycles.strong import strong_components, within
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import is_acyclic
from dirspec.support.arrays import Floats, Ints, Mask, common_unit, inverse, sums

_VISITS = 20_000_000  # to edges, by all the annealing on a graph that is not large
_SWEEPS = 40, 3000  # the least and the most: a large graph's time stays linear
_LONGEST_COOLING = 500  # sweeps; more effort is better spent on a new start
_LEAST_SWEEPS = 10  # at any effort
_LOCAL_RATIO_STEPS = 200_000_000  # for one start: about a second
_LOCAL_RATIO_EDGES = 100_000  # a graph with fewer edges gets several starts
_MOST_LOCAL_RATIOS = 4
_PROMISING = 1.03  # times the best; a start that is worse is not worth cooling, or trying again
_WARMTH = 0.15  # for cooling such a start; the usual heat would melt it
_ROUNDING = 1e-10  # the share of all weight that a bound gives up, if the weights' sums round
_ROTATIONS = 3  # later ones gain next to nothing
_FLOW_SWEEPS = 50  # the most on one of them
_EXACT_STEPS = 500_000_000  # a second or two, for all components together


class Feedback(NamedTuple):
    removed: Mask  # of the edges
    position: Ints  # of each vertex, in an order of its strong component that bears this out
    proved: bool  # that no lighter set exists
    bound: float  # the weight that no set gets below


def _rotate(graph: Graph, position: Ints) -> Ints:
    """Lower the backward weight by moving a whole set of vertices to the end.

    A flow finds the set: it holds its ancestors by forward edges, and receives most over what it
    sends. That moves a front of backward edges to a narrower place, which no single vertex can.
    """
    for _ in range(_ROTATIONS):
        kept = graph.with_edges(position[graph.tail] < position[graph.head])
        last = cheapest_closed_set(kept, graph.surplus, _FLOW_SWEEPS * (graph.n + graph.m))
        position = inverse(np.lexsort((position, last)))
        if graph.surplus[last].sum() >= 0:
            break
    return position


def _costs(graph: Graph, label: Ints, position: Ints) -> Floats:
    """The weight that runs backward in each component."""
    return sums(label[graph.tail], graph.weight * (position[graph.tail] > position[graph.head]), 0)


def _cooled(graph: Graph, label: Ints, effort: float, rng: np.random.Generator) -> Iterator[Ints]:
    """The positions that each of several runs of annealing ends with."""
    sweeps = max(int(np.clip(_VISITS // graph.m, *_SWEEPS) * effort), _LEAST_SWEEPS)
    coolings = -(-sweeps // _LONGEST_COOLING)
    flow = sums(graph.tail, graph.weight, graph.n) + sums(graph.head, graph.weight, graph.n)
    position = inverse(np.argsort(-graph.surplus / flow, kind="stable"))  # senders first
    yield position
    for _ in range(coolings):
        for share in 0.3, 0.7:
            position = anneal(graph, label, position, int(share * sweeps / coolings), rng)
            position = _rotate(graph, position)
        position = restore(graph, position) if coolings > 1 else position
        yield position


def _search(graph: Graph, label: Ints, effort: float) -> tuple[Ints, Floats]:
    """Order each component by annealing and local ratio. Return the positions and the bounds."""
    rng = np.random.default_rng(1)
    costs = partial(_costs, graph, label)

    def better(old: Ints, new: Ints) -> Ints:
        return np.where((costs(new) < costs(old))[label], new, old)

    best = functools.reduce(better, _cooled(graph, label, effort, rng))
    bounds = np.zeros(label.max() + 1)
    starts = int(np.clip(_LOCAL_RATIO_EDGES / graph.m, 1, _MOST_LOCAL_RATIOS) * max(effort, 1))
    for _ in range(starts):
        position, paid = local_ratio(graph, best, _LOCAL_RATIO_STEPS * effort + graph.m, rng)
        bounds = np.maximum(bounds, sums(label, paid, len(bounds)))
        if not (costs(position) < _PROMISING * costs(best)).any():
            break
        cooled = anneal(graph, label, position, _SWEEPS[0], rng, _WARMTH)
        best = better(better(best, position), restore(graph, _rotate(graph, cooled)))
    return inverse(np.argsort(best, kind="stable")), bounds


def _finish(graph: Graph, position: Ints, bounds: Floats, effort: float) -> tuple[Ints, Mask]:
    """Search the components exactly, from the smallest up, and raise their `bounds` in place.

    Returns the new positions, and which components are proved.
    """
    position = position.copy()
    left = _EXACT_STEPS * effort
    proved = np.zeros(len(bounds), bool)
    for c, (vertices, piece) in sorted(
        enumerate(split_components(graph)), key=lambda found: found[1][1].m
    ):
        if piece.n > MOST_VERTICES or 50 * piece.n * piece.m > left:
            break
        search = ExactSearch(piece, inverse(np.argsort(position[vertices])), left)
        proved[c] = search.run()
        bounds[c] = max(bounds[c], float(search.bound))
        position[vertices] = np.sort(position[vertices])[search.position]
        left = search.left
    return position, proved


def _solve(core: Graph, effort: float) -> tuple[Ints, float, bool]:
    """Order the vertices of a reduced graph, so that its backward edges weigh little.

    Returns the positions, the most weight that a better order could save, and whether they are
    proved best.
    """
    if not core.m:
        return np.arange(core.n), 0.0, True
    label = component_labels(core)
    position, bounds = _search(core, label, effort)
    position, proved = _finish(core, position, bounds, effort)
    gaps = np.where(proved, 0, np.maximum(_costs(core, label, position) - bounds, 0))
    return (
        position,
        math.fsum(gaps),
        bool(proved.all() or (common_unit(core.weight) and not gaps.any())),
    )


def least_feedback(graph: Graph, effort: float = 1.0) -> Feedback:
    """Search for the lightest set of edges whose removal leaves a DAG.

    No removed edge could be put back. Effort is counted, so the result repeats.
    """
    if is_acyclic(graph):
        return Feedback(np.zeros(graph.m, bool), np.arange(graph.n), True, 0)
    on_cycle = within(graph, strong_components(graph))
    cyclic = graph.with_edges(on_cycle)
    nearby = components(cyclic).vertices  # numbered so, neighbours lie together in memory
    cyclic = cyclic.subgraph(nearby)

    core, extend = reduce(cyclic)
    position, gap, proved = _solve(core, effort)
    exact = bool(common_unit(cyclic.weight))
    position = extend(position)
    bound = backward_weight(cyclic, position) - gap
    bound -= 0 if exact else _ROUNDING * float(cyclic.weight.sum())
    position = restore(cyclic, position)[inverse(nearby)]
    removed = on_cycle & (position[graph.tail] > position[graph.head])
    weight = math.fsum(graph.weight[removed])
    proved = (proved and not sums_may_round(cyclic.weight)) or (exact and weight <= bound)
    return Feedback(removed, position, proved, weight if proved else max(bound, 0))
