"""A search for an acyclic bisection that also tries to prove its cut the least."""

from collections.abc import Iterator
from functools import cached_property

from dirspec.refined.branching.tree import Tree, Workshop
from dirspec.refined.partitions.acyclic_bisection import BisectionSearch
from dirspec.refined.proofs import report_bound
from dirspec.refined.tuning import (
    MOST_PROVING,
    PROVING_AFTERWARDS,
    PROVING_MEANWHILE,
)
from dirspec.support.arrays import Ints, Mask

_INSTALMENTS = 8
_NEARLY_PROVED = 0.25  # the share of the cut by which the bound may lie below it, whatever its pace


class ProvingSearch(BisectionSearch):
    """A `BisectionSearch` that takes turns with branch and bound, to stop at a proof.

    The graph must be numbered topologically.
    """

    @cached_property
    def tree(self) -> Tree:
        return Tree(Workshop(self.graph), self.bounds)

    def _branch(self, best: Mask, steps: float) -> Mask:
        """Branch until so many steps have gone to that in all, and return the best bisection."""
        self.tree.offer(best)
        steps = min(steps, self.budget.total, MOST_PROVING) - self.branched
        budget = self.budget.separate(steps, self.graph)
        self.tree.search(budget)
        self.branched += budget.spent
        return best if self.tree.best is None else self.tree.best

    def ranked(self, starts: Iterator[Mask]) -> Iterator[Mask]:
        """Yield the first start before the others are made, since it is often proved at once."""
        yield next(starts)
        yield from super().ranked(starts)

    def review(self, best: Mask) -> tuple[Mask, bool]:
        best = self._branch(best, PROVING_MEANWHILE * self.budget.spent)
        return best, self.tree.finished

    def _try_to_finish(self, best: Mask) -> Mask:
        """Branch in instalments, while the gap closes at a pace that would finish the proof."""
        begun = self.branched
        steps = min(PROVING_AFTERWARDS * self.budget.spent, self.budget.total)
        at_first = self.tree.least - self.tree.bound
        for paid in range(2, _INSTALMENTS + 1):  # the first is double, as a tree starts slowly
            best = self._branch(best, begun + (steps - begun) * paid / _INSTALMENTS)
            gap = self.tree.least - self.tree.bound
            if gap > max(at_first * (1 - paid / _INSTALMENTS), _NEARLY_PROVED * self.tree.least):
                break
        return best

    def run(self, order: Ints, agreeing: int, inherited: bool = False) -> Mask:
        self.branched = 0.0  # steps
        best = self._try_to_finish(super().run(order, agreeing, inherited))
        report_bound("cut", self.tree.bound)
        return best
