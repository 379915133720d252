"""The iterative solver, for large parts.

A stationary point with multiplier λ is the global minimum exactly if no eigenvalue of A lies
below λ. So after descending to one, we descend towards A's lowest eigenvector. If that gets
below λ it shows the way out, and this also settles the hard case.
"""

import math

import numpy as np

from dirspec.spectral.descent import (
    AP,
    AW,
    AX,
    GROUND,
    INVERSE_PIVOT,
    LEVEL,
    ONE,
    B,
    D,
    P,
    Problem,
    W,
    X,
    apply_factor,
    multiply,
    precondition,
    step,
)
from dirspec.spectral.form import ZERO, Form, Part, preference
from dirspec.spectral.preconditioner import cholesky_factor, diagonal_factor
from dirspec.spectral.rows import add, assign, clear, inner, row_numbers
from dirspec.spectral.sphere import Dense
from dirspec.support.arrays import Floats
from dirspec.support.compile.jit import allocator, helper
from dirspec.support.compile.lanes import WIDTH
from dirspec.support.compile.loops import noise, total

_JACOBI_BOUNDARY = 0.15  # the share of edge weight on the boundary from which Jacobi is tried
_KNIT_DEGREE, _KNIT_DEPTH = 3, 10  # beyond these the factor is dear, and gains few steps
_JACOBI_STEPS = 100  # by then the factorisation would have paid for itself
_MAX_STEPS = 5000  # a guard against stagnation; with the factorisation, some tens are usual
_ESCAPES = 4  # from stationary points that are not the minimum; one is nearly always enough
_KEPT, _A_KEPT = row_numbers(2, LEVEL + 1)  # the vector of the search that waits, and its image


@helper
def _begin(problem: Problem, pull: float) -> float:
    """Start the descent from b, or from noise without a `pull`. Return the Lagrange multiplier."""
    rows = problem.rows
    k = problem.k
    for v in range(k):
        rows[W, v] = rows[B, v] if pull else noise(k, v) - 0.5
    precondition(problem, inner(rows, W, ONE))
    multiply(problem)
    scale = math.sqrt(k / inner(rows, W, W))
    assign(rows, X, scale, W)
    assign(rows, AX, scale, AW)
    clear(rows, P)
    clear(rows, AP)
    return (inner(rows, X, AX) - pull * inner(rows, X, B)) / k


@helper
def _signs_clear(problem: Problem, error: float, tolerance: float) -> bool:
    """Whether no more entries lie within the error of 0 than chance would put there."""
    doubtful = 0
    for v in range(problem.k):
        doubtful += ZERO < abs(problem.rows[X, v]) < error
    return doubtful <= 2 * tolerance * problem.k


@helper
def _descend(
    problem: Problem,
    room: Dense,
    pull: float,
    multiplier: float,
    tolerance: float,
    floor: float,
    steps: int,
) -> tuple[float, bool]:
    """Step until x is within `tolerance`, or the multiplier is sure to stay above `floor`.

    Returns the multiplier, and whether `steps` were enough.
    """
    last_change = last_fall = math.inf
    patience = 1.2 / math.sqrt(tolerance)  # how many more times the last fall may still come
    for _ in range(steps):
        previous = multiplier
        multiplier, change = step(problem, room, pull, multiplier)
        rate = min(max(change / last_change, 0.5), 0.97) if last_change < math.inf else 0.97
        error = change * rate / (1 - rate)
        if error <= tolerance and (floor < math.inf or _signs_clear(problem, error, tolerance)):
            return multiplier, True
        fall = abs(previous - multiplier)
        if patience * max(fall, last_fall / 2) < multiplier - floor:
            return multiplier, True
        last_change = change
        last_fall = fall
    return multiplier, False


@helper
def _switch(rows: Floats) -> None:
    """Exchange the descent's vector with the kept one, so that the other search goes on.

    The vector that is put aside becomes the previous direction, so the next step considers it.
    """
    for x, p, kept in (X, P, _KEPT), (AX, AP, _A_KEPT):
        assign(rows, p, 1.0, x)
        assign(rows, x, 1.0, kept)
        assign(rows, kept, 1.0, p)


@helper
def _minimise(problem: Problem, room: Dense, tolerance: float, steps: int) -> bool:
    """Leave the minimiser in row X. Returns whether `steps` were enough."""
    rows = problem.rows
    eigenvalue = math.inf
    pull = 1.0 if inner(rows, B, B) > 0 else 0.0
    multiplier = _begin(problem, pull)
    for escapes in range(_ESCAPES + 1):
        multiplier, done = _descend(problem, room, pull, multiplier, tolerance, math.inf, steps)
        surely_global = not pull or multiplier <= 0  # A has no negative eigenvalue
        if surely_global or not done or escapes == _ESCAPES:
            return done
        _switch(rows)
        eigenvalue = eigenvalue if escapes else _begin(problem, 0.0)
        eigenvalue, done = _descend(problem, room, 0.0, eigenvalue, tolerance, multiplier, steps)
        _switch(rows)
        if eigenvalue >= multiplier * (1 - tolerance):
            break
        add(rows, X, 0.5, P)  # tilting x gives it a residual to start from
        add(rows, AX, 0.5, AP)
    return done


@helper
def _fill(form: Form, rows: Floats) -> float:
    """Write the problem's vectors, and the padding. Returns the weight of the boundary."""
    part = form.part
    k = len(form.d)
    for row in range(len(rows)):
        for v in range(k, rows.shape[1]):
            rows[row, v] = 0.0
    before, after = total(part.before), total(part.after)
    mean = (before - after) / k
    negligible = 1e-12 * (before + after) / k
    for v in range(k):
        centred = part.before[v] - part.after[v] - mean
        rows[B, v] = centred if abs(centred) > negligible else 0.0
        rows[D, v] = form.d[v]
        rows[GROUND, v] = part.before[v] + part.after[v]
        rows[ONE, v] = 1.0
    return before + after


@helper
def _well_knit(part: Part) -> bool:
    """Guess whether a part is dense and has a small diameter, from the lengths of its edges."""
    k = len(part.before)
    m = len(part.tail)
    span = 0
    for e in range(m):
        span += abs(part.tail[e] - part.head[e])
    return m >= _KNIT_DEGREE * k and span * _KNIT_DEPTH >= k * m


@helper
def _sign(form: Form, rows: Floats) -> float:
    """Choose between x and −x where both are as good, by the direct solver's rule for ties."""
    if inner(rows, B, B) > 0:
        return 1.0
    lean = 0.0
    weight = total(form.part.weight)
    for v in range(len(form.d)):
        lean += preference(form, v, weight) * rows[X, v]
    return -1.0 if lean < 0 else 1.0


@allocator
def _lower_ground(part: Part, rows: Floats) -> Part:
    """Subtract from A's diagonal what every vertex has there, and return the part to factorise.

    On the sphere that changes no minimiser. But it spreads the lowest eigenvalues apart, which
    crowd together where all vertices touch the boundary alike, as under nested skips.
    """
    k = len(part.before)
    least = math.inf
    for v in range(k):
        least = min(least, rows[GROUND, v])
    ground = np.empty((2, k))
    for v in range(k):
        rows[GROUND, v] -= least
        ground[0, v] = rows[GROUND, v]
        ground[1, v] = 0.0
    return Part(part.tail, part.head, part.weight, ground[0], ground[1])


@allocator
def solve_sparse(form: Form, x: Floats, room: Dense, tolerance: float) -> None:
    """Write the minimiser into x, with a root mean square error of about `tolerance`."""
    part = form.part
    k = len(x)
    rows = np.empty((_A_KEPT + 1, k + -k % WIDTH))
    jacobi = _fill(form, rows) >= _JACOBI_BOUNDARY * total(part.weight) or _well_knit(part)
    pivots = rows[INVERSE_PIVOT, :k]
    while True:
        factor = diagonal_factor(part, pivots) if jacobi else cholesky_factor(part, pivots)
        assign(rows, W, 1.0, ONE)
        apply_factor(factor, rows)
        assign(rows, LEVEL, 1 / inner(rows, W, ONE), W)
        problem = Problem(rows, part.tail, part.head, part.weight, factor, form.c, k)
        steps = _JACOBI_STEPS if jacobi else _MAX_STEPS
        if _minimise(problem, room, tolerance, steps) or not jacobi:
            break
        jacobi = False
        part = _lower_ground(part, rows)
    sign = _sign(form, rows)
    for v in range(k):
        x[v] = sign * rows[X, v]
