import numpy as np


def spread(graph, order):
    """The standard deviation of the edges' lengths."""
    position = np.argsort(order)
    return np.std(position[graph.head] - position[graph.tail])
