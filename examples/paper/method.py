import numpy as np

from dirspec.graph.toposort import priority_order


def order(graph, *, seed, noise=0):
    """Always take the ready vertex that adds least to the cut, give or take some noise."""
    jitter = np.random.default_rng(seed).random(graph.n)
    return priority_order(graph.adjacency, graph.surplus + noise * jitter)
