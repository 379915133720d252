"""`refined-acyc`: acyclic partitions that keep the balance bound."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from dirspec.graph.components import components
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.ordering.spectral import rough_order
from dirspec.partitioning.balance import Balance
from dirspec.refined.acyclic.recursion import Recursion
from dirspec.refined.acyclic.stretches import best_stretches
from dirspec.refined.effort import LEAST_EFFORT, budget_for
from dirspec.refined.parts.annealing import anneal
from dirspec.refined.parts.limits import Limit, settle
from dirspec.refined.parts.packing import pack
from dirspec.refined.parts.problem import Groups, Problem, pose
from dirspec.support.arrays import Ints, inverse

_SWEEPS = 3000  # the work on one bisection at effort 1: twice as much gains under 1%
_SHARED = 4000  # vertices and edges from which the levels of the recursion share one budget
_LEVELS = 1.5  # the bisections' worth of work that they share at least
_LARGE = 3000  # vertices in a part, from which only flows still gain: single moves are too small
_PAIRS_SHARE = 0.25  # of the work, for neighbouring parts once all are made
_SPECTRAL_FROM = 800  # sweeps for each level; with fewer, that start costs as much as a level
_FINEST = 1 / 30  # that start goes down to a third of a light part, or to this share of the graph


class _Plan(NamedTuple):
    """How thoroughly a problem is searched."""

    work: float  # over that of plain cuts
    starts: int
    heats: tuple[float, ...]  # one round of annealing and flows for each, in mean weights of a net
    cooling: int  # sweeps of each annealing


# Flows nearly settle a cut. They see the volume and constraints only in part, so annealing helps.
_PLAIN = _Plan(1, 1, (0.3,), 30)
_THOROUGH = _Plan(5, 3, (0.3, 0.6, 1.0), 1000)


def _recut(problem: Problem, balance: Balance, part: Ints) -> Ints:
    """Place all boundaries at once, along an order that has the parts in turn."""
    key = np.clip(part, problem.low, problem.high) * float(len(part)) + np.arange(len(part))
    order, known = priority_order(problem.graph.adjacency, key), np.cumsum(np.bincount(part))
    new = best_stretches(problem, order, balance.limits, known, balance.parameter_limits)
    return part if new is None else min(part, new, key=partial(problem.standing, balance))


def _reheat(search: Recursion, part: Ints, heat: float, sweeps: int) -> Ints:
    problem, balance = search.problem, search.balance
    for strict in False, True:
        limits, held = balance.limits, balance.parameter_limits
        new = anneal(problem, part, limits, heat, sweeps, search.rng, strict, held)
        if problem.allows(balance, new):
            break
    return min(new, part, key=partial(problem.standing, balance))


def _repair(search: Recursion, part: Ints, plan: _Plan, fitting: Callable[[], Ints]) -> Ints:
    """Pins and vertex weights can defeat the bisections."""
    problem, balance = search.problem, search.balance
    part = _recut(problem, balance, part)
    if problem.pinned and not problem.allows(balance, part):
        part = _reheat(search, part, max(plan.heats), plan.cooling)
    if problem.allows(balance, part):
        return part
    packed = pack(problem, balance, np.argsort(part, kind="stable"))
    return _recut(problem, balance, fitting() if packed is None else packed)


def _start(search: Recursion, plan: _Plan, fitting: Callable[[], Ints]) -> Ints:
    problem, balance, n = search.problem, search.balance, search.problem.graph.n
    depth, work = math.ceil(math.log2(balance.parts)), search.budget.total / plan.starts / n
    part = search.split(work * (1 - _PAIRS_SHARE * (depth > 1)) / depth)
    if plan is _THOROUGH or not problem.allows(balance, part):
        part = _repair(search, part, plan, fitting)
    elif depth == 1:
        return part
    if plan is _PLAIN and n > _LARGE * balance.parts:
        return search.move_boundaries(part, _PAIRS_SHARE * work)
    for heat in plan.heats:
        part = _reheat(search, part, heat, plan.cooling)
        part = _recut(problem, balance, search.move_boundaries(part, _PAIRS_SHARE * work))
    return part


def refined_partition(
    graph: Graph,
    *,
    balance: Balance,
    objective: str = "cut",
    capacity: Limit | None = None,
    parameter_limit: Limit | None = None,
    groups: Groups = (),
    pins: Mapping[int, int] | None = None,
    effort: float = 1.0,
    gamma: float = 0.5,
    seed: int = 1,
    threads: int = 1,
) -> Ints:
    """Recursive bisection from spectral and multilevel starts, refined by minimum cuts and FM."""
    problem, cluster = pose(
        graph, objective, np.inf, groups, pins or {}, parameter_limit is not None
    )
    balance, fitting = settle(problem, balance, capacity, parameter_limit)
    if balance.parts == 1:
        return np.zeros(graph.n, np.int32)
    plan = _THOROUGH if problem.values or problem.pinned or problem.parameters else _PLAIN
    whole, depth = problem.graph, math.ceil(math.log2(balance.parts))
    levels = max(1 + (depth - 1) / (1 + (whole.n + whole.m) / _SHARED), min(depth, _LEVELS))
    sweeps = _SWEEPS * max(effort, LEAST_EFFORT) * plan.work * levels
    with budget_for(whole, sweeps, f"lowering the {objective}", threads) as budget:
        if budget.total / depth >= _SPECTRAL_FROM * budget.size:
            lightest = max(1 - balance.imbalance, 0) / balance.parts
            order = rough_order(whole, gamma, threads, int(whole.n * max(lightest / 3, _FINEST)))
        else:
            order = priority_order(whole.adjacency, inverse(components(whole).vertices))
        local = problem.select(order)
        search = Recursion(local, balance, budget, effort, np.random.default_rng(seed))
        found = [_start(search, plan, lambda: fitting()[order]) for _ in range(plan.starts)]
    return min(found, key=partial(local.standing, balance))[inverse(order)][cluster]
