from dataclasses import replace
from functools import lru_cache

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from dirspec import Graph, InputError, order_metrics, partition_metrics
from dirspec.metrics.reuse import access_pattern, cache_misses, reuse_distances

from support import dags, literal, to_networkx

PATH = Graph.from_edges(3, [0, 1], [1, 2], names="abc")


@given(dags(most=15))
def test_order_metrics_follow_their_definitions(graph):
    graph = replace(graph, vertex_weight=np.arange(graph.n) % 4 * 1.0)
    order = list(nx.topological_sort(to_networkx(graph)))
    assert order_metrics(graph, order) == literal.order_metrics(graph, order)


@given(dags())
def test_cache_misses_are_those_of_a_real_lru_cache(graph):
    order = np.array(list(nx.topological_sort(to_networkx(graph))))
    for capacity in 1, 2, 5:
        cached = lru_cache(capacity)(abs)
        for vertex in access_pattern(graph, order).tolist():
            cached(vertex)
        ours = cache_misses(reuse_distances(graph, order), np.array([capacity]))
        assert ours == cached.cache_info().misses - graph.n


def test_partition_metrics_by_hand():
    graph = Graph.from_edges(5, [0, 0, 1, 2, 3, 4], [1, 2, 3, 3, 4, 0], [1, 2, 3, 4, 5, 6])
    expected = {
        "cut": 11,
        "backward": 6,
        "volume": 3,
        "con": 11 / 12,
        "rce": 11 / 21,
        "wi": 1 / 5,
        "rmce": 5 / 11,
        "bottleneck": 3,  # the second part's work, since sending is free
    }
    assert partition_metrics(graph, [0, 0, 1, 1, 1]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ([0, 1], "lacks vertex c"),
        ([0, 1, 1], "repeats vertex b"),
        ([0, 2, 1], "b -> c runs backwards"),
        ([0, 1, 3], "index 3"),
        ([0, 1.5, 2], "whole numbers"),
    ],
)
def test_an_order_that_does_not_fit_is_refused_by_name(order, message):
    with pytest.raises(InputError, match=message):
        order_metrics(PATH, order)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([0, 1], "2 entries"),
        ([0, -1, 1], "vertex b"),
        ({"a": 0, "b": 1}, "vertex c"),
        ({"z": 0}, "'z'"),
    ],
)
def test_a_partition_that_does_not_fit_is_refused_by_name(parts, message):
    with pytest.raises(InputError, match=message):
        partition_metrics(PATH, parts)
