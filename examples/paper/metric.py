import numpy as np


def receivers(graph, part):
    """The number of vertices that wait for the other part."""
    return len(np.unique(graph.head[part[graph.tail] != part[graph.head]]))
