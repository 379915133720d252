"""The global minimum of yᵀHy − 2gᵀy on a sphere, for a small dense H.

Householder reflections and QL rotations diagonalise H. They are applied to g and recorded, not
multiplied out, so that only the reflections cost cubic time. In the eigenbasis the minimiser is
y_i = g_i / (λ_i − λ), for the one λ ≤ λ_1 that puts it on the sphere.
"""

import math
from typing import NamedTuple

import numpy as np

from dirspec.support.arrays import Floats, dot
from dirspec.support.jit import allocator, helper

_SWEEPS = 30  # QL needs two or three per eigenvalue


class Dense(NamedTuple):
    """Room for a problem: H in `matrix`, and g in `vector`, which the solution replaces."""

    matrix: Floats
    vector: Floats
    diagonal: Floats
    off_diagonal: Floats
    rotations: Floats


@allocator
def new_dense(size: int) -> Dense:
    rotations = np.empty((_SWEEPS * size * size // 2 + 1, 3))
    return Dense(np.empty((size, size)), np.empty(size), np.empty(size), np.empty(size), rotations)


@helper
def reflect(normal: Floats, vector: Floats) -> None:
    """Apply I − nnᵀ to the leading entries of `vector`, where ‖n‖² is 2 or 0."""
    along = dot(normal, vector)
    for i in range(len(normal)):
        vector[i] -= along * normal[i]


@helper
def eliminate(room: Dense, size: int) -> float:
    """Reflect the leading block of H, and g, so that row `size` has only its last entry left.

    Returns that entry. The row keeps the reflection's normal.
    """
    matrix, normal, image = room.matrix, room.matrix[size, :size], room.diagonal
    length = math.copysign(math.sqrt(dot(normal, normal)), normal[size - 1])
    if abs(length) < 1e-100:
        normal.fill(0.0)
        return 0.0
    normal[size - 1] += length
    scale = 1 / math.sqrt(length * normal[size - 1])
    for i in range(size):
        normal[i] *= scale
    for i in range(size):
        image[i] = dot(normal, matrix[i])
    half = dot(normal, image) / 2
    for i in range(size):
        image[i] -= half * normal[i]
    for i in range(size):
        row, normal_i, image_i = matrix[i], normal[i], image[i]
        for j in range(size):
            row[j] -= normal_i * image[j] + image_i * normal[j]
    reflect(normal, room.vector)
    return -length


@helper
def _diagonalise(room: Dense, size: int) -> int:
    """Implicit QL on the tridiagonal matrix. Returns the number of rotations recorded."""
    _, g, diagonal, off, rotations = room
    negligible = 0.0
    for i in range(size):
        negligible = max(negligible, 1e-16 * (abs(diagonal[i]) + abs(off[i])))
    count = 0
    for first in range(size - 1):
        for _sweep in range(_SWEEPS):
            last = first
            while last < size - 1 and abs(off[last]) > negligible:
                last += 1
            if last == first:
                break
            ratio = (diagonal[first + 1] - diagonal[first]) / (2 * off[first])
            root = math.copysign(math.sqrt(ratio * ratio + 1), ratio)
            lead = diagonal[last] - diagonal[first] + off[first] / (ratio + root)
            sine, cosine, carried = 1.0, 1.0, 0.0
            for i in range(last - 1, first - 1, -1):
                bulge, coupling = sine * off[i], cosine * off[i]
                off[i + 1] = length = math.sqrt(bulge * bulge + lead * lead)
                sine, cosine = (bulge / length, lead / length) if length > 0 else (0.0, 1.0)
                lead = diagonal[i + 1] - carried
                mixed = (diagonal[i] - lead) * sine + 2 * cosine * coupling
                carried = sine * mixed
                diagonal[i + 1] = lead + carried
                lead = cosine * mixed - coupling
                g[i], g[i + 1] = cosine * g[i] - sine * g[i + 1], sine * g[i] + cosine * g[i + 1]
                rotations[count, 0], rotations[count, 1], rotations[count, 2] = i, cosine, sine
                count += 1
            diagonal[first] -= carried
            off[first], off[last] = lead, 0.0
    return count


@helper
def _solve_diagonal(eigenvalues: Floats, g: Floats, radius: float) -> float:
    """Replace g by the minimiser, and return λ. Works in λ_1 − λ, which may be tiny."""
    lowest = 0
    for i in range(len(g)):
        if eigenvalues[i] < eigenvalues[lowest]:
            lowest = i
    least = eigenvalues[lowest]
    if abs(g[lowest]) < 1e-60:
        g[lowest] = 1e-60  # the hard case is the limit of the easy one
    gap = 0.0
    for i in range(len(g)):
        eigenvalues[i] -= least
        gap = max(gap, abs(g[i]) / radius - eigenvalues[i])
    for _ in range(100):  # Newton on 1/‖y‖, which is concave: the steps rise to the root
        square = slope = 0.0
        for i in range(len(g)):
            inverse = 1 / (eigenvalues[i] + gap)
            square += (g[i] * inverse) ** 2
            slope += (g[i] * inverse) ** 2 * inverse
        excess = math.sqrt(square) / radius - 1
        if excess < 1e-14:
            break
        gap += excess * square / slope
    for i in range(len(g)):
        g[i] /= eigenvalues[i] + gap
    return least - gap


@helper
def minimise_on_sphere(room: Dense, size: int, radius: float) -> float:
    """Solve the problem in the leading `size` rows of `room`. Returns the multiplier λ."""
    matrix, y, diagonal, off, rotations = room
    for i in range(size - 1, 1, -1):
        off[i - 1] = eliminate(room, i)
    off[0] = matrix[1, 0]
    off[size - 1] = 0.0
    for i in range(size):
        diagonal[i] = matrix[i, i]
    count = _diagonalise(room, size)
    multiplier = _solve_diagonal(diagonal[:size], y[:size], radius)
    for r in range(count - 1, -1, -1):
        i, cosine, sine = int(rotations[r, 0]), rotations[r, 1], rotations[r, 2]
        y[i], y[i + 1] = cosine * y[i] + sine * y[i + 1], cosine * y[i + 1] - sine * y[i]
    for i in range(2, size):
        reflect(matrix[i, :i], y)
    return multiplier
