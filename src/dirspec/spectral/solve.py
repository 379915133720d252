"""The entry to the solvers."""

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.spectral.dense import solve_dense
from dirspec.spectral.form import ZERO as ZERO
from dirspec.spectral.form import Form, Part, alignment_term
from dirspec.spectral.sparse import solve_sparse
from dirspec.spectral.sphere import Dense, new_dense
from dirspec.spectral.tridiagonal import DENSE_LIMIT
from dirspec.support.arrays import Floats
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.threads import interruptibly

EXACT = 1e-10  # well below ZERO, and above the rounding errors


@helper
def solve_into(
    part: Part, gamma: float, tolerance: float, x: Floats, d: Floats, room: Dense
) -> None:
    """Write the minimiser for a part of two or more vertices into x, and its surplus into d."""
    form = Form(part, d, alignment_term(part, gamma, d))
    if len(x) <= DENSE_LIMIT:
        solve_dense(form, x, room)
    else:
        solve_sparse(form, x, room, tolerance)


def solve(part: Part, gamma: float, tolerance: float = EXACT) -> Floats:
    """The global minimiser of the problem in `dirspec.spectral.form`."""
    k = len(part.before)
    x = np.zeros(k)
    if k > 1:
        interruptibly(_solve, part, float(gamma), tolerance, x, np.empty(k), new_dense())
    return x


@kernel
def _solve(part: Part, gamma: float, tolerance: float, x: Floats, d: Floats, room: Dense) -> None:
    solve_into(part, gamma, tolerance, x, d, room)


def whole(graph: Graph) -> Part:
    """The graph as a part with no boundary, in weights scaled by a power of two to about 1."""
    _, exponent = np.frexp(graph.weight.max(initial=0.0))
    weight = np.ldexp(graph.weight, 1 - exponent)
    return Part(graph.tail, graph.head, weight, np.zeros(graph.n), np.zeros(graph.n))
