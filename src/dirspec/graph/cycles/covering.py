"""The linear programme for the least weight of edges that meets some cycles.

HiGHS solves it, but each bound is worked out again from the dual in exact arithmetic, so no proof
rests on its tolerances. Where those are too coarse for the weights, the programme is solved again
for the remaining error (iterative refinement: Gleixner, Steffy and Wolter 2016).
"""

import math
from collections.abc import Collection
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from dirspec.support.arrays import Floats, exactly

_CALL = 300_000  # the steps of one call to the solver
_FINER = 1 << 20  # prices are whole multiples of the weights' unit over this
_REFINEMENTS = 3  # each gains some six digits
_CLIPPED = 1e4  # times the remaining error: a larger cost decides its variable just the same


class Relaxed(NamedTuple):
    bound: Fraction | float
    x: Floats | None  # none if the solver failed
    steps: float


class Covering:
    """The programme for one set of cycles, with each edge's share x between `low` and `high`."""

    def __init__(self, cycles: Collection[frozenset[int]], low: Floats, high: Floats) -> None:
        from scipy.sparse import csr_array

        self.low, self.high = low, high
        columns = np.array([e for cycle in cycles for e in sorted(cycle)], np.int32)
        rows = np.cumsum([0, *map(len, cycles)], dtype=np.int32)
        self.cover = csr_array((np.ones(len(columns)), columns, rows), (len(cycles), len(low)))

    def _solve(self, cost: Floats, prices: Floats | None, steps: float) -> Any:
        """Solve the linear programme with HiGHS.

        With `prices`, covering a cycle more than once costs its price.
        """
        from scipy.optimize import linprog
        from scipy.sparse import eye_array, hstack

        count = self.cover.shape[0]
        bounds = np.column_stack([self.low, self.high])
        how = {"method": "highs-ds", "options": {"maxiter": max(int(steps), 1)}}
        if prices is None:
            return linprog(cost, -self.cover, -np.ones(count), bounds=bounds, **how)
        rows = {"A_eq": hstack([self.cover, -eye_array(count)]), "b_eq": np.ones(count)}
        bounds = np.vstack([bounds, np.tile([0, np.inf], (count, 1))])
        return linprog(np.append(cost, prices), **rows, bounds=bounds, **how)

    def _bound(self, weight: np.ndarray, prices: np.ndarray) -> tuple[int, np.ndarray]:
        """Compute the exact lower bound that prices on the cycles prove, and the reduced costs."""
        reduced = weight.copy()
        cover = self.cover
        for row in np.flatnonzero(prices):
            reduced[cover.indices[cover.indptr[row] : cover.indptr[row + 1]]] -= prices[row]
        cheapest = np.where(reduced < 0, self.high, self.low) > 0
        return prices.sum() + reduced[cheapest].sum(), reduced

    def relax(self, weight: Floats, precision: float, allowance: float) -> Relaxed:
        """Solve the linear relaxation for a bound, and if it can, a solution within `precision`."""
        if (self.cover @ self.high).min() < 1:
            return Relaxed(math.inf, self.low, 0)
        whole, unit = exactly(weight)
        iteration = self.cover.nnz + 2 * len(weight)
        exact = np.array(whole, object) * _FINER
        unit = unit / _FINER
        reduced = exact
        prices = np.zeros(self.cover.shape[0], object)
        scale = Fraction(weight.mean()) / unit
        best = Relaxed(0, None, 0)

        def scaled(amounts: np.ndarray) -> Floats:
            return np.array([amount * scale.denominator / scale.numerator for amount in amounts])

        for turn in range(1 + _REFINEMENTS):
            cost = np.clip(scaled(reduced), -_CLIPPED, _CLIPPED) if turn else scaled(reduced)
            again = np.minimum(scaled(prices), _CLIPPED) if turn else None
            found = self._solve(cost, again, (allowance - best.steps) / iteration)
            steps = best.steps + _CALL + 100 * self.cover.nnz + found.nit * iteration
            if found.status != 0:
                return best._replace(steps=steps)
            change = found.eqlin.marginals if turn else -found.ineqlin.marginals
            prices = np.maximum(
                prices
                + np.array([int(Fraction(step) * scale) if step else 0 for step in change], object),
                0,
            )
            bound, reduced = self._bound(exact, prices)
            x = np.clip(found.x[: len(weight)], 0, 1)
            best = Relaxed(max(best.bound, bound * unit), x, steps)
            error = Fraction(math.fsum(weight * x)) - bound * unit
            if error <= precision:
                break
            scale = error / unit
        return best
