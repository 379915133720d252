"""Running an ordering method on each weakly connected component."""

from collections.abc import Callable

import numpy as np

from dirspec.graph.components import component_labels, split_components
from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Ints


def order_components(graph: Graph, order: Callable[[Graph], Ints]) -> Ints:
    """Order each component alone, and join the orders by each component's smallest vertex."""
    if not component_labels(graph).any():
        return order(graph)
    pieces = split_components(graph)
    return np.concatenate(
        [members[order(piece)] if piece.m else members for members, piece in pieces]
    )
