"""Improving an acyclic partition of many parts, by partitioning sets of its parts afresh.

Recursive bisection is greedy: it takes the cheapest first cut, and later levels may pay for that.
So a set of parts is given first cuts of other shapes, and each is judged by the partition that it
leads to. The parts are renumbered between two rounds, which brings other parts together.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.partitioning.kway import cut_order
from dirspec.refined.moves.stretches import best_stretches
from dirspec.refined.orders.forests import depth_first_orders
from dirspec.refined.partitions.levels import LevelSearch, set_ends
from dirspec.refined.tuning import Cost, patience_with_sets
from dirspec.support.arrays import Ints, inverse

_LEVEL_SWEEPS = 220  # for each level in a set: many quick tries find more than a few long ones
_FIRST_CUT = 1.5  # times the sweeps of a level, as the first cut decides the shape
_BOUNDARY_SWEEPS = 90
_CLOSE = 1.04  # a new partition within this factor of the old one is polished before they compete
_HOPELESS = 1.3  # an order whose even stretches cost so much more than the partition is ignored
_FEW_MOVED = 0.1  # of one part's vertices; a first cut that moves fewer has the old shape
_CHEAPER = 0.98  # and is worth following only if it costs under this share of the old first cut
_DISCOUNTS = 0.3, 1.0  # the range of the power of a hub's degree that divides its edges' weights
_NOTABLE = 0.001  # the least gain, as a share of the cost, that keeps a search going


class _Round(NamedTuple):
    """How all sets of one round are partitioned afresh."""

    size: int  # the parts in a set
    cheap_hubs: bool  # the first cut gets a discount on the edges of hubs
    even: bool  # the first cut leaves half of the parts on each side, or else any number


def simple_orders(graph: Graph) -> Iterator[Ints]:
    """Yield orders whose stretches are like the strips of a loop nest, which no least cut finds.

    One is the input's order with each source as late as can be. Two are depth first.
    """
    is_source = np.diff(graph.adjacency.in_start) == 0
    key = np.where(is_source, np.inf, np.arange(graph.n))
    yield priority_order(graph.adjacency, key, backwards=True)
    yield from depth_first_orders(graph)


def _renumber(search: LevelSearch, part: Ints) -> Ints:
    """Number the parts in another topological order, in which heavy edges tend to be short."""
    problem = search.problem
    rng = search.rng
    if problem.pinned or problem.parameters or np.ptp(search.balance.limits):  # numbers matter
        return part
    quotient = problem.graph.contract(part)
    backwards = bool(rng.integers(2))
    if backwards:
        quotient = quotient.reversed()
    out_start, children, in_start, _ = quotient.adjacency
    waiting = np.diff(in_start)
    pull = quotient.weight * rng.uniform(0.3, 1, quotient.m)
    stack = rng.permutation(np.flatnonzero(waiting == 0)).tolist()
    order = []
    while stack:
        order.append(stack.pop())
        edges = slice(out_start[order[-1]], out_start[order[-1] + 1])
        heaviest_last = children[edges][np.argsort(pull[edges], kind="stable")]
        waiting[heaviest_last] -= 1
        stack += heaviest_last[waiting[heaviest_last] == 0].tolist()
    return inverse(np.array(order[::-1] if backwards else order))[part]


def _polish(search: LevelSearch, part: Ints) -> Ints:
    return search.move_boundaries(part, search.steps_of(_BOUNDARY_SWEEPS))


def _from_order(search: LevelSearch, old: Ints, order: Ints) -> Ints:
    """Cut an order into its best stretches, and return the better of those and the `old` parts."""
    problem = search.problem
    balance = search.balance
    even = cut_order(problem.graph, order, balance.targets)
    search.budget.spend(sweeps=Cost.SORT)
    if problem.cost(even) > _HOPELESS * problem.cost(old):
        return old
    known = np.cumsum(np.bincount(even))
    new = best_stretches(problem, order, balance.limits, known, balance.parameter_limits)
    search.budget.spend(sweeps=Cost.STRETCHES)
    return old if new is None else min(old, _polish(search, new), key=search.score)


def _with_cheap_hubs(search: LevelSearch) -> LevelSearch:
    """The same search with a discount on the edges of hubs, which later levels would cut anyway."""
    graph = search.problem.graph
    out_degree = np.diff(graph.adjacency.out_start)
    in_degree = np.diff(graph.adjacency.in_start)
    degree = np.maximum(out_degree[graph.tail], in_degree[graph.head])
    weight = graph.weight / degree ** search.rng.uniform(*_DISCOUNTS)
    problem = search.problem._replace(graph=replace(graph, weight=weight), values=None)
    return replace(search, problem=problem)


def _density(search: LevelSearch, part: Ints) -> float:
    """The cost of a partition for each vertex, and for each level of a recursive bisection."""
    return search.problem.cost(part) / len(part) / math.log2(search.balance.parts)


def _partition_afresh(plan: _Round, usual_density: float, search: LevelSearch, old: Ints) -> Ints:
    """Make a new first cut of a set of parts, and bisect each of its sides recursively.

    A set that holds less than its share of the cost has less to gain, and is tried less often.
    """
    cost = search.problem.cost
    parts = search.balance.parts
    rng = search.rng
    if _density(search, old) <= rng.random() * usual_density:
        return old
    steps = search.steps_of(_LEVEL_SWEEPS * max(search.effort, 1) ** rng.uniform(0, 0.4))
    lower = int((parts + rng.integers(2)) // 2 if plan.even else rng.integers(1, parts))
    bounds = search.balance.bounds(search.problem.graph, lower, all_slack=True)
    cutter = _with_cheap_hubs(search) if plan.cheap_hubs and parts > 2 else search
    first = cutter.bisect(bounds, _FIRST_CUT * steps)
    new: Ints = np.where(first, 0, lower).astype(np.int32)
    if parts == 2:
        return new

    old_cut = np.where(old < lower, 0, lower)
    same_shape = np.count_nonzero(new != old_cut) < _FEW_MOVED * len(old) / parts
    if cost(new) >= (_CHEAPER * cost(old_cut) if same_shape else cost(old)):
        return old
    new = search.on_sets(new, np.array([0, lower, parts]), lambda side, _: side.split(steps))
    return _polish(search, new) if cost(old) < cost(new) < _CLOSE * cost(old) else new


def _rounds(parts: int, rng: np.random.Generator) -> Iterator[_Round]:
    """Yield the rounds that gain most for their time, and then random ones without end."""
    yield _Round(min(4, parts), cheap_hubs=True, even=True)
    if parts > 4:
        yield _Round(parts, cheap_hubs=True, even=True)
    yield _Round(3, cheap_hubs=False, even=True)
    yield _Round(min(6, parts), cheap_hubs=True, even=False)
    yield _Round(2, cheap_hubs=False, even=True)
    while True:
        size = int(2.5 * (parts / 2) ** (rng.random() ** 1.3))  # small sets are the likelier
        yield _Round(min(size, parts), cheap_hubs=rng.random() < 0.55, even=rng.random() < 0.5)


def _choose_sets(parts: int, size: int, rng: np.random.Generator) -> Ints:
    """Choose the ends of sets of consecutive parts, so that at least one set has the full size."""
    shifts = min(size, parts - size + 1)
    shift = int(rng.integers(shifts)) if parts % size else 0
    return set_ends(parts, size, shift)


def polish_partition(search: LevelSearch, part: Ints) -> Ints:
    """Renumber the parts, and improve the boundary between each part and the next."""
    return _polish(search, _renumber(search, part))


def reshape_partition(search: LevelSearch, part: Ints, orders: Iterable[Ints]) -> Ints:
    """Try the stretches of some orders, and then sets of parts, for as long as that pays."""
    budget = search.budget
    cost = search.problem.cost
    parts = search.balance.parts
    for order in orders:
        part = _from_order(search, part, order)
    density = _density(search, part)
    patience = patience_with_sets(budget.total, search.effort)
    to_beat = (1 - _NOTABLE) * cost(part)
    deadline = budget.spent + patience
    for plan in _rounds(parts, search.rng):
        if not to_beat or budget.spent >= min(deadline, budget.total):
            break
        expected = math.log2(plan.size) * _LEVEL_SWEEPS * budget.sweep
        if plan.size > 3 and expected > budget.left:
            continue
        ends = _choose_sets(parts, plan.size, search.rng)
        before = cost(part)
        move = partial(_partition_afresh, plan, density)
        part = search.on_sets(_renumber(search, part), ends, move)
        if cost(part) < before:
            part = polish_partition(search, part)
        if cost(part) < to_beat:
            to_beat = (1 - _NOTABLE) * cost(part)
            deadline = budget.spent + patience
    return part
