"""The problem on the span of three vectors x, w and p, from their inner products alone."""

import math

from dirspec.spectral.sphere import Dense, minimise_on_sphere
from dirspec.spectral.tridiagonal import VECTOR
from dirspec.support.compile.jit import helper
from dirspec.support.compile.lanes import store, zeros
from dirspec.support.compile.loops import wide

Triple = tuple[float, float, float]
Triangle = tuple[float, float, float, float, float, float]  # of a symmetric 3 × 3, by rows
Products = tuple[Triangle, Triangle, Triple]  # with each other, with their images, and with b

_ROUNDS = 3  # of the fixed point; it has then settled, or the step is too long for it


@helper
def _frame(gram: Triangle) -> tuple[Triangle, int]:
    """Orthonormalise x, w and p by Gram–Schmidt. Return the coefficients and the basis's size."""
    xx, wx, ww, px, pw, pp = gram
    first = 1 / math.sqrt(xx)
    w_on_x = wx / xx
    p_on_x = px / xx
    w_rest = ww - wx * w_on_x
    if not w_rest > 1e-12 * ww:
        return (first, 0.0, 0.0, 0.0, 0.0, 0.0), 1
    second = 1 / math.sqrt(w_rest)
    p_on_w = (pw - px * w_on_x) / w_rest
    p_rest = pp - px * p_on_x - p_on_w * p_on_w * w_rest
    third = 1 / math.sqrt(p_rest) if p_rest > 1e-8 * pp else 0.0
    along_x = (p_on_w * w_on_x - p_on_x) * third
    return (first, -w_on_x * second, second, along_x, -p_on_w * third, third), 2 + (third > 0)


@helper
def _in_frame(frame: Triangle, matrix: Triangle) -> Triangle:
    f00, f10, f11, f20, f21, f22 = frame
    xx, wx, ww, px, pw, pp = matrix
    x1 = xx * f10 + wx * f11
    w1 = wx * f10 + ww * f11
    x2 = xx * f20 + wx * f21 + px * f22
    w2 = wx * f20 + ww * f21 + pw * f22
    p2 = px * f20 + pw * f21 + pp * f22
    h21 = x2 * f10 + w2 * f11
    h22 = x2 * f20 + w2 * f21 + p2 * f22
    return xx * f00 * f00, x1 * f00, x1 * f10 + w1 * f11, x2 * f00, h21, h22


@helper
def _near_x(h: Triangle, g: Triple, radius: float, multiplier: float) -> tuple[Triple, float]:
    """Minimise on the small sphere by fixed-point iteration from the last Lagrange multiplier.

    Returns the minimiser y and its multiplier. y₀ is 0 if the iteration failed.
    """
    h00, h10, h11, h20, h21, h22 = h
    y0 = radius
    for _ in range(_ROUNDS):
        s11 = h11 - multiplier
        s22 = h22 - multiplier
        determinant = s11 * s22 - h21 * h21
        if not (s11 > 0 and determinant > 1e-8 * s11 * s22):
            break
        coupled = h10 * (s22 * g[1] - h21 * g[2]) + h20 * (s11 * g[2] - h21 * g[1])
        if g[0] * determinant < coupled:  # H − λ is indefinite: the global minimum lies elsewhere
            break
        r1 = g[1] - y0 * h10
        r2 = g[2] - y0 * h20
        y1 = (s22 * r1 - h21 * r2) / determinant
        y2 = (s11 * r2 - h21 * r1) / determinant
        rest = radius * radius - y1 * y1 - y2 * y2
        if not rest > 0.9 * radius * radius:
            break
        y0 = math.sqrt(rest)
        last = multiplier
        multiplier = h00 + (h10 * y1 + h20 * y2 - g[0]) / y0
        if abs(multiplier - last) * (s11 + s22) < 0.01 * determinant:
            return (y0, y1, y2), multiplier
    return (0.0, 0.0, 0.0), multiplier


@helper
def _anywhere(
    h: Triangle, g: Triple, size: int, radius: float, room: Dense
) -> tuple[Triple, float]:
    rows = room.rows
    store(rows, VECTOR, 0, zeros())
    for i in range(3):
        store(rows, i, 0, zeros())
        rows[VECTOR, i] = g[i]
        for j in range(i + 1):
            rows[i, j] = rows[j, i] = h[i * (i + 1) // 2 + j]
    nudge = 1e-13 * (abs(h[0]) + abs(h[2]) + abs(h[5]))  # among equal optima, stay near x
    rows[VECTOR, 0] += nudge * radius
    multiplier = minimise_on_sphere(room, size, radius) + nudge
    return (rows[VECTOR, 0], rows[VECTOR, 1], rows[VECTOR, 2]), multiplier


@helper
def best_combination(
    products: Products, radius: float, multiplier: float, room: Dense
) -> tuple[float, float, float, float]:
    """The optimal coefficients of x, w and p, and the multiplier λ there."""
    gram, matrix, (bx, bw, bp) = products
    frame, size = _frame(gram)
    f00, f10, f11, f20, f21, f22 = frame
    h = _in_frame(frame, matrix)
    g = (bx * f00, bx * f10 + bw * f11, bx * f20 + bw * f21 + bp * f22)
    y, multiplier = _near_x(h, g, radius, multiplier if size == 3 else math.inf)
    if y[0] == 0:
        y, multiplier = _anywhere(h, g, wide(size), radius, room)
    return y[0] * f00 + y[1] * f10 + y[2] * f20, y[1] * f11 + y[2] * f21, y[2] * f22, multiplier
