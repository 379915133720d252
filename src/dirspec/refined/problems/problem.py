"""A partitioning problem, with its groups merged and its pins turned into ranges of parts."""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dirspec.graph.cycles.strong import strong_components
from dirspec.graph.digraph import Graph
from dirspec.graph.values import Values
from dirspec.partitioning.balance import Balance
from dirspec.refined.problems.nets import Nets, edge_nets, value_nets, value_shares
from dirspec.support.arrays import Floats, Ints
from dirspec.support.errors import InputError

ANY_PART = 2**30
Groups = Sequence[Sequence[int]]


class Score(NamedTuple):
    """The figures by which partitions are compared, the most important first."""

    broken: int  # parts that are empty, and pins that are not kept
    excess: float  # over the limits
    cost: float

    @property
    def allowed(self) -> bool:
        return not (self.broken or self.excess)


class Problem(NamedTuple):
    """A graph to partition, with what each partition costs and where each vertex may go."""

    graph: Graph
    values: Nets | None  # if the objective counts values, and not edges
    low: Ints  # the first part that each vertex may be in
    high: Ints  # the last part that it may be in
    penalty: float = np.inf  # of a backward edge; infinite where there must be none
    parameters: Values | None = None  # if they are limited

    @property
    def pinned(self) -> bool:
        return bool(self.low.any() or self.high.min() < ANY_PART)

    @property
    def nets(self) -> Nets:
        return edge_nets(self.graph) if self.values is None else self.values

    @property
    def precedence(self) -> Graph:
        """The graph of the edges that must run forwards: all, or none if they have a penalty."""
        graph = self.graph
        return graph if self.penalty == np.inf else graph.with_edges(np.zeros(graph.m, bool))

    def subgraph(self, members: Ints) -> "Problem":
        number = np.full(self.graph.n, -1, np.int32)
        number[members] = np.arange(len(members))
        values = self.values and self.values.relabel(number)
        return Problem(
            self.graph.subgraph(members),
            values,
            self.low[members],
            self.high[members],
            self.penalty,
            self.parameters and self.parameters.relabel(number),
        )

    def contract(self, cluster: Ints) -> "Problem":
        graph = self.graph.contract(cluster)
        low = np.zeros(graph.n, np.int32)
        high = np.full(graph.n, ANY_PART, np.int32)
        np.maximum.at(low, cluster, self.low)
        np.minimum.at(high, cluster, self.high)
        values = self.values
        parameters = self.parameters
        return Problem(
            graph,
            values and values.relabel(cluster),
            low,
            high,
            self.penalty,
            parameters and parameters.relabel(cluster),
        )

    def excess_parameters(self, limits: Floats | None, part: Ints) -> float:
        """By how much the parameters of the worst part exceed its limit."""
        if self.parameters is None or limits is None:
            return 0.0
        return float(np.max(self.parameters.held_by_each(part, len(limits)) - limits, initial=0))

    def cost(self, part: Ints) -> float:
        """The cut or the volume, and what the backward edges cost on top."""
        graph = self.graph
        source, target = part[graph.tail], part[graph.head]
        plain = (
            self.values.cost(part) if self.values else float(graph.weight[source != target].sum())
        )
        backward = float(graph.weight[source > target].sum())
        return plain + (self.penalty - 1) * backward if backward else plain

    def score(self, balance: Balance, part: Ints) -> Score:
        empty = balance.parts - np.count_nonzero(np.bincount(part))
        broken = int(((part < self.low) | (part > self.high)).sum())
        excess = self.excess_parameters(balance.parameter_limits, part)
        return Score(
            int(empty) + broken, balance.overload(self.graph, part) + excess, self.cost(part)
        )

    def allows(self, balance: Balance, part: Ints) -> bool:
        return self.score(balance, part).allowed


def _tied(graph: Graph, groups: Groups, acyclic: bool) -> Graph:
    """Link the members of each group both ways, so that a group is a strong component.

    For acyclic parts the graph's own edges stay. An edge u → v of the result then means that v may
    be in no earlier part than u.
    """
    pairs = np.array([pair for group in groups for pair in pairwise(group)], int).reshape(-1, 2)
    edges = slice(None if acyclic else 0)
    tails, heads = np.append(graph.tail[edges], pairs), np.append(graph.head[edges], pairs[:, ::-1])
    return Graph.from_edges(graph.n, tails, heads)


def _path(graph: Graph, tied: Graph, start: int, goal: int) -> str:
    """Write out a shortest path for an error message: -> is an edge, and = a shared group."""
    out_start, children, _, _ = tied.adjacency
    previous = {start: start}
    queue = deque([start])
    while goal not in previous:
        u = queue.popleft()
        for v in children[out_start[u] : out_start[u + 1]].tolist():
            queue += [] if v in previous else [v]
            previous.setdefault(v, u)
    text = str(graph.names[goal])
    v = goal
    while v != start:
        u = previous[v]
        starts = graph.adjacency.out_start
        text = (
            f"{graph.names[u]} {'->' if v in graph.head[starts[u] : starts[u + 1]] else '='} {text}"
        )
        v = u
    return text


def _latest_pin(tied: Graph, pins: Mapping[int, int], sign: int) -> Ints:
    """For each vertex, the pinned ancestor that binds it most, which may be itself; or else −1.

    That is the one in the latest part, or with a `sign` of −1 in the earliest.
    """
    out_start, children, _, _ = tied.adjacency
    origin = np.full(tied.n, -1)
    for pinned in sorted(pins, key=lambda v: -sign * pins[v]):
        pending = [pinned]
        while pending:
            u = pending.pop()
            if origin[u] < 0:
                origin[u] = pinned
                pending += children[out_start[u] : out_start[u + 1]].tolist()
    return origin


def _ranges(graph: Graph, tied: Graph, pins: Mapping[int, int]) -> tuple[Ints, Ints]:
    """The first and the last part that the pins leave each vertex. A contradiction is refused."""
    above, below = _latest_pin(tied, pins, 1), _latest_pin(tied.reversed(), pins, -1)
    part = np.zeros(graph.n, np.int32)
    part[list(pins)] = list(pins.values())
    low, high = np.where(above < 0, 0, part[above]), np.where(below < 0, ANY_PART, part[below])
    if too_early := [v for v in pins if low[v] > pins[v]]:
        u = int(above[too_early[0]])
        v = too_early[0]
        raise InputError(
            f"{graph.names[u]} is pinned to part {pins[u]} and {graph.names[v]} to part {pins[v]}, "
            f"but {_path(graph, tied, u, v)} keeps the second from coming earlier; change a pin"
        )
    return low, high


def _group_names(graph: Graph, tied: Graph, cluster: Ints, groups: Groups) -> list[str]:
    """Name each cluster of grouped vertices after its first vertex, for error messages.

    The heaviest one's name also shows a path that drew further vertices into it.
    """
    first = np.unique(cluster, return_index=True)[1].tolist()
    count = np.bincount(cluster).tolist()
    names = [
        f"{graph.names[v]}" + (f" (with {n - 1} more of its group)" if n > 1 else "")
        for v, n in zip(first, count, strict=True)
    ]
    heaviest = int(np.bincount(cluster, graph.vertex_weight).argmax())
    listed = {v for g in groups for v in g}
    members = set(np.flatnonzero(cluster == heaviest).tolist())
    if members & listed and members - listed:
        inside = min(members & listed)
        drawn = min(members - listed)
        round_trip = _path(graph, tied, inside, drawn) + _path(
            graph, tied, drawn, inside
        ).removeprefix(str(graph.names[drawn]))
        names[heaviest] = f"{names[heaviest][:-1]}, and of paths such as {round_trip})"
    return names


def build_problem(
    graph: Graph,
    objective: str,
    penalty: float,
    groups: Groups,
    pins: Mapping[int, int],
    with_parameters: bool = False,
) -> tuple[Problem, Ints]:
    """Merge the groups of a graph and apply its pins. Return the problem and each vertex's number.

    Without backward edges, all that lies on a path between two vertices of a group joins it.
    """
    values = None
    parameters = graph.values.parameters if graph.values and with_parameters else None
    if objective in ("volume", "bottleneck", "span"):
        # The edges only guide the search, and price those that run backward.
        values = value_nets(graph)
        graph = replace(graph, weight=value_shares(graph))
    graph = graph.without_values()
    low = np.zeros(graph.n, np.int32)
    high = np.full(graph.n, ANY_PART, np.int32)
    if not (groups or pins):
        return Problem(graph, values, low, high, penalty, parameters), np.arange(graph.n)
    tied = _tied(graph, groups, penalty == np.inf)
    cluster = strong_components(tied)
    problem = Problem(graph, values, *_ranges(graph, tied, pins), penalty, parameters)
    problem = problem.contract(cluster)
    names = _group_names(graph, tied, cluster, groups)
    return problem._replace(graph=replace(problem.graph, labels=names)), cluster
