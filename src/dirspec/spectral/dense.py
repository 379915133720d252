"""The direct solver, for small parts."""

import math

from dirspec.spectral.form import Form
from dirspec.spectral.sphere import Dense, eliminate, minimise_on_sphere, reflect
from dirspec.support.arrays import Floats, copy_into
from dirspec.support.jit import helper

_NUDGE = 1e-10  # breaks ties: above the rounding errors, and below any real difference


@helper
def solve_dense(form: Form, x: Floats, room: Dense) -> None:
    """Write the minimiser into x. `room` needs one row more than the part has vertices."""
    (tail, head, weight, before, after), d, c = form
    k, matrix, scale = len(x), room.matrix, 0.0
    for u in range(k):
        row, factor = matrix[u], -c * d[u]
        for v in range(k):
            row[v] = factor * d[v]
        row[u] += before[u] + after[u]
        scale += before[u] + after[u]
    for e in range(len(tail)):
        u, v = tail[e], head[e]
        matrix[u, u] += weight[e]
        matrix[v, v] += weight[e]
        matrix[u, v] -= weight[e]
        matrix[v, u] -= weight[e]
        scale += weight[e]
    for v in range(k):
        # Among several optima, prefer edges that point forwards, then small indices first.
        preference = d[v] - 0.01 * scale / k * v / k
        room.vector[v] = before[v] - after[v] + _NUDGE * preference
        matrix[k, v] = 1.0

    eliminate(room, k)  # turns the constant vector into the last axis, which is then left out
    minimise_on_sphere(room, k - 1, math.sqrt(k))
    room.vector[k - 1] = 0.0
    reflect(matrix[k, :k], room.vector)
    copy_into(x, room.vector[:k])
