import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dirspec import Graph, partition, partition_metrics
from dirspec.datasets.planted import planted_graph, planted_partition
from dirspec.partitioning.acyclic_fix import acyclic_fix
from dirspec.partitioning.spectral import eigenvector

from support import dags, edges, literal, random_digraph, real_graph, reference


@pytest.mark.parametrize("gamma", [0, 0.3, 1])
@pytest.mark.parametrize("n", [12, 60])
def test_algorithm_1_with_weights(n, gamma):
    graph = random_digraph(n, n, 0.1)
    x, _ = literal.minimise(*literal.form(n, edges(graph), gamma))
    forward = sum(w * (int(x[u] > 0) - int(x[v] > 0)) for u, v, w in edges(graph))
    assert np.array_equal(partition(graph, 2, "spectral-dir", gamma=gamma) == 0, x * forward > 0)


@given(dags(least=3), st.integers(0, 99), st.sampled_from([0.1, 0.3, 0.485]), st.booleans())
def test_algorithm_2_equals_its_pseudocode(graph, seed, beta, by_vector):
    x = np.random.default_rng(seed).normal(size=graph.n)
    x -= x.mean()
    vector = x if by_vector else None
    expected = literal.acyclic_fix(graph, set(np.flatnonzero(x > 0).tolist()), beta, vector)
    assert set(np.flatnonzero(acyclic_fix(graph, x > 0, beta, vector))) == expected


@given(st.lists(st.integers(1, 9), min_size=2, max_size=8))
def test_whole_components_are_split_as_evenly_as_they_allow(sizes):
    tails = np.delete(np.arange(sum(sizes)), np.cumsum(sizes) - 1)
    graph, sums = Graph.from_edges(sum(sizes), tails, tails + 1), {0}
    for size in sizes:
        sums |= {known + size for known in sums}
    part = partition(graph, method="spectral-dir")
    assert partition_metrics(graph, part)["cut"] == 0
    assert abs(2 * part.sum() - graph.n) == min(abs(2 * known - graph.n) for known in sums)


@pytest.mark.parametrize("alpha", [0.01, 0.05])
def test_the_planted_partition_of_the_sbm_is_recovered(alpha):
    assert np.array_equal(
        partition(planted_graph("sbm", alpha), penalty=4), planted_partition(1000)
    )


def test_unique_bisections_and_their_fixes_equal_the_reference(shared):
    for row in reference("bisections", unique="true"):
        graph, gamma = real_graph(row["graph"], row["instance"]), float(row["gamma"])
        part = partition(graph, method="spectral-dir", gamma=gamma)
        nearest_zero = np.abs(eigenvector(graph, gamma)).min()
        found = partition_metrics(graph, part)
        for metric in "cut", "con", "rce", "wi", "rmce":
            assert found[metric] == pytest.approx(float(row[metric]), abs=1e-6), (row, nearest_zero)
        if row["instance"] == "acyclic":
            fixed = partition(graph, method="spectral-dir-acyc", gamma=gamma, imbalance=0.8)
            assert partition_metrics(graph, fixed)["cut"] == int(row["cut_after_fix"]), row
            assert (fixed == part).mean() == pytest.approx(float(row["npl"]), abs=1e-6), row
