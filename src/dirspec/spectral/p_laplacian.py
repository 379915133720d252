"""The p-Laplacian with its alignment term, for 1 < p ≤ 2.

    minimise  (Σ w |x_u − x_v|^p − c |Σ w (x_u − x_v)|^p) / ‖x‖_p^p   such that  Σ x_v = 0

with c = γ / |E|^(p−1). The problem is not convex. We follow the minimiser down from p = 2,
where it is exact, so the result is a local minimum.
"""

import math

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.spectral.solve import solve, whole
from dirspec.support.arrays import Floats, sums

_P_STEP = 0.1  # short enough to stay in the basin of the last minimum
_ITERATIONS = 300  # for each step; the signs settle long before


def p_quotient(x: Floats, graph: Graph, gamma: float, p: float) -> tuple[float, Floats]:
    """Compute the p-Laplacian's objective and its gradient at x, after centring x."""
    x = x - x.mean()
    weight = graph.weight / graph.weight.sum()  # which makes c = γ
    drop = x[graph.tail] - x[graph.head]
    net = float((weight * drop).sum())
    edge_slope, net_slope, slope = (np.sign(t) * np.abs(t) ** (p - 1) for t in (drop, net, x))
    norm = (slope * x).mean()
    value = float(((weight * edge_slope * drop).sum() - gamma * net_slope * net) / norm)
    pull = weight * (edge_slope - gamma * net_slope)
    gradient = sums(graph.tail, pull, graph.n) - sums(graph.head, pull, graph.n)
    gradient = p * (gradient - value * slope / graph.n) / norm
    return value, gradient - gradient.mean()


def p_vector(graph: Graph, gamma: float, p: float) -> Floats:
    x = solve(whole(graph), gamma)
    if not graph.weight.any():
        return x
    from scipy.optimize import minimize
    from threadpoolctl import threadpool_limits

    options = {"maxiter": _ITERATIONS, "ftol": 1e-14, "gtol": 0}
    with threadpool_limits(1):  # BLAS rounds differently at each thread count
        for stage in np.linspace(2, p, math.ceil((2 - p) / _P_STEP - 1e-9) + 1)[1:]:
            arguments = graph, gamma, stage
            x = minimize(p_quotient, x, arguments, "L-BFGS-B", jac=True, options=options).x
            x = (x - x.mean()) / x.std()
    return x
