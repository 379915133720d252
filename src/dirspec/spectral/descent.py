"""One step of locally optimal preconditioned descent on the sphere.

This is LOBPCG (Knyazev 2001) with a linear term: each step solves the problem exactly on the
span of the iterate x, its preconditioned residual w, and the previous step p.
"""

import math
from typing import NamedTuple

from dirspec.spectral.form import Form, multiply
from dirspec.spectral.preconditioner import Factor, apply_factor
from dirspec.spectral.sphere import Dense, minimise_on_sphere
from dirspec.support.arrays import Floats, dot, total, wide
from dirspec.support.jit import helper

X, W, P = 0, 1, 2
Triangle = tuple[float, float, float, float, float, float]  # of a symmetric 3 × 3, by rows


class Search(NamedTuple):
    """The rows x, w and p of the subspace, their images under A, and the linear term."""

    basis: Floats
    image: Floats
    b: Floats


class Tools(NamedTuple):
    """What every step on one part uses."""

    form: Form
    factor: Factor
    level: Floats  # the preconditioner applied to the constant vector, scaled to sum 1
    room: Dense
    frame: Floats  # 3 × 3: an orthonormal basis in terms of x, w and p


@helper
def precondition(tools: Tools, vector: Floats) -> None:
    """Apply the inverse of the preconditioner's restriction to Σx = 0."""
    mean = total(vector) / len(vector)
    for v in range(len(vector)):
        vector[v] -= mean
    apply_factor(tools.factor, vector)
    excess = total(vector)
    for v in range(len(vector)):
        vector[v] -= excess * tools.level[v]
    mean = total(vector) / len(vector)
    if abs(mean) > 1e-14 * abs(vector[0]):  # a nearly singular factor leaves rounding errors
        for v in range(len(vector)):
            vector[v] -= mean


@helper
def _products(search: Search) -> tuple[Triangle, Triangle, tuple[float, float, float]]:
    """The products of x, w and p with each other, with their images, and with b, in one pass."""
    basis, image, b = search
    xx = wx = ww = px = pw = pp = xax = wax = waw = pax = paw = pap = bx = bw = bp = 0.0
    for v in range(len(b)):
        x, w, p = basis[X, v], basis[W, v], basis[P, v]
        ax, aw, ap = image[X, v], image[W, v], image[P, v]
        xx, wx, ww = xx + x * x, wx + w * x, ww + w * w
        px, pw, pp = px + p * x, pw + p * w, pp + p * p
        xax, wax, waw = xax + x * ax, wax + w * ax, waw + w * aw
        pax, paw, pap = pax + p * ax, paw + p * aw, pap + p * ap
        bx, bw, bp = bx + b[v] * x, bw + b[v] * w, bp + b[v] * p
    return (xx, wx, ww, px, pw, pp), (xax, wax, waw, pax, paw, pap), (bx, bw, bp)


@helper
def _orthonormalise(gram: Triangle, frame: Floats) -> int:
    """Fill `frame` by Gram–Schmidt. Returns how many of x, w and p are independent."""
    xx, wx, ww, px, pw, pp = gram
    frame.fill(0.0)
    frame[X, X] = 1 / math.sqrt(xx)
    w_rest = ww - wx * wx / xx
    if not w_rest > 1e-12 * ww:
        return 1
    frame[W, W] = 1 / math.sqrt(w_rest)
    frame[W, X] = -wx / xx * frame[W, W]
    p_on_w = (pw - px * wx / xx) / w_rest
    p_rest = pp - px * px / xx - p_on_w * p_on_w * w_rest
    if not p_rest > 1e-8 * pp:
        return 2
    frame[P, P] = 1 / math.sqrt(p_rest)
    frame[P, W] = -p_on_w * frame[P, P]
    frame[P, X] = (p_on_w * wx - px) / xx * frame[P, P]
    return 3


@helper
def _best_combination(search: Search, tools: Tools) -> tuple[float, float, float, float]:
    """The optimal coefficients of x, w and p, and the multiplier λ there."""
    frame, room, radius = tools.frame, tools.room, math.sqrt(len(search.b))
    gram, (xx, wx, ww, px, pw, pp), (bx, bw, bp) = _products(search)
    size = _orthonormalise(gram, frame)
    scale = 0.0
    for i in range(size):
        fx, fw, fp = frame[i, X], frame[i, W], frame[i, P]
        ax, aw = xx * fx + wx * fw + px * fp, wx * fx + ww * fw + pw * fp
        ap = px * fx + pw * fw + pp * fp
        for j in range(i + 1):
            entry = ax * frame[j, X] + aw * frame[j, W] + ap * frame[j, P]
            room.matrix[i, j] = room.matrix[j, i] = entry
        room.vector[i] = bx * fx + bw * fw + bp * fp
        scale += abs(room.matrix[i, i])
    room.vector[X] += 1e-13 * scale * radius  # among equal optima, stay near x
    multiplier = minimise_on_sphere(room, wide(size), radius) + 1e-13 * scale
    of_x = of_w = of_p = 0.0
    for i in range(size):
        of_x += room.vector[i] * frame[i, X]
        of_w += room.vector[i] * frame[i, W]
        of_p += room.vector[i] * frame[i, P]
    return of_x, of_w, of_p, multiplier


@helper
def step(search: Search, tools: Tools, multiplier: float) -> tuple[float, float]:
    """Improve x. Returns the new multiplier, and the root mean square of the change."""
    basis, image, b = search
    x, w, ax = basis[X], basis[W], image[X]
    for v in range(len(b)):
        w[v] = ax[v] - b[v] - multiplier * x[v]
    precondition(tools, w)
    multiply(tools.form, w, image[W])
    of_x, of_w, of_p, multiplier = _best_combination(search, tools)
    for rows in basis, image:
        x, w, p = rows[X], rows[W], rows[P]
        for v in range(len(b)):
            p[v] = of_w * w[v] + of_p * p[v]
            x[v] = of_x * x[v] + p[v]
    return multiplier, math.sqrt(dot(basis[P], basis[P]) / len(b))
