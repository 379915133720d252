"""The start that a large forest gets in place of a spectral order.

A tree's least eigenvalues lie close together, which makes the spectral order slow. A depth-first
order finds its overall shape as well.
"""

import numpy as np

from dirspec.graph.components import components
from dirspec.graph.digraph import Graph
from dirspec.ordering.dfs import dfs_order
from dirspec.refined.tuning import FOREST_START_FROM
from dirspec.support.arrays import Ints


def is_large_forest(graph: Graph) -> bool:
    """Whether a graph is large, and has no cycle even if its directions are ignored."""
    if graph.n < FOREST_START_FROM or graph.m >= graph.n:
        return False
    return graph.m == graph.n - len(components(graph).sizes)


def depth_first_orders(graph: Graph) -> tuple[Ints, Ints]:
    """Order a DAG depth first: once from its sources, and once from its sinks."""
    return dfs_order(graph), dfs_order(graph.reversed())[::-1].copy()


def forest_order(graph: Graph) -> Ints:
    """Choose the depth-first order with the lower sum of cuts."""
    orders = depth_first_orders(graph)
    return min(orders, key=lambda order: np.cumsum(graph.surplus[order]).sum())
