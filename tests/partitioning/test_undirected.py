import networkx as nx
import numpy as np
import pytest

from dirspec import Graph, partition, partition_metrics
from dirspec.datasets.planted import planted_graph


@pytest.mark.parametrize("method", ["metis", "kahip"])
def test_the_bridge_between_two_cliques_is_cut(method):
    tail, head = np.triu_indices(8, 1)
    graph = Graph.from_edges(16, [*tail, *tail + 8, 12], [*head, *head + 8, 3])
    assert partition(graph, method=method).tolist() == [1] * 8 + [0] * 8


@pytest.mark.parametrize("draw", range(1, 6))
def test_metis_gives_two_parts_under_a_loose_bound(draw):
    graph = planted_graph("er", 0.05, seed=draw)
    part = partition(graph, method="metis", imbalance=0.8)
    assert partition_metrics(graph, part)["wi"] <= 0.8


@pytest.mark.parametrize("method", ["metis", "kahip"])
def test_vertices_of_weight_0_weigh_nothing(method):
    work = [1] * 20 + [0] * 20
    path = Graph.from_edges(40, range(39), range(1, 40), vertex_weights=work)
    assert np.bincount(partition(path, method=method), work).tolist() == [10, 10]


@pytest.mark.parametrize("shape", ["path_graph", "star_graph", "complete_graph"])
@pytest.mark.parametrize("n", range(3, 9))
def test_metis_uses_every_part_of_a_tiny_graph(shape, n):
    graph = getattr(nx, shape)(range(n))
    for parts in range(2, n + 1):
        assert set(partition(graph, parts, "metis").values()) == set(range(parts))
