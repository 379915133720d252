"""The problem that Algorithms 1 and 4 solve on a part L of k vertices, between sets K and M.

    minimise   Σ_{u→v in L} w (x_u − x_v)² + Σ_{K→v} w (x_v − 1)² + Σ_{v→M} w (x_v + 1)² − c (dᵀx)²
    such that  Σ x_v = 0,  Σ x_v² = k

Here d is out-degree minus in-degree within L, and c = γ / |E(L)|. Up to a constant the objective
is xᵀAx − 2bᵀx, with A = Laplacian + diag(before + after) − c ddᵀ and b = before − after.
In Algorithm 1, K and M are empty and x is an eigenvector.
"""

from typing import NamedTuple

from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import helper
from dirspec.support.compile.loops import unsigned

ZERO = 1e-8  # entries of x, whose mean square is 1, count as 0 up to here


class Part(NamedTuple):
    """A part's own edges, sorted by tail, and each vertex's edge weight from K and to M."""

    tail: Ints
    head: Ints
    weight: Floats
    before: Floats
    after: Floats


class Form(NamedTuple):
    """The matrix A = L − c ddᵀ of a part, which is applied and never formed."""

    part: Part
    d: Floats
    c: float


@helper
def alignment_term(part: Part, gamma: float, d: Floats) -> float:
    """Fill in the vector d of the alignment term c ddᵀ, and return its factor c."""
    for v in range(len(d)):
        d[v] = 0.0
    edges = 0.0
    for e in range(len(part.tail)):
        d[unsigned(part.tail[e])] += part.weight[e]
        d[unsigned(part.head[e])] -= part.weight[e]
        edges += part.weight[e]
    return gamma / edges if edges > 0 else 0.0


@helper
def preference(form: Form, v: int, weight: float) -> float:
    """Among several optima, prefer edges that point forwards, then small indices first."""
    k = len(form.d)
    lean: float = form.d[v] - 0.01 * weight / k * v / k
    return lean
