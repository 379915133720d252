"""Algorithm 2: turn a bi-partition of a DAG into one whose cut edges all run forwards."""

import math

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.partitioning.kway import prefix
from dirspec.spectral.form import Part
from dirspec.spectral.priority import fix_priorities
from dirspec.spectral.solve import whole
from dirspec.support.arrays import Floats, Ints, Mask
from dirspec.support.compile.jit import kernel


@kernel
def _priorities(part: Part, in_s: Mask, x: Floats, by_vector: bool, key: Floats) -> None:
    fix_priorities(part, in_s, x, by_vector, key)


def fix_order(graph: Graph, in_s: Mask, x: Floats | None = None) -> Ints:
    """The topological order of Algorithm 2, which takes S first, or else follows the vector x."""
    key = np.empty(graph.n)
    _priorities(whole(graph), in_s, key if x is None else x, x is not None, key)
    return priority_order(graph.adjacency, key)


def acyclic_fix(graph: Graph, in_s: Mask, beta: float, x: Floats | None = None) -> Mask:
    """Algorithm 2: turn the side S of a bisection into S′, which no edge enters.

    Each side keeps at least β|V| vertices, unless it had fewer to begin with.
    """
    n = graph.n
    size = int(in_s.sum())
    order = fix_order(graph, in_s, x)

    least = max(math.ceil(beta * n - 1e-9), 1)
    s_min = int(np.cumprod(in_s[order]).sum())
    t_min = int(np.cumprod(~in_s[order[::-1]]).sum())
    sizes = np.arange(max(s_min, min(size, least)), n - max(t_min, min(n - size, least)) + 1)

    cut = np.append(0, np.cumsum(graph.surplus[order]))[sizes]
    best = sizes[cut <= cut.min() + 1e-12 * graph.weight.sum()]
    return prefix(order, int(best[np.abs(best - size).argmin()]))
