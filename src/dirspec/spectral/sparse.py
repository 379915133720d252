"""The iterative solver, for large parts.

A stationary point with multiplier λ is the global minimum exactly if no eigenvalue of A lies
below λ. So after descending to one, we descend towards A's lowest eigenvector. If that gets
below λ it shows the way out, and this also settles the hard case.
"""

import math

import numpy as np

from dirspec.spectral.descent import P, Search, Tools, X, precondition, step
from dirspec.spectral.form import Form, multiply
from dirspec.spectral.preconditioner import apply_factor, cholesky_factor, diagonal_factor
from dirspec.spectral.sphere import Dense
from dirspec.support.arrays import Floats, copy_into, dot, noise, total
from dirspec.support.jit import allocator, helper

_JACOBI_BOUNDARY = 0.15  # the share of edge weight on the boundary from which Jacobi is tried
_JACOBI_STEPS = 60  # by then the factorisation would have paid for itself
_MAX_STEPS = 5000  # a guard against stagnation; with the factorisation, some tens are usual
_ESCAPES = 4  # from stationary points that are not the minimum; one is nearly always enough


@helper
def _begin(search: Search, tools: Tools) -> float:
    """Smooth the vector in row X, put it on the sphere, and return its multiplier."""
    x = search.basis[X]
    precondition(tools, x)
    scale = math.sqrt(len(x) / dot(x, x))
    for v in range(len(x)):
        x[v] *= scale
    multiply(tools.form, x, search.image[X])
    search.basis[P].fill(0.0)
    search.image[P].fill(0.0)
    return (dot(x, search.image[X]) - dot(x, search.b)) / len(x)


@helper
def _descend(
    search: Search, tools: Tools, multiplier: float, tolerance: float, floor: float, steps: int
) -> tuple[float, bool]:
    """Step until x is within `tolerance`, or the multiplier is sure to stay above `floor`.

    Returns the multiplier, and whether `steps` were enough.
    """
    last_change = last_fall = math.inf
    patience = 0.4 / math.sqrt(tolerance)  # how many more times the last fall may still come
    for _ in range(steps):
        previous = multiplier
        multiplier, change = step(search, tools, multiplier)
        rate = min(max(change / last_change, 0.5), 0.97) if last_change < math.inf else 0.97
        if change * rate / (1 - rate) <= tolerance:
            return multiplier, True
        fall = abs(previous - multiplier)
        if patience * max(fall, last_fall / 2) < multiplier - floor:
            return multiplier, True
        last_change, last_fall = change, fall
    return multiplier, False


@helper
def _minimise(main: Search, lowest: Search, tools: Tools, tolerance: float, steps: int) -> bool:
    """Leave the minimiser in `main`'s row X. Returns whether `steps` were enough."""
    k, x, v = len(main.b), main.basis[X], lowest.basis[X]
    for i in range(k):
        v[i] = noise(k, i) - 0.5
    if dot(main.b, main.b) == 0:
        _, done = _descend(lowest, tools, _begin(lowest, tools), tolerance, math.inf, steps)
        copy_into(x, v)
        return done

    copy_into(x, main.b)
    multiplier, eigenvalue = _begin(main, tools), math.inf
    for escapes in range(_ESCAPES):
        multiplier, done = _descend(main, tools, multiplier, tolerance, math.inf, steps)
        if not done or multiplier <= 0:  # A has no negative eigenvalue
            return done
        eigenvalue = eigenvalue if escapes else _begin(lowest, tools)
        eigenvalue, done = _descend(lowest, tools, eigenvalue, tolerance, multiplier, steps)
        if eigenvalue >= multiplier * (1 - tolerance):
            return done
        # The next step searches the plane of x and v. Tilting x gives it a residual to start from.
        for own, other in (main.basis, lowest.basis), (main.image, lowest.image):
            for i in range(k):
                own[X, i] += other[X, i] / 2
                own[P, i] = other[X, i]
    return _descend(main, tools, multiplier, tolerance, math.inf, steps)[1]


@allocator
def solve_sparse(form: Form, x: Floats, room: Dense, tolerance: float) -> None:
    """Write the minimiser into x, with a root mean square error of about `tolerance`."""
    part, k = form.part, len(x)
    rows = np.empty((15, k))
    main, lowest = Search(rows[0:3], rows[3:6], rows[6]), Search(rows[7:10], rows[10:13], rows[13])
    lowest.b.fill(0.0)
    before, after, level = total(part.before), total(part.after), rows[14]
    for v in range(k):
        centred = part.before[v] - part.after[v] - (before - after) / k
        main.b[v] = centred if abs(centred) > 1e-12 * (before + after) / k else 0.0

    jacobi = before + after >= _JACOBI_BOUNDARY * total(part.weight)
    while True:
        factor = diagonal_factor(part) if jacobi else cholesky_factor(part)
        level.fill(1.0)
        apply_factor(factor, level)
        scale = 1 / total(level)
        for v in range(k):
            level[v] *= scale
        tools = Tools(form, factor, level, room, np.empty((3, 3)))
        steps = _JACOBI_STEPS if jacobi else _MAX_STEPS
        if _minimise(main, lowest, tools, tolerance, steps) or not jacobi:
            break
        jacobi = False
    copy_into(x, main.basis[X])
