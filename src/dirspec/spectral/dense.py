"""The direct solver, for small parts."""

import math

from dirspec.spectral.form import Form, preference
from dirspec.spectral.sphere import Dense, eliminate, minimise_on_sphere, reflect
from dirspec.spectral.tridiagonal import VECTOR
from dirspec.support.arrays import Floats
from dirspec.support.compile.jit import helper
from dirspec.support.compile.lanes import WIDTH, load, store, zeros
from dirspec.support.compile.loops import unsigned

_NUDGE = 1e-10  # breaks ties: above the rounding errors, and below any real difference


@helper
def solve_dense(form: Form, x: Floats, room: Dense) -> None:
    """Write the minimiser of a small part into x, by a direct method on its dense matrix."""
    (tail, head, weight, before, after), d, c = form
    k = len(x)
    matrix = room.rows
    scale = 0.0
    store(matrix, VECTOR, k, zeros())
    for v in range(k):
        matrix[VECTOR, v] = d[v]
    for u in range(k):
        factor = -c * d[u]
        for v in range(0, k, WIDTH):
            store(matrix, u, v, factor * load(matrix, VECTOR, v))
        matrix[u, u] += before[u] + after[u]
        scale += before[u] + after[u]
    for e in range(len(tail)):
        u, v = unsigned(tail[e]), unsigned(head[e])
        matrix[u, u] += weight[e]
        matrix[v, v] += weight[e]
        matrix[u, v] -= weight[e]
        matrix[v, u] -= weight[e]
        scale += weight[e]
    for v in range(k):
        matrix[VECTOR, v] = before[v] - after[v] + _NUDGE * preference(form, v, scale)
        matrix[k, v] = 1.0

    if k == 2:  # half of all parts; its sphere has only two points
        x[0] = math.copysign(1, matrix[VECTOR, 0] - matrix[VECTOR, 1])
        x[1] = -x[0]
        return
    eliminate(matrix, k)  # turns the constant vector into the last axis, which is then left out
    minimise_on_sphere(room, k - 1, math.sqrt(k))
    matrix[VECTOR, k - 1] = 0.0
    reflect(matrix, k)
    for v in range(k):
        x[v] = matrix[VECTOR, v]
