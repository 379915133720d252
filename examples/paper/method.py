import numpy as np

from dirspec.graph.toposort import priority_order


def bisect(graph, *, balance, seed, noise=1):
    """Add the ready vertex that adds least to the cut, give or take some noise, and stop well."""
    jitter = np.random.default_rng(seed).random(graph.n)
    order = priority_order(graph.adjacency, graph.surplus + noise * jitter)
    cuts, work = np.cumsum(graph.surplus[order]), np.cumsum(graph.vertex_weight[order])
    even = (work <= balance.limits[0]) & (work[-1] - work <= balance.limits[1])
    last = np.argmin(np.where(even, cuts, np.inf))
    return (np.argsort(order) > last).astype(int)
