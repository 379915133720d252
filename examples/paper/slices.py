import numpy as np

from dirspec.graph.toposort import priority_order


def partition(graph, *, balance):
    """Cut a greedy order into slices of the same length."""
    order = priority_order(graph.adjacency, graph.surplus)
    return np.argsort(order) * balance.parts // graph.n
