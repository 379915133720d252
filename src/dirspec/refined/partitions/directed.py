"""`refined-dir`: balanced parts of any digraph, with the least forward + penalty × backward cut.

Each start is a recursive multilevel bisection, whose parts are renumbered and annealed. The best
starts are then combined, and each result is bisected again in pairs of parts.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from itertools import count

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.options import TIMED_OBJECTIVES
from dirspec.partitioning.balance import Balance, Bounds
from dirspec.partitioning.recursion import bisect_recursively
from dirspec.partitioning.spectral import spectral_partition
from dirspec.refined.budget import Budget, budget_for, sweep_of
from dirspec.refined.moves.multilevel.bisection import bisect, excess_and_cost
from dirspec.refined.moves.multilevel.links import coarsen, links_of
from dirspec.refined.moves.packing import pack
from dirspec.refined.moves.part_annealing import anneal
from dirspec.refined.partitions.conductance import lower_conductance, require_two_parts
from dirspec.refined.partitions.limits import Limit, find_limits
from dirspec.refined.problems.problem import Groups, Problem, Score, build_problem
from dirspec.refined.tuning import Cost, Until, directed_steps
from dirspec.support.arrays import Ints, Mask, by_first_member, inverse, sums
from dirspec.support.errors import InputError

_COOLING = 300  # the most sweeps of one annealing; more effort is better spent on a new start
_STARTS = 8  # the least number for which the budget should last
_HEATS = 3.0, 2.0, 1.2  # in mean edge weights, by turns: the hottest forgets most of its start
_AGREEING_STARTS = 9  # starts that must agree on the best cost to end the search early
_ELITE = 4  # the best partitions, which are combined; more would spread the effort too thin
_CLUSTER = 0.1  # the largest share of a part that moves as one
_LEVELS = 1, 4  # the range of the rounds of clustering
_REHEATS = 1.6, 0.9  # for the clusters and then their vertices: low enough to keep the shape
_RENUMBERED_UP_TO = 64  # parts; the search for a better numbering takes cubic time


class _Search:
    """Finds a partition in which backward edges cost extra. Each move counts its own steps."""

    def __init__(self, problem: Problem, balance: Balance, budget: Budget, seed: int) -> None:
        self.problem = problem
        self.graph = problem.graph
        self.penalty = problem.penalty
        self.balance = balance
        self.score = partial(problem.score, balance)
        self.budget = budget
        self.rng = np.random.default_rng(seed)

    def split(self, piece: Graph, bounds: Bounds) -> Mask:
        """Bisect one piece of a start."""
        self.budget.spend(Cost.DIRECTED_BISECTION * sweep_of(piece))
        return bisect(links_of(piece, self.penalty), bounds, self.rng)

    def renumber(self, part: Ints) -> Ints:
        """Move single parts to other places in the numbering, while that lowers the cost."""
        k = self.balance.parts
        graph = self.graph
        if k > _RENUMBERED_UP_TO or np.ptp(self.balance.limits) > 0:
            return part
        flow = sums(part[graph.tail] * k + part[graph.head], graph.weight, k * k).reshape(k, k)
        order = list(range(k))
        for moved in [*order, *order]:
            order.remove(moved)
            cost = np.cumsum([0, *(flow[moved, order] - flow[order, moved])])
            order.insert(int(cost.argmin()), moved)
        return inverse(np.array(order))[part]

    def resplit(self, part: Ints, lower: int, upper: int) -> None:
        """Bisect two parts again. Their edges to the parts in between become a bias."""
        graph = self.graph
        limits = self.balance.limits
        members = np.flatnonzero((part == lower) | (part == upper))
        pair = graph.subgraph(members)
        links = links_of(pair, self.penalty)
        if upper > lower + 1 and self.penalty != 1:
            between = (lower < part) & (part < upper)
            sent = sums(graph.tail, graph.weight * between[graph.head], graph.n)
            received = sums(graph.head, graph.weight * between[graph.tail], graph.n)
            links = links._replace(
                bias=links.bias + (1 - self.penalty) * (sent - received)[members]
            )
        bounds = Bounds(float(pair.vertex_weight.sum() - limits[upper]), float(limits[lower]))
        old = part[members] == lower
        best = min(
            old, bisect(links, bounds, self.rng), key=partial(excess_and_cost, links, bounds)
        )
        part[members] = np.where(best, lower, upper)
        self.budget.spend(Cost.DIRECTED_BISECTION * sweep_of(pair), sweeps=Cost.CHOOSING_A_PAIR)

    def polish(self, part: Ints) -> Ints:
        """Resplit the pairs of parts with the most edges between them."""
        k = self.balance.parts
        graph = self.graph
        given = part
        part = self.renumber(part).copy()
        ends = np.sort([part[graph.tail], part[graph.head]], axis=0).astype(np.int64)
        pairs, edges = np.unique((ends[0] * k + ends[1])[ends[0] < ends[1]], return_counts=True)
        for pair in pairs[np.argsort(-edges, kind="stable")][:k].tolist():
            if self.budget.used < 1:
                self.resplit(part, *divmod(pair, k))
        return min(part, given, key=self.score)  # bisections see neither pins nor the volume

    def anneal(self, problem: Problem, part: Ints, heat: float, strict: bool = False) -> Ints:
        """Anneal a partition of the whole problem, or of a coarser form of it."""
        sweeps = int(np.clip(self.budget.sweeps / _STARTS, 10, _COOLING))
        self.budget.spend(Cost.PART_ANNEALING * sweeps * sweep_of(problem.graph))
        limits = self.balance.limits
        held = self.balance.parameter_limits
        return anneal(problem, part, limits, heat, sweeps, self.rng, strict, held)

    def combine(self, part: Ints, other: Ints) -> Ints:
        """Anneal clusters on which two partitions agree, so that whole groups can change parts."""
        graph = self.graph
        links = links_of(self.graph)
        cluster: Ints = np.arange(graph.n)
        side = by_first_member(part.astype(np.int64) * self.balance.parts + other)
        limit = _CLUSTER * float(self.balance.limits.min())
        for _ in range(self.rng.integers(*_LEVELS)):
            links, merged = coarsen(links, side, limit, int(self.rng.integers(2**27)))
            cluster = merged[cluster]
            side = side[np.unique(merged, return_index=True)[1]]
        coarse = part[np.unique(cluster, return_index=True)[1]]
        coarse = self.anneal(self.problem.contract(cluster), coarse, _REHEATS[0])
        return self.polish(self.anneal(self.problem, coarse[cluster], _REHEATS[1]))

    def start(self, heat: float, part: Ints | None = None) -> Ints:
        """Anneal the given partition, or else a new one from recursive bisection."""
        if part is None:
            part = self.renumber(bisect_recursively(self.graph, self.balance, self.split))
        return self.renumber(min(part, self.anneal(self.problem, part, heat), key=self.score))

    def run(self, given: Ints | None, fitting: Callable[[], Ints], agreeing: float) -> Ints:
        """Make new starts for a part of the budget, and then combine the best of them."""
        elite = dict[Score, Ints]()
        found = Counter[Score]()
        for turn in count():
            if self.budget.used < Until.DIRECTED_STARTS:
                part = self.start(_HEATS[turn % len(_HEATS)], None if turn else given)
            else:
                ranked = [elite[score] for score in sorted(elite)[:_ELITE]]
                one, other = sorted(self.rng.integers(len(ranked), size=2))
                part = self.combine(ranked[one], ranked[other])
            score = self.score(part)
            elite[score] = part
            found[score] += 1
            if self.budget.used >= 1 or found[min(elite)] >= agreeing or not any(min(elite)):
                break
        best = elite[min(elite)]
        if min(elite).allowed:
            return best
        # Vertex weights can defeat the bisections; then they are packed like items in bins.
        packed = pack(self.problem, self.balance, np.argsort(best, kind="stable"))
        best = self.polish(fitting() if packed is None else packed)
        return min(best, self.anneal(self.problem, best, _HEATS[1], strict=True), key=self.score)


def _is_undirected(graph: Graph) -> bool:
    """Whether each edge has an opposite of the same weight. Any cut then runs half each way."""
    return graph.symmetric and np.array_equal(graph.weight, graph.weight[graph.by_head])


def refined_directed(
    graph: Graph,
    *,
    balance: Balance,
    penalty: float = 4.0,
    objective: str = "cut",
    capacity: Limit | None = None,
    parameter_limit: Limit | None = None,
    groups: Groups = (),
    pins: Mapping[int, int] | None = None,
    effort: float = 1.0,
    gamma: float | None = None,
    seed: int = 1,
) -> Ints:
    """Find balanced parts with a small cut, in which a backward edge costs `penalty` times more.

    With `gamma`, the spectral partition for it is one of the starts.
    """
    if objective in TIMED_OBJECTIVES:
        raise InputError(
            f"the objective {objective} needs refined-acyc; for a graph with cycles, add "
            '--dag components (dag="components")'
        )
    whole = graph
    undirected = objective != "volume" and _is_undirected(graph)
    if undirected:  # one edge of each pair has the same best cuts, in half the time
        whole = graph.with_edges(graph.tail < graph.head)
    if undirected or objective == "con":
        penalty = 1.0
    problem, cluster = build_problem(
        whole, objective, penalty, groups, pins or {}, parameter_limit is not None
    )
    balance, fitting = find_limits(problem, balance, capacity, parameter_limit, effort)
    graph = problem.graph
    require_two_parts(objective, balance)
    if balance.parts == 1:
        return np.zeros(len(cluster), np.int32)
    depth = math.ceil(math.log2(balance.parts))
    # For the conductance, this search only has to find some partition that keeps the limits.
    steps = directed_steps(graph, depth, 0 if objective == "con" else effort, undirected)
    with budget_for(graph, steps, f"lowering the {objective}") as budget:
        search = _Search(problem, balance, budget, seed)
        start = None
        if gamma is not None:
            prescribed = balance._replace(prescribed=True)
            start = spectral_partition(graph, balance=prescribed, gamma=0 if undirected else gamma)
        part = search.run(start, fitting, _AGREEING_STARTS * max(effort, 1))
    if objective == "con":
        part = lower_conductance(whole, problem, cluster, balance, part, effort, seed)
    return part[cluster]
