"""The steps that a search may take, and the threads that may share them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event

from dirspec.graph.digraph import Graph
from dirspec.refined import tuning
from dirspec.support.progress import progress
from dirspec.support.threads import Item, Result, spread


def sweep_of(graph: Graph) -> int:
    """The steps of one call that visits all of the graph."""
    return tuning.extent(graph) + tuning.CALL_STEPS


@dataclass
class Budget:
    """Tells a search when to stop. Each move reports its steps; `tuning` says what they are."""

    total: float
    sweep: int  # the steps in one
    report: Callable[[float], object]
    threads: int = 1
    ended: Event = field(default_factory=Event)  # tells other threads of a Ctrl-C
    spent: float = 0.0

    @property
    def sweeps(self) -> float:
        """The whole budget, counted in sweeps over the graph."""
        return self.total / self.sweep

    @property
    def used(self) -> float:
        """The share of the budget that is spent."""
        return self.spent / self.total if self.total else 1.0

    @property
    def left(self) -> float:
        return max(self.total - self.spent, 0)

    @property
    def workers(self) -> int:
        return self.threads if self.sweep > tuning.THREADS_FROM else 1

    def separate(self, steps: float, graph: Graph) -> "Budget":
        """Make an independent budget for another graph, which shares only the progress bar."""
        return Budget(steps, sweep_of(graph), self.report, self.threads, self.ended)

    def share(self, fraction: float, graph: Graph | None = None) -> "Budget":
        """A budget for a fraction of the steps that are left, which counts against this one."""
        sweep = sweep_of(graph) if graph else self.sweep
        return Budget(fraction * self.left, sweep, self.spend, self.threads, self.ended)

    def spend(self, steps: float = 0, *, sweeps: float = 0) -> None:
        if self.ended.is_set():
            raise KeyboardInterrupt
        self.spent += steps + sweeps * self.sweep
        self.report(steps + sweeps * self.sweep)

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """Call a function on each item, on the budget's threads.

        The calls must not depend on each other, nor spend from this budget.
        """
        return spread(function, items, self.workers)


@contextmanager
def budget_for(graph: Graph, total: float, task: str, threads: int = 1) -> Iterator[Budget]:
    with progress(task, total) as advance:
        budget = Budget(total, sweep_of(graph), advance, threads)
        try:
            yield budget
        finally:
            budget.ended.set()
