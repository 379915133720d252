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
from dirspec.partitioning.kway import sides
from dirspec.refined import tuning
from dirspec.refined.budget import budget_for
from dirspec.refined.jobs.search import JobSearch
from dirspec.refined.moves.packing import pack
from dirspec.refined.moves.part_annealing import anneal
from dirspec.refined.moves.stretches import best_stretches
from dirspec.refined.orders.forests import forest_order, is_large_forest
from dirspec.refined.partitions.conductance import lower_conductance, require_two_parts
from dirspec.refined.partitions.levels import LevelSearch
from dirspec.refined.partitions.limits import Limit, check_stages, find_limits, room_for_parameters
from dirspec.refined.partitions.sets import polish_partition, reshape_partition, simple_orders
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


def _depth(balance: Balance) -> int:
    """The levels of a recursive bisection."""
    return math.ceil(math.log2(balance.parts))


def _recut(problem: Problem, balance: Balance, part: Ints) -> Ints:
    """Place all boundaries at once, along an order that has the parts in turn."""
    key = np.clip(part, problem.low, problem.high) * float(len(part)) + np.arange(len(part))
    order = priority_order(problem.graph.adjacency, key)
    known = np.cumsum(np.bincount(part))
    new = best_stretches(problem, order, balance.limits, known, balance.parameter_limits)
    return part if new is None else min(part, new, key=partial(problem.score, balance))


def _reheat(search: LevelSearch, part: Ints, heat: float, sweeps: int) -> Ints:
    problem = search.problem
    balance = search.balance
    for strict in False, True:
        limits = balance.limits
        held = balance.parameter_limits
        new = anneal(problem, part, limits, heat, sweeps, search.rng, strict, held)
        if problem.allows(balance, new):
            break
    return min(new, part, key=partial(problem.score, balance))


def _repair(
    search: LevelSearch, part: Ints, plan: PartitionPlan, fitting: Callable[[], Ints]
) -> Ints:
    """Mend a partition that breaks a limit or a pin, as recursive bisection can leave it."""
    problem = search.problem
    balance = search.balance
    part = _recut(problem, balance, part)
    if problem.pinned and not problem.allows(balance, part):
        part = _reheat(search, part, max(plan.heats), plan.cooling)
    if problem.allows(balance, part):
        return part
    packed = pack(problem, balance, np.argsort(part, kind="stable"))
    return _recut(problem, balance, fitting() if packed is None else packed)


def _anneal(search: LevelSearch, part: Ints, plan: PartitionPlan, steps: float) -> Ints:
    """Anneal at each of the plan's heats, and improve all boundaries after each."""
    for heat in plan.heats:
        part = _reheat(search, part, heat, plan.cooling)
        part = _recut(search.problem, search.balance, search.move_boundaries(part, steps))
    return part


def _annealed_start(search: LevelSearch, plan: PartitionPlan, fitting: Callable[[], Ints]) -> Ints:
    """Make one partition for an objective, or under constraints, that flows see only in part."""
    depth = _depth(search.balance)
    steps = search.budget.total / plan.starts / search.problem.graph.n
    part = search.split(steps * (Until.BISECTIONS if depth > 1 else 1) / depth)
    part = _repair(search, part, plan, fitting)
    return _anneal(search, part, plan, (1 - Until.BISECTIONS) * steps)


def _best_annealed(search: LevelSearch, plan: PartitionPlan, fitting: Callable[[], Ints]) -> Ints:
    """Make the plan's annealed starts, and improve sets of parts in the best of them."""
    part = min(
        (_annealed_start(search, plan, fitting) for _ in range(plan.starts)), key=search.score
    )
    if not plan.reshaping:
        return part
    budget = search.budget
    budget.total = budget.spent + plan.reshaping * budget.total
    part = reshape_partition(search, polish_partition(search, part), orders=[])
    return polish_partition(search, _reheat(search, part, min(plan.heats), plan.cooling))


def _least_cut(
    search: LevelSearch, plan: PartitionPlan, fitting: Callable[[], Ints], orders: Iterator[Ints]
) -> Ints:
    """Bisect recursively, mend what that leaves broken, and then improve sets of parts."""
    problem = search.problem
    balance = search.balance
    budget = search.budget
    depth = _depth(balance)
    if depth == 1:
        sweeps = budget.sweeps
        bounds = balance.bounds(problem.graph)
        part = sides(search.bisect(bounds, search.steps_of(sweeps), proving=True))
    else:
        sweeps = tuning.level_sweeps(budget.sweeps, depth, search.effort)
        part = search.split(search.steps_of(sweeps))
    if not problem.allows(balance, part):
        steps = (1 - Until.BISECTIONS) * search.steps_of(budget.sweeps)
        part = _anneal(search, _repair(search, part, plan, fitting), plan, steps)
    if depth == 1:
        return part
    if search.meshlike > depth * problem.graph.n / 2:
        budget.total = min(budget.total, tuning.MESH_STEPS * budget.spent)
    part = polish_partition(search, part)
    return reshape_partition(search, part, orders) if budget.left else part


def _first_order(graph: Graph, balance: Balance, sweeps: float, gamma: float, threads: int) -> Ints:
    """The order by which the vertices are numbered, which is also the first start."""
    if is_large_forest(graph):
        return forest_order(graph)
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
    steps = tuning.acyclic_steps(whole, balance.parts, effort, plan)
    with budget_for(whole, steps, task, threads) as budget:
        plan = plan._replace(cooling=tuning.cooling_sweeps(plan, whole, steps, effort))
        order = _first_order(whole, balance, budget.sweeps / _depth(balance), gamma, threads)
        position = inverse(order)
        rng = np.random.default_rng(seed)
        search = LevelSearch(problem.subgraph(order), balance, budget, effort, rng)

        def local_fitting() -> Ints:
            return fitting()[order]

        if plan.trusts_bisections:
            orders = (position[simple] for simple in simple_orders(whole))
            part = _least_cut(search, plan, local_fitting, orders)
        else:
            part = _best_annealed(search, plan, local_fitting)
    return part[position]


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
        plan = tuning.PLAIN_CUT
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
    sweeps = tuning.stage_steps(graph, effort) / tuning.extent(graph) if graph.n > 2 else 0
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
    constrained = bool(problem.pinned or problem.parameters)
    plan = tuning.partition_plan(balance.parts, bool(problem.values), constrained)
    if objective == "con":  # its own search needs only some partition that keeps the limits
        request = request._replace(effort=0)
    part = _bisect_and_refine(problem, balance, fitting, plan, f"lowering the {objective}", request)
    if objective == "con":
        part = lower_conductance(graph, problem, cluster, balance, part, effort, seed)
    return part[cluster]
