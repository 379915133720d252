"""Chung's directed Laplacian with its alignment term.

Let P be the random walk on a strongly connected graph, φ its stationary distribution, and
y_v = x_v / √φ_v. The form is Σ φ_u P_uv (y_u − y_v)² − c (Σ √(φ_u P_uv) (y_u − y_v))², with
c = γ/|E|, minimised over unit vectors x orthogonal to √φ. It takes sparse factorisations.
"""

from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Floats, sums
from dirspec.support.errors import InputError, MethodError

_SHIFT = 1e-9  # makes the form, whose eigenvalues lie in [0, 4], invertible


def _require_strongly_connected(graph: Graph) -> None:
    from scipy.sparse.csgraph import connected_components

    count, label = connected_components(graph.to_scipy(), connection="strong")
    if count > 1:
        u, v = graph.names[0], graph.names[int((label != label[0]).argmax())]
        raise InputError(
            f"spectral-dir-chung needs a strongly connected graph, but no cycle joins {u} and {v} "
            f"({count} strong components); use spectral-dir, which takes any graph"
        )


def _factorise(matrix: Any) -> Any:
    from scipy.sparse.linalg import splu

    return splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0).solve


def _stationary(graph: Graph, step: Floats) -> Floats:
    """The random walk's stationary distribution φ, from φ = Pᵀφ with φ_0 held at 1."""
    from scipy.sparse import csr_array, eye_array

    balance = (eye_array(graph.n) - csr_array((step, (graph.head, graph.tail)))).tocsc()
    phi = np.append(1.0, _factorise(balance[1:, 1:])(-balance[1:, [0]].toarray().ravel()))
    if not (np.isfinite(phi).all() and phi.min() > 0):
        raise MethodError("the walk's stationary distribution underflows; use spectral-dir")
    return np.asarray(phi / phi.sum())


def _lowest(laplacian: Any, d: Floats, c: float, null: Floats) -> Floats:
    """The lowest eigenvector of laplacian − c ddᵀ orthogonal to `null`, by shift and invert."""
    from scipy.sparse import eye_array
    from scipy.sparse.linalg import LinearOperator, eigsh

    solve = _factorise(laplacian + _SHIFT * eye_array(len(d)))
    solved_d = solve(d)

    def inverse(x: Floats) -> Floats:
        y = solve(x - null * (null @ x))
        y += solved_d * (c * (d @ y) / (1 - c * (d @ solved_d)))  # Sherman–Morrison
        return np.asarray(y - null * (null @ y))

    start = np.random.default_rng(1).standard_normal(len(d))
    operator = LinearOperator(laplacian.shape, inverse, dtype=float)
    return np.asarray(eigsh(operator, k=1, v0=start, tol=1e-12)[1][:, 0])


def chung_vector(graph: Graph, gamma: float) -> Floats:
    """The eigenvector y of Chung's form, which has the signs of x, at a mean square of 1."""
    from scipy.sparse import csr_array
    from threadpoolctl import threadpool_limits

    graph = graph.with_edges(graph.weight > 0)
    _require_strongly_connected(graph)
    step = graph.weight / sums(graph.tail, graph.weight, graph.n)[graph.tail]
    with threadpool_limits(1):  # BLAS rounds differently at each thread count
        root = np.sqrt(_stationary(graph, step))
        flow = root[graph.tail] * np.sqrt(step)
        entries = np.concatenate([flow / root[graph.tail], -flow / root[graph.head]])
        at = np.tile(np.arange(graph.m), 2), np.concatenate([graph.tail, graph.head])
        drops = csr_array((entries, at))
        y = _lowest(drops.T @ drops, drops.sum(axis=0), gamma / graph.m, root) / root
    return np.asarray(y / np.sqrt(np.mean(y * y)))
