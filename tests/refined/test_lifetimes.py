from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dirspec import Graph
from dirspec.refined.orders.lifetimes import with_frees

from support import dags, edges, random_dag, to_networkx


def assert_cuts_are_live_values(graph, seed):
    rng = np.random.default_rng(seed)
    graph = replace(graph, vertex_size=rng.integers(0, 9, graph.n) * 1.0)
    freed, key = with_frees(graph, graph.size, np.ones(graph.n)), rng.random(graph.n)
    order = nx.lexicographical_topological_sort(
        to_networkx(freed), lambda v: key[v] if v < graph.n else -1
    )
    done, reads, carriers = set(), edges(graph), edges(freed)
    for vertex in order:
        if vertex < graph.n:
            live = {u for u, v, _ in reads if u in done and v not in done}
            cut = sum(weight for u, v, weight in carriers if u in done and v not in done)
            assert cut == sum(graph.size[u] for u in live)
        done.add(vertex)
    assert len(done) == freed.n


@given(dags(), st.integers(0, 10**6))
def test_the_cut_before_each_step_is_what_is_live(graph, seed):
    assert_cuts_are_live_values(graph, seed)


@pytest.mark.parametrize("seed", range(3))
def test_also_where_readers_have_many_children(seed):
    assert_cuts_are_live_values(random_dag(seed, 120, 0.6), seed)


@pytest.mark.parametrize(
    ("tail", "head", "frees"), [([0, 0], [1, 2], 1), ([0, 0, 1], [1, 2, 2], 0)]
)
def test_a_value_needs_a_vertex_only_if_its_last_reader_is_open(tail, head, frees):
    assert with_frees(Graph.from_edges(3, tail, head), np.ones(3), np.ones(3)).n == 3 + frees
