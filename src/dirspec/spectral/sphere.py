"""The global minimum of yᵀHy − 2gᵀy on a sphere, for a small dense H.

Householder reflections make H tridiagonal, and mostly Newton's method does the rest. Near the hard
case, QL rotations diagonalise it. They are applied to g and recorded, not multiplied out. In the
eigenbasis the minimiser is y_i = g_i / (λ_i − λ), for the one λ ≤ λ_1 that puts it on the sphere.
"""

import math
from typing import NamedTuple

import numpy as np

from dirspec.spectral.tridiagonal import (
    DENSE_LIMIT,
    DIAGONAL,
    OFF,
    ROWS,
    SPARE,
    VECTOR,
    solve_tridiagonal,
)
from dirspec.support.arrays import Floats
from dirspec.support.compile.jit import helper
from dirspec.support.compile.lanes import WIDTH, across, load, store, zeros
from dirspec.support.compile.loops import unsigned

_FEW = 3  # rows, which are diagonalised as quickly as Newton converges
_SWEEPS = 30  # QL needs two or three per eigenvalue


class Dense(NamedTuple):
    """Room for a problem: H in the first rows, and g in row VECTOR, which the solution replaces."""

    rows: Floats
    rotations: Floats


def new_dense() -> Dense:
    rows = np.zeros((ROWS, DENSE_LIMIT + WIDTH))
    return Dense(rows, np.empty((_SWEEPS * DENSE_LIMIT**2 // 2, 3)))


@helper
def _inner(rows: Floats, size: int, other: int) -> float:
    """The product of row `size`, which has that many entries before its zeros, with another."""
    products = zeros()
    for j in range(0, size, WIDTH):
        products = products + load(rows, size, j) * load(rows, other, j)
    return across(products)


@helper
def reflect(rows: Floats, size: int) -> None:
    """Apply I − nnᵀ to the vector, where n is row `size`, and ‖n‖² is 2 or 0."""
    along = _inner(rows, size, VECTOR)
    for j in range(0, size, WIDTH):
        store(rows, VECTOR, j, load(rows, VECTOR, j) - along * load(rows, size, j))


@helper
def eliminate(rows: Floats, size: int) -> float:
    """Reflect the leading block of H, and g, so that row `size` has only its last entry left.

    Returns that entry. The row keeps the reflection's normal.
    """
    store(rows, size, size, zeros())
    length = math.copysign(math.sqrt(_inner(rows, size, size)), rows[size, size - 1])
    rows[size, size - 1] += length
    scale = 1 / math.sqrt(length * rows[size, size - 1]) if abs(length) > 1e-100 else 0.0
    for j in range(0, size, WIDTH):
        store(rows, size, j, scale * load(rows, size, j))
    for j in range(0, size, WIDTH):
        image = zeros()
        for i in range(size):
            image = image + rows[size, i] * load(rows, i, j)
        store(rows, SPARE, j, image)
    half = _inner(rows, size, SPARE) / 2
    for j in range(0, size, WIDTH):
        store(rows, SPARE, j, load(rows, SPARE, j) - half * load(rows, size, j))
    store(rows, SPARE, size, zeros())
    for j in range(0, size, WIDTH):
        normal = load(rows, size, j)
        image = load(rows, SPARE, j)
        for i in range(size):
            store(rows, i, j, load(rows, i, j) - (rows[size, i] * image + rows[SPARE, i] * normal))
    reflect(rows, size)
    return -length


@helper
def _diagonalise(room: Dense, size: int) -> int:
    """Diagonalise the tridiagonal matrix by implicit QL iteration (Wilkinson and Reinsch 1971).

    Returns the number of rotations recorded.
    """
    rows, rotations = room
    g = rows[VECTOR]
    diagonal = rows[DIAGONAL]
    off = rows[OFF]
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
            sine = 1.0
            cosine = 1.0
            carried = 0.0
            for i in range(last - 1, first - 1, -1):
                bulge = sine * off[i]
                coupling = cosine * off[i]
                off[i + 1] = length = math.sqrt(bulge * bulge + lead * lead)
                sine, cosine = (bulge / length, lead / length) if length > 0 else (0.0, 1.0)
                lead = diagonal[i + 1] - carried
                mixed = (diagonal[i] - lead) * sine + 2 * cosine * coupling
                carried = sine * mixed
                diagonal[i + 1] = lead + carried
                lead = cosine * mixed - coupling
                g[i], g[i + 1] = cosine * g[i] - sine * g[i + 1], sine * g[i] + cosine * g[i + 1]
                rotations[count, 0] = i
                rotations[count, 1] = cosine
                rotations[count, 2] = sine
                count += 1
            diagonal[first] -= carried
            off[first] = lead
            off[last] = 0.0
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
def _solve_in_eigenbasis(room: Dense, size: int, radius: float) -> float:
    rows, rotations = room
    count = _diagonalise(room, size)
    y = rows[VECTOR]
    multiplier = _solve_diagonal(rows[DIAGONAL], y[:size], radius)
    for r in range(count - 1, -1, -1):
        i = unsigned(rotations[r, 0])
        cosine = rotations[r, 1]
        sine = rotations[r, 2]
        y[i], y[i + 1] = cosine * y[i] + sine * y[i + 1], cosine * y[i + 1] - sine * y[i]
    return multiplier


@helper
def minimise_on_sphere(room: Dense, size: int, radius: float) -> float:
    """Solve the problem in the leading `size` rows of `room`. Returns the multiplier λ."""
    rows = room.rows
    for i in range(size - 1, -1, -1):
        rows[DIAGONAL, i] = rows[i, i]
        if i > 1:
            rows[OFF, i - 1] = eliminate(rows, i)
    rows[OFF, 0] = rows[1, 0]
    rows[OFF, size - 1] = 0.0
    multiplier = solve_tridiagonal(rows, size, radius) if size > _FEW else math.inf
    if multiplier == math.inf:
        multiplier = _solve_in_eigenbasis(room, size, radius)
    for i in range(2, size):
        reflect(rows, i)
    return multiplier
