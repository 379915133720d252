"""One step of locally optimal preconditioned descent on the sphere.

This is LOBPCG (Knyazev 2001) with a linear term: each step solves the problem exactly on the
span of the iterate x, its preconditioned residual w, and the previous step p.
"""

import math
from typing import NamedTuple

from dirspec.spectral.preconditioner import Factor
from dirspec.spectral.rows import add, inner, row_numbers
from dirspec.spectral.sphere import Dense
from dirspec.spectral.subspace import Products, best_combination
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import helper
from dirspec.support.compile.lanes import WIDTH, across, load, store, zeros
from dirspec.support.compile.loops import unsigned

X, W, P, AX, AW, AP = row_numbers(6)  # the subspace, and its image under A
B, D, GROUND, ONE = row_numbers(4, 6)  # GROUND is before + after
INVERSE_PIVOT, LEVEL = row_numbers(2, 10)  # LEVEL is the preconditioned ONE, scaled to sum 1


class Problem(NamedTuple):
    """The spectral problem of a part with k vertices. The solver keeps its vectors in `rows`."""

    rows: Floats
    tail: Ints
    head: Ints
    weight: Floats
    factor: Factor
    c: float
    k: int


@helper
def _stretch(rows: Floats, tail: int, head: int, weight: float) -> None:
    u, v = unsigned(tail), unsigned(head)
    tension = weight * (rows[W, u] - rows[W, v])
    rows[AW, u] += tension
    rows[AW, v] -= tension


@helper
def multiply(problem: Problem) -> None:
    """Multiply the search direction w by the matrix A, into the row Aw."""
    rows, tail, head, weight, _, c, _ = problem
    alignment = c * inner(rows, D, W)
    for v in range(0, rows.shape[1], WIDTH):
        store(rows, AW, v, load(rows, GROUND, v) * load(rows, W, v) - alignment * load(rows, D, v))
    half = len(tail) // 2
    for e in range(half):  # far apart, two edges need not wait for each other's sums
        _stretch(rows, tail[e], head[e], weight[e])
        other = unsigned(half + e)
        _stretch(rows, tail[other], head[other], weight[other])
    if len(tail) % 2:
        _stretch(rows, tail[-1], head[-1], weight[-1])


@helper
def apply_factor(factor: Factor, rows: Floats) -> None:
    """Apply the preconditioner's factors in place: w ← (LDLᵀ)⁻¹ w."""
    source, target, share = factor
    for i in range(len(share)):
        rows[W, unsigned(target[i])] += share[i] * rows[W, unsigned(source[i])]
    for v in range(0, rows.shape[1], WIDTH):
        store(rows, W, v, load(rows, W, v) * load(rows, INVERSE_PIVOT, v))
    for back in range(len(share)):
        i = unsigned(len(share) - 1 - back)
        rows[W, unsigned(source[i])] += share[i] * rows[W, unsigned(target[i])]


@helper
def precondition(problem: Problem, total: float) -> None:
    """Apply to w, of this `total`, the inverse of the preconditioner's restriction to Σx = 0."""
    rows = problem.rows
    add(rows, W, -total / problem.k, ONE)
    apply_factor(problem.factor, rows)
    excess = inner(rows, W, ONE)
    rest = zeros()
    for v in range(0, rows.shape[1], WIDTH):
        w = load(rows, W, v) - excess * load(rows, LEVEL, v)
        store(rows, W, v, w)
        rest = rest + w
    mean = across(rest) / problem.k
    if abs(mean) > 1e-14 * abs(rows[W, 0]):  # a nearly singular factor leaves rounding errors
        add(rows, W, -mean, ONE)


@helper
def _products(rows: Floats, pull: float) -> Products:
    xx = wx = ww = px = pw = pp = xax = wax = waw = pax = paw = pap = bx = bw = bp = zeros()
    for v in range(0, rows.shape[1], WIDTH):
        x = load(rows, X, v)
        w = load(rows, W, v)
        p = load(rows, P, v)
        b = load(rows, B, v)
        ax = load(rows, AX, v)
        aw = load(rows, AW, v)
        ap = load(rows, AP, v)
        xx = xx + x * x
        wx = wx + w * x
        ww = ww + w * w
        px = px + p * x
        pw = pw + p * w
        pp = pp + p * p
        xax = xax + x * ax
        wax = wax + w * ax
        waw = waw + w * aw
        pax = pax + p * ax
        paw = paw + p * aw
        pap = pap + p * ap
        bx = bx + b * x
        bw = bw + b * w
        bp = bp + b * p
    return (
        (across(xx), across(wx), across(ww), across(px), across(pw), across(pp)),
        (across(xax), across(wax), across(waw), across(pax), across(paw), across(pap)),
        (pull * across(bx), pull * across(bw), pull * across(bp)),
    )


@helper
def step(problem: Problem, room: Dense, pull: float, multiplier: float) -> tuple[float, float]:
    """Take one step of preconditioned descent on x, for the linear term `pull` · b.

    Returns the new multiplier, and the root mean square of the change.
    """
    rows = problem.rows
    total = zeros()
    change = zeros()
    for v in range(0, rows.shape[1], WIDTH):
        residual = load(rows, AX, v) - pull * load(rows, B, v) - multiplier * load(rows, X, v)
        store(rows, W, v, residual)
        total = total + residual
    precondition(problem, across(total))
    multiply(problem)
    products = _products(rows, pull)
    radius = math.sqrt(problem.k)
    of_x, of_w, of_p, multiplier = best_combination(products, radius, multiplier, room)
    for v in range(0, rows.shape[1], WIDTH):
        p = of_w * load(rows, W, v) + of_p * load(rows, P, v)
        ap = of_w * load(rows, AW, v) + of_p * load(rows, AP, v)
        store(rows, P, v, p)
        store(rows, AP, v, ap)
        store(rows, X, v, of_x * load(rows, X, v) + p)
        store(rows, AX, v, of_x * load(rows, AX, v) + ap)
        change = change + p * p
    return multiplier, math.sqrt(across(change)) / radius
