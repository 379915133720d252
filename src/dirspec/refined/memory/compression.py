"""Rules that merge and order tasks, and keep an order of the lowest peak.

- A task that lowers the level follows its only parent at once, if it then reaches no higher.
- It precedes any task that is at least as high, and that waits for all of its parents too.

With time turned round, the same rules delay the tasks that raise the level. They are those of
Fradet, Girault and Honorat (2023), and take trees and series-parallel graphs down to one task.
"""

from collections.abc import Iterator

from dirspec.graph.digraph import Graph
from dirspec.refined.memory.tasks import Tasks

_COMPARED_UP_TO = 30_000  # tasks; a set of descendants for each takes n² bits
_NEW_EDGES = 3  # for each task in a round; most others follow from these


class Compression:
    """Tasks that the rules merge and link in place."""

    def __init__(self, tasks: Tasks) -> None:
        graph, self.steps = tasks.precedence, 0.0
        self.rise, self.height = list(tasks.rise), list(tasks.height)
        self.parents: dict[int, set[int]] = {v: set() for v in range(graph.n)}
        self.children: dict[int, set[int]] = {v: set() for v in range(graph.n)}
        for u, v in zip(graph.tail.tolist(), graph.head.tolist(), strict=True):
            self.link(u, v)
        self.members = [[v] for v in range(graph.n)]  # in the order of forward time
        self.backward = False

    def link(self, u: int, v: int) -> None:
        self.children[u].add(v)
        self.parents[v].add(u)

    def turn(self) -> None:
        self.parents, self.children = self.children, self.parents
        self.backward = not self.backward
        for v in self.parents:
            self.rise[v], self.height[v] = -self.rise[v], self.height[v] - self.rise[v]

    def in_order(self) -> list[int]:
        waiting = {v: len(parents) for v, parents in self.parents.items()}
        order = [v for v, count in waiting.items() if not count]
        for u in order:
            for v in sorted(self.children[u]):
                waiting[v] -= 1
                order += [] if waiting[v] else [v]
        return order

    def merge(self, u: int, v: int) -> None:
        """Let v, whose only parent is u, run right after it."""
        self.height[u] = max(self.height[u], self.rise[u] + self.height[v])
        self.rise[u] += self.rise[v]
        own, other = self.members[u], self.members[v]
        self.members[u], self.members[v] = other if self.backward else own, []
        self.members[u] += own if self.backward else other
        self.children[u].remove(v)
        for child in self.children.pop(v):
            self.parents[child].remove(v)
            self.link(u, child)
        del self.parents[v]

    def merge_followers(self) -> bool:
        before = len(self.parents)
        for v in self.in_order():
            if len(self.parents[v]) == 1:
                (u,) = self.parents[v]
                if self.rise[v] <= 0 and self.rise[u] + self.height[v] <= self.height[u]:
                    self.merge(u, v)
        self.steps += before
        return len(self.parents) < before

    def descendants(self, bit: dict[int, int]) -> dict[int, int]:
        """As sets of bits. Edges that others imply are removed on the way."""
        below: dict[int, int] = {}
        for u in reversed(self.in_order()):
            further = direct = 0
            for v in self.children[u]:
                further, direct = further | below[v], direct | 1 << bit[v]
            self.steps += len(self.children[u]) * (1 + len(bit) / 5000)
            for v in [v for v in self.children[u] if further >> bit[v] & 1]:
                self.children[u].remove(v)
                self.parents[v].remove(u)
            below[u] = further | direct
        return below

    def new_edges(self) -> Iterator[tuple[int, int]]:
        ranked = sorted(self.parents, key=lambda v: (self.height[v], self.rise[v] > 0, v))
        below = self.descendants({v: rank for rank, v in enumerate(ranked)})
        for rank, u in enumerate(ranked):
            later = (1 << len(ranked)) - (2 << rank) & ~below[u] if self.rise[u] <= 0 else 0
            for parent in self.parents[u]:
                later &= below[parent]
            for _ in range(_NEW_EDGES):
                if later:
                    v = ranked[(later & -later).bit_length() - 1]
                    later &= later - 1 & ~below[v]
                    yield u, v

    def run(self, allowance: float) -> None:
        """Apply the rules in both directions, until they find nothing or the steps are spent."""
        idle = 0
        while self.backward or (idle < 2 and self.steps < allowance):
            merged = self.merge_followers()
            edges = list(self.new_edges()) if len(self.parents) <= _COMPARED_UP_TO else []
            for u, v in edges:
                self.link(u, v)
            idle = 0 if self.merge_followers() or merged or edges else idle + 1
            self.turn()


def compress(tasks: Tasks, allowance: float) -> tuple[Tasks, list[list[int]]]:
    """Fewer tasks, numbered topologically; and the old ones in each, in order."""
    state = Compression(tasks)
    state.run(allowance)
    number = {v: i for i, v in enumerate(state.in_order())}
    edges = [(number[u], number[v]) for u in number for v in state.children[u]]
    graph = Graph.from_edges(len(number), [u for u, _ in edges], [v for _, v in edges])
    rise, height = ([own[v] for v in number] for own in (state.rise, state.height))
    return Tasks(graph, rise, height), [state.members[v] for v in number]
