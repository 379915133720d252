"""The usual case of the problem on the sphere, for a tridiagonal matrix T, in linear time.

This is Newton's method on 1/‖y(λ)‖ with y(λ) = (T − λ)⁻¹g (Moré and Sorensen 1983). Positive
pivots prove λ < λ_1, and so that the minimum is global.
"""

import math

from dirspec.spectral.rows import row_numbers
from dirspec.support.arrays import Floats
from dirspec.support.compile.jit import helper
from dirspec.support.compile.loops import unsigned

DENSE_LIMIT = 32  # the largest part for which the direct solver is the faster one
VECTOR, DIAGONAL, OFF, SPARE, _PIVOT = row_numbers(5, DENSE_LIMIT + 1)  # the rows below a matrix
ROWS = _PIVOT + 1
_TRIALS = 10  # only near the hard case does it take more


@helper
def _solve_shifted(rows: Floats, size: int, multiplier: float) -> tuple[float, float]:
    """Solve (T − λ) y = g into the row SPARE.

    Returns yᵀy and yᵀ(T − λ)⁻¹y, or zeros if a pivot is not positive.
    """
    ratio = coupling = y = 0.0
    for i in range(size):
        pivot = rows[DIAGONAL, i] - multiplier - ratio * coupling
        if not pivot > 0:
            return 0.0, 0.0
        rows[SPARE, i] = y = rows[VECTOR, i] - ratio * y
        rows[_PIVOT, i], coupling = 1 / pivot, rows[OFF, i]
        ratio = coupling * rows[_PIVOT, i]
    for back in range(size):
        i = unsigned(size - 1 - back)
        rows[SPARE, i] = y = (rows[SPARE, i] - rows[OFF, i] * y) * rows[_PIVOT, i]
    square = slope = carried = 0.0
    for i in range(size):
        y = rows[SPARE, i]
        scaled = (y - carried) * rows[_PIVOT, i]
        square += y * y
        slope = slope + (y - carried) * scaled
        carried = rows[OFF, i] * scaled
    return square, slope


@helper
def solve_tridiagonal(rows: Floats, size: int, radius: float) -> float:
    """Minimise on the sphere for a tridiagonal matrix: replace g by the minimiser, and return λ.

    If that fails, nothing is changed and the result is infinity.
    """
    multiplier, low, high = 0.0, 0.0, math.inf  # T has no negative eigenvalue
    for _ in range(_TRIALS):
        square, slope = _solve_shifted(rows, size, multiplier)
        if not slope > 0:
            high = multiplier
            multiplier = (low + multiplier) / 2
            continue
        excess = math.sqrt(square) / radius - 1
        if abs(excess) < 1e-11:
            for i in range(size):
                rows[VECTOR, i] = rows[SPARE, i]
            return multiplier
        low = multiplier
        multiplier = multiplier - excess * square / slope
        if multiplier >= high:
            multiplier = (low + high) / 2
    return math.inf
