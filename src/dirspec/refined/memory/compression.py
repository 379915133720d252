"""Rules that merge and order tasks, such that some order with the lowest peak of memory remains.

The *level* is the memory in use between two tasks. Each task changes it by some amount, and while
it runs reaches some *height* above the level at its start.

1. A task that lowers the level can run right after its only parent, if it then reaches no higher
   than that parent did. The two are merged.
2. A task that lowers the level can precede any task that is at least as high, and that waits for
   all of its parents too. It gets an edge to that task.

With time turned round, the same rules delay the tasks that raise the level. They are those of
Fradet, Girault and Honorat (2023), and take trees and series-parallel graphs down to one task.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.components import components
from dirspec.graph.digraph import Adjacency, Graph
from dirspec.ordering.bfs import from_a_queue
from dirspec.refined.memory.bits import Bits, add, has, next_member, words_for
from dirspec.refined.memory.tasks import Tasks
from dirspec.refined.tuning import CALL_STEPS, extent
from dirspec.support.arrays import Floats, Ints, Mask, inverse
from dirspec.support.compile.jit import for_numbers, helper, kernel
from dirspec.support.compile.loops import wide

_COMPARED_UP_TO = 40_000  # tasks; a set of descendants for each takes n² bits
_BATCH = 8000  # tasks of small components that are compared at once
_NEW_EDGES = 3  # for each task in a round; most others follow from these
_PROGRESS = 0.97  # the rules go on while they bring the tasks down to this share, again and again
_PATIENCE = 0.1  # the share of the allowance that they may take for each such gain
_STEPS_TO_REBUILD = 100  # for each task and edge in a round, against 1 for a word of bits


class _Chains(NamedTuple):
    """For each merged task, the original tasks that it stands for, as a linked list in order."""

    first: Ints  # of each merged task
    last: Ints
    following: Ints  # of each original task, or −1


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
    """Apply the module's first rule: find the tasks that can run right after another at no loss.

    A follower's `leader` takes over its amounts and its chain.
    """
    rise = amounts[0]
    height = amounts[1]
    first, last, following = chains
    for v in order:
        parents = adjacency.parents[adjacency.in_start[v] : adjacency.in_start[v + 1]]
        u = leader[parents[0]] if len(parents) else v
        for parent in parents:
            u = u if leader[parent] == u else v
        leader[v] = v
        if u != v and rise[v] <= 0 and rise[u] + height[v] <= height[u]:
            leader[v] = u
            rise[u] = rise[u] + rise[v]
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
    """Apply the module's second rule: row u of `later` gets the tasks that u may precede.

    `below` has each task's descendants, and a spare row.
    """
    n = len(ranked)
    for rank in range(n):
        u = wide(ranked[rank])
        found = wide(rank)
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
        self.graph = tasks.precedence
        self.amounts = tasks.amounts()
        n = tasks.precedence.n
        vertices = np.arange(n, dtype=np.int32)
        self.chains = _Chains(vertices, vertices.copy(), np.full(n, -1, np.int32))
        self.backward = False
        self.steps = 0.0

    def turn(self) -> None:
        rise, height = self.amounts
        self.backward = not self.backward
        self.graph = self.graph.reversed()
        self.amounts = np.array([-rise, height - rise])

    def merge_followers(self) -> bool:
        graph = self.graph
        chains = self.chains
        leader = np.empty(self.graph.n, np.int32)
        find = for_numbers(_find_followers, self.amounts)
        find(graph.adjacency, self.amounts, _in_order(graph), leader, chains, self.backward)
        self.steps += _STEPS_TO_REBUILD * (extent(graph) + CALL_STEPS)
        leads = leader == np.arange(graph.n)
        if leads.all():
            return False
        number = (np.cumsum(leads) - 1)[leader]
        self.graph = Graph.from_edges(int(leads.sum()), number[graph.tail], number[graph.head])
        self.amounts = np.ascontiguousarray(self.amounts[:, leads])
        self.chains = _Chains(chains.first[leads], chains.last[leads], chains.following)
        return True

    def _link(self, members: Ints) -> tuple[Ints, Ints, bool]:
        """The edges among some whole components after the second rule, and whether any is new."""
        graph = self.graph.subgraph(members)
        rise, height = self.amounts[:, members]
        ranked = np.argsort(rise > 0, kind="stable")
        ranked = ranked[np.argsort(height[ranked], kind="stable")].astype(np.int32)
        below = np.zeros((graph.n + 1, words_for(graph.n)), np.uint64)
        later = np.full((graph.n, _NEW_EDGES), -1, np.int32)
        needed = np.empty(graph.m, bool)
        _find_descendants(graph.adjacency, _in_order(graph), inverse(ranked), below, needed)
        _find_later(graph.adjacency, ranked, rise <= 0, below, later)
        self.steps += extent(graph) * below.shape[1]
        tails, heads = np.nonzero(later >= 0)[0], later[later >= 0]
        ends = np.append(graph.tail[needed], tails), np.append(graph.head[needed], heads)
        return members[ends[0]], members[ends[1]], len(tails) > 0

    def add_edges(self) -> bool:
        """Apply the second rule, and remove the edges that others imply.

        Too many tasks are compared only within batches of components, if those are small.
        """
        batches = [np.arange(self.graph.n)]
        if self.graph.n > _COMPARED_UP_TO:
            vertices, start = components(self.graph)
            batches = np.split(vertices, start[1:][np.diff(start // _BATCH) > 0])
        if max(map(len, batches)) > _COMPARED_UP_TO:
            return False
        tails, heads, linked = zip(*map(self._link, filter(len, batches)), strict=True)
        self.graph = Graph.from_edges(self.graph.n, np.concatenate(tails), np.concatenate(heads))
        return any(linked)

    def run(self, allowance: float) -> None:
        """Merge tasks and add edges, in both directions, for as long as that pays."""
        idle = 0
        tasks = self.graph.n
        deadline = _PATIENCE * allowance
        while self.backward or (idle < 2 and self.steps < min(allowance, deadline)):
            merged = self.merge_followers()
            linked = self.add_edges()
            idle = 0 if self.merge_followers() or merged or linked else idle + 1
            self.turn()
            if self.graph.n < _PROGRESS * tasks:
                tasks = self.graph.n
                deadline = self.steps + _PATIENCE * allowance


def compress(tasks: Tasks, allowance: float) -> tuple[Tasks, list[list[int]]]:
    """Merge tasks without raising the least peak.

    Returns the merged tasks, numbered topologically, and the original ones in each, in order.
    """
    state = _Compression(tasks)
    state.run(allowance)
    order = _in_order(state.graph)
    following = state.chains.following.tolist()
    members = [[v] for v in state.chains.first[order].tolist()]
    for chain in members:
        while following[chain[-1]] >= 0:
            chain.append(following[chain[-1]])
    rise, height = ([*map(int, amounts[order])] for amounts in state.amounts)
    return Tasks(state.graph.subgraph(order), rise, height), members
