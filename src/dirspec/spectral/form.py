"""The problem that Algorithms 1 and 4 solve on a part L of k vertices, between sets K and M.

    minimise   Σ_{u→v in L} w (x_u − x_v)² + Σ_{K→v} w (x_v − 1)² + Σ_{v→M} w (x_v + 1)² − c (dᵀx)²
    such that  Σ x_v = 0,  Σ x_v² = k

Here d is out-degree minus in-degree within L, and c = γ / |E(L)|. Up to a constant the objective
is xᵀAx − 2bᵀx, with A = Laplacian + diag(before + after) − c ddᵀ and b = before − after.
In Algorithm 1, K and M are empty and x is an eigenvector.
"""

from typing import NamedTuple

from dirspec.support.arrays import Floats, Ints, dot, unsigned
from dirspec.support.jit import helper


class Part(NamedTuple):
    """A part's own edges, sorted by tail, and each vertex's edge weight from K and to M."""

    tail: Ints
    head: Ints
    weight: Floats
    before: Floats
    after: Floats


class Form(NamedTuple):
    """The matrix A, which is never formed."""

    part: Part
    d: Floats
    c: float


@helper
def alignment_term(part: Part, gamma: float, d: Floats) -> float:
    """Fill in d, and return c."""
    d.fill(0.0)
    edges = 0.0
    for e in range(len(part.tail)):
        d[part.tail[e]] += part.weight[e]
        d[part.head[e]] -= part.weight[e]
        edges += part.weight[e]
    return gamma / edges if edges > 0 else 0.0


@helper
def multiply(form: Form, x: Floats, product: Floats) -> None:
    """product = A x."""
    tail, head, weight, before, after = form.part
    alignment = form.c * dot(form.d, x)
    for v in range(len(x)):
        product[v] = (before[v] + after[v]) * x[v] - alignment * form.d[v]
    for e in range(len(tail)):
        u, v = unsigned(tail[e]), unsigned(head[e])
        tension = weight[e] * (x[u] - x[v])
        product[u] += tension
        product[v] -= tension
