"""The paper's acyclic FM, with the settings that suit it to follow a flow."""

from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Bounds
from dirspec.partitioning.fm import refine_fm
from dirspec.support.arrays import Mask

_LEAST_PATIENCE = 100  # moves without a gain that end a pass
_VERTICES_PER_MOVE = 10  # and one more for so many vertices, since a boundary grows with the graph


def move_vertices(graph: Graph, first: Mask, bounds: Bounds, seed: int) -> Mask:
    """Improve a bisection by FM. A pass may overstep the bounds by a vertex, to swap two."""
    slack = float(graph.vertex_weight.max())
    patience = _LEAST_PATIENCE + graph.n // _VERTICES_PER_MOVE
    return refine_fm(graph, first, bounds, patience=patience, slack=slack, seed=seed)
