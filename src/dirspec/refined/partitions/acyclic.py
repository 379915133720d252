"""`refined-acyc`: acyclic partitions that keep the balance bound."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from dirspec.graph.components import components
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.ordering.spectral import rough_order
from dirspec.partitioning.balance import Balance, make_balance
from dirspec.refined import tuning
from dirspec.refined.budget import budget_for
from dirspec.refined.jobs.search import JobSearch
from dirspec.refined.moves.packing import pack
from dirspec.refined.moves.part_annealing import anneal
from dirspec.refined.moves.stretches import best_stretches
from dirspec.refined.partitions.conductance import lower_conductance, require_two_parts
from dirspec.refined.partitions.levels import LevelSearch
from dirspec.refined.partitions.limits import Limit, check_stages, find_limits, room_for_parameters
from dirspec.refined.problems.problem import ANY_PART, Groups, Problem, build_problem
from dirspec.refined.stages.pipeline import without_idle_leaves
from dirspec.refined.stages.search import StageSearch
from dirspec.refined.tuning import PartitionPlan, Until
from dirspec.support.arrays import Ints, inverse
from dirspec.support.errors import InputError

_FINEST = 1 / 30  # the spectral start goes down to a third of a light part, or to this share


class _Request(NamedTuple):
    effort: float
    gamma: float
    seed: int
    threads: int


def _recut(problem: Problem, balance: Balance, part: Ints) -> Ints:
    """Place all boundaries at once, along an order that has the parts in turn."""
    key = np.clip(part, problem.low, problem.high) * float(len(part)) + np.arange(len(part))
    order = priority_order(problem.graph.adjacency, key)
    known = np.cumsum(np.bincount(part))
    new = best_stretches(problem, order, balance.limits, known, balance.parameter_limits)
    return part if new is None else min(part, new, key=partial(problem.score, balance))


def _reheat(search: LevelSearch, part: Ints, heat: float, sweeps: int) -> Ints:
    problem, balance = search.problem, search.balance
    for strict in False, True:
        limits, held = balance.limits, balance.parameter_limits
        new = anneal(problem, part, limits, heat, sweeps, search.rng, strict, held)
        if problem.allows(balance, new):
            break
    return min(new, part, key=partial(problem.score, balance))


def _repair(
    search: LevelSearch, part: Ints, plan: PartitionPlan, fitting: Callable[[], Ints]
) -> Ints:
    """Mend a partition that breaks a limit or a pin, as recursive bisection can leave it."""
    problem, balance = search.problem, search.balance
    part = _recut(problem, balance, part)
    if problem.pinned and not problem.allows(balance, part):
        part = _reheat(search, part, max(plan.heats), plan.cooling)
    if problem.allows(balance, part):
        return part
    packed = pack(problem, balance, np.argsort(part, kind="stable"))
    return _recut(problem, balance, fitting() if packed is None else packed)


def _start(search: LevelSearch, plan: PartitionPlan, fitting: Callable[[], Ints]) -> Ints:
    """Bisect recursively, mend what that leaves broken, and improve each boundary."""
    problem = search.problem
    balance = search.balance
    n = search.problem.graph.n
    depth = math.ceil(math.log2(balance.parts))
    steps = search.budget.total / plan.starts / n
    part = search.split(steps * (Until.BISECTIONS if depth > 1 else 1) / depth)
    if not (plan.trusts_bisections and problem.allows(balance, part)):
        part = _repair(search, part, plan, fitting)
    elif depth == 1:
        return part
    left = (1 - Until.BISECTIONS) * steps
    for heat in plan.heats:
        part = _reheat(search, part, heat, plan.cooling)
        part = _recut(problem, balance, search.move_boundaries(part, left))
    return part


def _first_order(graph: Graph, balance: Balance, sweeps: float, gamma: float, threads: int) -> Ints:
    """The order by which the vertices are numbered, which is also the first start."""
    if sweeps < tuning.SPECTRAL_START_FROM:
        return priority_order(graph.adjacency, inverse(components(graph).vertices))
    lightest = max(1 - balance.imbalance, 0) / balance.parts
    return rough_order(graph, gamma, threads, int(graph.n * max(lightest / 3, _FINEST)))


def _bisect_and_refine(
    problem: Problem,
    balance: Balance,
    fitting: Callable[[], Ints],
    plan: PartitionPlan,
    task: str,
    request: _Request,
) -> Ints:
    effort, gamma, seed, threads = request
    whole = problem.graph
    depth = math.ceil(math.log2(balance.parts))
    with budget_for(
        whole, tuning.acyclic_steps(whole, depth, effort, plan), task, threads
    ) as budget:
        plan = plan._replace(cooling=tuning.cooling_sweeps(plan, whole, budget.total, effort))
        order = _first_order(whole, balance, budget.sweeps / depth, gamma, threads)
        local = problem.subgraph(order)
        search = LevelSearch(local, balance, budget, effort, np.random.default_rng(seed))
        found = [_start(search, plan, lambda: fitting()[order]) for _ in range(plan.starts)]
    return min(found, key=partial(local.score, balance))[inverse(order)]


def _low_volumes(problem: Problem, stages: int, even: bool, request: _Request) -> Iterator[Ints]:
    """Yield partitions of low volume as starts for a pipeline: into all stages, and into half.

    If sending is free, the parts should be as `even` as they can, and all stages are used.
    """
    graph = problem.graph
    free = np.full(problem.graph.n, ANY_PART, np.int32)
    unbound = problem._replace(low=np.zeros_like(free), high=free, parameters=None)
    counts = {min(stages, graph.n), 0 if even else (stages + 1) // 2}
    for parts in sorted(counts & set(range(2, graph.n + 1))):
        balance = make_balance(graph, parts, "least" if even else None)
        balance = balance._replace(limits=balance.limits + graph.vertex_weight.max())
        balance, fitting = find_limits(unbound, balance, None, effort=request.effort)
        plan = tuning.partition_plan(constrained=False)
        part = _bisect_and_refine(unbound, balance, fitting, plan, "lowering the volume", request)
        yield np.clip(part, problem.low, problem.high)


def _fastest_stages(
    problem: Problem,
    balance: Balance,
    transfer_cost: float,
    parameter_limit: Limit | None,
    request: _Request,
) -> Ints:
    """Partition for the objective `bottleneck`."""
    check_stages(problem, balance, parameter_limit)
    problem, number = without_idle_leaves(problem)
    effort, gamma, seed, threads = request
    graph = problem.graph
    room, fitting = room_for_parameters(problem, balance, parameter_limit, effort)
    sweeps = tuning.stage_steps(graph, effort) / tuning.extent(graph) * (graph.n > 2)
    order = _first_order(graph, balance._replace(imbalance=1), sweeps, gamma, threads)
    local = problem.subgraph(order)
    with budget_for(graph, tuning.stage_steps(graph, effort), "lowering the bottleneck") as budget:
        search = StageSearch(local, transfer_cost, room, budget, np.random.default_rng(seed))
        starts = _low_volumes(local, len(room), not transfer_cost, request)
        part = search.run(starts, lambda: fitting()[order], effort)
    if not problem.pinned and (room == room[0]).all():  # or else a stage's number names its device
        part = np.unique(part, return_inverse=True)[1].astype(np.int32)
    return part[inverse(order)][number]


def _shortest_span(problem: Problem, parts: int, transfer_cost: float, request: _Request) -> Ints:
    graph = problem.graph
    rng = np.random.default_rng(request.seed)
    with budget_for(graph, tuning.span_steps(graph, request.effort), "lowering the span") as budget:
        return JobSearch(problem, min(parts, graph.n), transfer_cost, budget, rng).run()


def refined_partition(
    graph: Graph,
    *,
    balance: Balance,
    objective: str = "cut",
    transfer_cost: float = 0.0,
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
    if objective == "span" and (pins or parameter_limit is not None):
        raise InputError("the objective span takes groups, but no pins and no parameter_limit")
    problem, cluster = build_problem(
        graph, objective, np.inf, groups, pins or {}, parameter_limit is not None
    )
    request = _Request(effort, gamma, seed, threads)
    if objective == "span":
        return _shortest_span(problem, balance.parts, transfer_cost, request)[cluster]
    if objective == "bottleneck":
        return _fastest_stages(problem, balance, transfer_cost, parameter_limit, request)[cluster]
    balance, fitting = find_limits(problem, balance, capacity, parameter_limit, effort)
    require_two_parts(objective, balance)
    if balance.parts == 1:
        return np.zeros(graph.n, np.int32)
    plan = tuning.partition_plan(bool(problem.values or problem.pinned or problem.parameters))
    part = _bisect_and_refine(problem, balance, fitting, plan, f"lowering the {objective}", request)
    if objective == "con":
        part = lower_conductance(graph, problem, cluster, balance, part, effort, seed)
    return part[cluster]
