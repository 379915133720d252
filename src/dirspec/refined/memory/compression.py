"""Rules that merge and order tasks, and keep an order of the lowest peak.

- A task that lowers the level follows its only parent at once, if it then reaches no higher.
- It precedes any task that is at least as high, and that waits for all of its parents too.

With time turned round, the same rules delay the tasks that raise the level. They are those of
Fradet, Girault and Honorat (2023), and take trees and series-parallel graphs down to one task.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.ordering.bfs import from_a_queue
from dirspec.refined.memory.bits import Bits, add, has, next_member, words_for
from dirspec.refined.memory.tasks import Tasks
from dirspec.refined.tuning import CALL_STEPS, extent
from dirspec.support.arrays import Floats, Ints, Mask, inverse, wide
from dirspec.support.compile.jit import for_numbers, helper, kernel

_COMPARED_UP_TO = 40_000  # tasks; a set of descendants for each takes n² bits
_NEW_EDGES = 3  # for each task in a round; most others follow from these
_STEPS_TO_REBUILD = 100  # for each task and edge in a round, against 1 for a word of bits


class _Chains(NamedTuple):
    """The given tasks that each present one runs, in the order of forward time."""

    first: Ints  # of each present task
    last: Ints
    following: Ints  # of each given task, or −1


def _in_order(graph: Graph) -> Ints:
    return from_a_queue(graph, graph.head)


@kernel
def _find_followers(
    adjacency: Adjacency,
    amounts: Floats,
    order: Ints,
    leader: Ints,
    chains: _Chains,
    backward: bool,
) -> None:
    """The first rule. A follower's `leader` takes over its amounts and its chain."""
    rise, height, (first, last, following) = amounts[0], amounts[1], chains
    for v in order:
        parents = adjacency.parents[adjacency.in_start[v] : adjacency.in_start[v + 1]]
        u = leader[parents[0]] if len(parents) else v
        for parent in parents:
            u = u if leader[parent] == u else v
        leader[v] = v
        if u != v and rise[v] <= 0 and rise[u] + height[v] <= height[u]:
            leader[v], rise[u] = u, rise[u] + rise[v]
            earlier, later = (v, u) if backward else (u, v)
            following[last[earlier]] = first[later]
            first[u], last[u] = first[earlier], last[later]


@kernel
def _find_descendants(
    adjacency: Adjacency, order: Ints, rank: Ints, below: Bits, needed: Mask
) -> None:
    """Row v of `below` gets the ranks of v's descendants. No implied edge is `needed`."""
    out_start, children, _, _ = adjacency
    for i in range(len(order) - 1, -1, -1):
        u = wide(order[i])
        for v in children[out_start[u] : out_start[u + 1]]:
            for word in range(below.shape[1]):
                below[u, word] |= below[v, word]
        for e in range(out_start[u], out_start[u + 1]):
            needed[e] = not has(below, u, wide(rank[children[e]]))
            add(below, u, wide(rank[children[e]]))


@helper
def _keep_only(below: Bits, row: int, other: int, inside: int) -> None:
    for word in range(below.shape[1]):
        below[row, word] &= below[other, word] if inside else ~below[other, word]


@kernel
def _find_later(adjacency: Adjacency, ranked: Ints, lowers: Mask, below: Bits, later: Ints) -> None:
    """The second rule. Row u of `later` gets tasks that u may precede; `below` has a spare row."""
    n = len(ranked)
    for rank in range(n):
        u, found = wide(ranked[rank]), wide(rank)
        if not lowers[u]:
            continue
        for word in range(below.shape[1]):
            below[n, word] = ~below[u, word]
        for parent in adjacency.parents[adjacency.in_start[u] : adjacency.in_start[u + 1]]:
            _keep_only(below, n, wide(parent), wide(1))
        for i in range(_NEW_EDGES):
            found = next_member(below, n, found + 1)
            if not 0 <= found < n:
                break
            later[u, i] = ranked[found]
            _keep_only(below, n, wide(ranked[found]), wide(0))


class _Compression:
    """Tasks that the rules merge and link, with time running in either direction."""

    def __init__(self, tasks: Tasks) -> None:
        self.graph, self.amounts, n = tasks.precedence, tasks.amounts(), tasks.precedence.n
        own = np.arange(n, dtype=np.int32)
        self.chains = _Chains(own, own.copy(), np.full(n, -1, np.int32))
        self.backward, self.steps = False, 0.0

    def turn(self) -> None:
        (rise, height), self.backward = self.amounts, not self.backward
        self.graph, self.amounts = self.graph.reversed(), np.array([-rise, height - rise])

    def merge_followers(self) -> bool:
        graph, chains, leader = self.graph, self.chains, np.empty(self.graph.n, np.int32)
        find = for_numbers(_find_followers, self.amounts)
        find(graph.adjacency, self.amounts, _in_order(graph), leader, chains, self.backward)
        self.steps += _STEPS_TO_REBUILD * (extent(graph) + CALL_STEPS)
        if (leads := leader == np.arange(graph.n)).all():
            return False
        number = (np.cumsum(leads) - 1)[leader]
        self.graph = Graph.from_edges(int(leads.sum()), number[graph.tail], number[graph.head])
        self.amounts = np.ascontiguousarray(self.amounts[:, leads])
        self.chains = _Chains(chains.first[leads], chains.last[leads], chains.following)
        return True

    def add_edges(self) -> bool:
        """Edges that others imply are removed on the way."""
        graph, (rise, height) = self.graph, self.amounts
        ranked = np.argsort(rise > 0, kind="stable")
        ranked = ranked[np.argsort(height[ranked], kind="stable")].astype(np.int32)
        below, needed = (
            np.zeros((graph.n + 1, words_for(graph.n)), np.uint64),
            np.empty(graph.m, bool),
        )
        later = np.full((graph.n, _NEW_EDGES), -1, np.int32)
        _find_descendants(graph.adjacency, _in_order(graph), inverse(ranked), below, needed)
        _find_later(graph.adjacency, ranked, rise <= 0, below, later)
        self.steps += extent(graph) * below.shape[1]
        tails, heads = np.nonzero(later >= 0)[0], later[later >= 0]
        ends = np.append(graph.tail[needed], tails), np.append(graph.head[needed], heads)
        self.graph = Graph.from_edges(graph.n, *ends)
        return len(tails) > 0

    def run(self, allowance: float) -> None:
        """Apply the rules in both directions, until they find nothing or the steps are spent."""
        idle = 0
        while self.backward or (idle < 2 and self.steps < allowance):
            merged = self.merge_followers()
            linked = self.graph.n <= _COMPARED_UP_TO and self.add_edges()
            idle = 0 if self.merge_followers() or merged or linked else idle + 1
            self.turn()


def compress(tasks: Tasks, allowance: float) -> tuple[Tasks, list[list[int]]]:
    """Fewer tasks, numbered topologically; and the old ones in each, in order."""
    state = _Compression(tasks)
    state.run(allowance)
    order, following = _in_order(state.graph), state.chains.following.tolist()
    members = [[v] for v in state.chains.first[order].tolist()]
    for chain in members:
        while following[chain[-1]] >= 0:
            chain.append(following[chain[-1]])
    rise, height = ([*map(int, own[order])] for own in state.amounts)
    return Tasks(state.graph.subgraph(order), rise, height), members
