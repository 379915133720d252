import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dirspec import CycleError, Graph, InputError
from dirspec.graph.components import component_labels
from dirspec.graph.dag_rules import make_acyclic
from dirspec.graph.instances import INSTANCES
from dirspec.graph.toposort import priority_order, require_acyclic

from support import dags, edges, random_digraph, real_graph, reference, to_networkx


def test_loops_and_repeats_are_counted_and_weights_add():
    graph = Graph.from_edges(3, [1, 0, 1, 2], [2, 1, 2, 2], [1, 2, 3, 4])
    assert edges(graph) == [(0, 1, 2), (1, 2, 4)]
    assert graph.dropped == (1, 1, 0)


@pytest.mark.parametrize("weight", [-1, np.nan, np.inf])
def test_bad_weights_are_refused_by_name(weight):
    with pytest.raises(InputError, match="edge a -> b"):
        Graph.from_edges(2, [0], [1], [weight], names="ab")
    with pytest.raises(InputError, match="vertex b"):
        Graph.from_edges(2, [0], [1], names="ab", vertex_weights=[1, weight])


@given(dags(), st.integers(0, 99))
def test_priority_order_is_networkx_lexicographic_sort(graph, seed):
    key = np.random.default_rng(seed).integers(4, size=graph.n)
    expected = nx.lexicographical_topological_sort(to_networkx(graph), key=key.__getitem__)
    assert priority_order(graph.adjacency, key).tolist() == list(expected)


@given(dags())
def test_components_are_numbered_by_their_smallest_vertex(graph):
    label = component_labels(graph)
    expected = sorted(nx.weakly_connected_components(to_networkx(graph)), key=min)
    assert [set(np.flatnonzero(label == c)) for c in range(label.max() + 1)] == expected


@pytest.mark.parametrize("seed", range(10))
def test_the_named_cycle_is_a_cycle(seed):
    graph = random_digraph(seed, 12, 0.1)
    with pytest.raises(CycleError, match="--dag") as caught:
        require_acyclic(graph)
    assert nx.is_path(to_networkx(graph), [*caught.value.cycle, caught.value.cycle[0]])


def test_triangles():
    graph = Graph.from_edges(4, [0, 0, 1, 1, 2, 3, 2], [1, 2, 2, 0, 1, 2, 3])
    assert edges(make_acyclic(graph, "lower").dag) == [(0, 1, 1), (1, 2, 1), (2, 3, 1)]
    assert make_acyclic(graph, "denser").dag.m == make_acyclic(graph, "upper").dag.m == 4


def test_a_dag_keeps_its_edges_whatever_its_numbering():
    graph = Graph.from_edges(3, [2, 0], [0, 1])
    assert (
        edges(make_acyclic(graph, "denser").dag)
        == edges(make_acyclic(graph, "connected").dag)
        == edges(graph)
    )


def test_instances_have_the_reference_sizes(shared):
    for row in reference("instances"):
        graph = INSTANCES[row["instance"]](real_graph(row["graph"]))
        assert (graph.n, graph.m) == (int(row["vertices"]), int(row["edges"])), row
