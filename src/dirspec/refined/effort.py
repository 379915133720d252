"""How much work a refinement may do. Work is counted, not timed, so that results repeat."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event

from dirspec.graph.digraph import Graph
from dirspec.support.progress import progress
from dirspec.support.threads import Item, Result, spread

LEAST_EFFORT = 0.05  # what effort 0 stands for: about one pass of each search
_CALL = 1000  # what a call from Python costs, in vertices and edges
_TAPER = 150_000  # vertices and edges from which the budget grows only with their square root
_LEVEL = 550_000  # and at which it would level off, since the passes that are needed take long
_THREADED = 15_000  # in a smaller graph, threads mostly wait for each other's Python


def _size(graph: Graph) -> int:
    return graph.n + graph.m + _CALL


@dataclass
class Budget:
    """Work, in visits to a vertex or an edge; and the threads that may share it."""

    total: float
    size: int
    report: Callable[[float], object]
    threads: int = 1
    ended: Event = field(default_factory=Event)  # tells other threads of a Ctrl-C
    spent: float = 0.0

    @property
    def used(self) -> float:
        """The share that is spent."""
        return self.spent / self.total if self.total else 1.0

    @property
    def left(self) -> float:
        return max(self.total - self.spent, 0)

    @property
    def workers(self) -> int:
        return self.threads if self.size > _THREADED else 1

    def apart(self, work: float, graph: Graph) -> "Budget":
        """A budget for work on another graph. Only the progress bar hears of it."""
        return Budget(work, _size(graph), self.report, self.threads, self.ended)

    def share(self, fraction: float, graph: Graph | None = None) -> "Budget":
        """A budget for a fraction of the work that is left, which counts against this one."""
        size = _size(graph) if graph else self.size
        return Budget(fraction * self.left, size, self.spend, self.threads, self.ended)

    def spend(self, work: float = 0, *, sweeps: float = 0) -> None:
        """Count `work` visits, and `sweeps` over the whole graph."""
        if self.ended.is_set():
            raise KeyboardInterrupt
        self.spent += work + sweeps * self.size
        self.report(work + sweeps * self.size)

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """The calls must not depend on each other, nor spend from this budget."""
        return spread(function, items, self.workers)


@contextmanager
def budget_for(graph: Graph, sweeps: float, task: str, threads: int = 1) -> Iterator[Budget]:
    size = graph.n + graph.m + _CALL // 3
    total = sweeps * size / math.sqrt(1 + size / _TAPER + (size / _LEVEL) ** 2)
    with progress(task, total) as advance:
        budget = Budget(total, _size(graph), advance, threads)
        try:
            yield budget
        finally:
            budget.ended.set()
