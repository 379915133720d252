"""How much work a refinement may do. Work is counted, not timed, so that results repeat."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from dirspec.graph.digraph import Graph
from dirspec.support.progress import progress

LEAST_EFFORT = 0.05  # what effort 0 stands for: about one pass of each search
_CALL = 1000  # what a call from Python costs, in vertices and edges
_TAPER = 150_000  # vertices and edges from which the budget grows only with their square root


def _size(graph: Graph) -> int:
    return graph.n + graph.m + _CALL


@dataclass
class Budget:
    """Work, in visits to a vertex or an edge."""

    total: float
    size: int
    report: Callable[[float], object]
    spent: float = 0.0

    @property
    def used(self) -> float:
        """The share that is spent."""
        return self.spent / self.total if self.total else 1.0

    def part(self, work: float, graph: Graph) -> "Budget":
        """A budget for work on another graph, which counts against this one."""
        return Budget(work, _size(graph), self.spend)

    def share(self, fraction: float) -> "Budget":
        """A budget for a fraction of the work that is left, which counts against this one."""
        return Budget(fraction * max(self.total - self.spent, 0), self.size, self.spend)

    def spend(self, work: float = 0, *, sweeps: float = 0) -> None:
        """Count `work` visits, and `sweeps` over the whole graph."""
        self.spent += work + sweeps * self.size
        self.report(work + sweeps * self.size)


@contextmanager
def budget_for(graph: Graph, sweeps: float, task: str) -> Iterator[Budget]:
    size = graph.n + graph.m + _CALL // 3
    total = sweeps * size / math.sqrt(1 + size / _TAPER)
    with progress(task, total) as advance:
        yield Budget(total, _size(graph), advance)
