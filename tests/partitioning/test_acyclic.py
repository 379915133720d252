from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dirspec import Graph, InputError, partition, partition_metrics, read_graph
from dirspec.datasets.generated import generate
from dirspec.graph.toposort import is_acyclic
from dirspec.partitioning.multilevel.coarsen import acyclic_clusters

from support import dags, geometric_mean, literal, random_dag, real_graph, reference

BALANCED = ["multilevel-acyc", "refined-acyc"]


def cut(graph, method, **options):
    return partition_metrics(graph, partition(graph, method=method, **options))["cut"]


def limit(total, parts, imbalance):
    return max(np.floor(total / parts * (1 + imbalance) + 1e-9), np.ceil(total / parts))


@pytest.mark.parametrize("method", BALANCED)
@given(dags(least=6, most=50), st.integers(2, 6), st.sampled_from([0, 0.03, 0.3, 2]))
def test_k_way_partitions_are_acyclic_and_balanced(method, graph, parts, imbalance):
    part = partition(graph, parts, method, imbalance=imbalance)
    size = np.bincount(part, minlength=parts)
    assert (part[graph.tail] <= part[graph.head]).all()
    assert 1 <= size.min() <= size.max() <= limit(graph.n, parts, imbalance)


@pytest.mark.parametrize("method", [*BALANCED, "spectral-dir-acyc", "fm-spec-dir-acyc"])
@pytest.mark.parametrize("sizes", [[10, 90], [50, 1, 49], [5, 40, 25, 20, 10]])
def test_prescribed_sizes_are_met_exactly(method, sizes):
    graph = generate("mesh-matrix", 100)
    part = partition(graph, method=method, sizes=sizes)
    assert np.bincount(part).tolist() == sizes
    assert (part[graph.tail] <= part[graph.head]).all()


@given(dags(least=4, most=8), st.integers(2, 3), st.integers(0, 99))
def test_vertex_weights_fit_whenever_any_partition_does(graph, parts, seed):
    weight = np.random.default_rng(seed).integers(0, 9, graph.n) * 1.0
    graph, most = replace(graph, vertex_weight=weight), limit(weight.sum(), parts, 0.1)
    every = np.array(list(product(range(parts), repeat=graph.n)))
    every = every[(every[:, graph.tail] <= every[:, graph.head]).all(axis=1)]
    fits = [(every == p).any(axis=1) & ((every == p) @ weight <= most) for p in range(parts)]
    if np.all(fits, axis=0).any():
        part = partition(graph, parts, imbalance=0.1)
        assert (every[np.all(fits, axis=0)] == part).all(axis=1).any()
    else:
        with pytest.raises(InputError, match="raise the imbalance"):
            partition(graph, parts, imbalance=0.1)


def test_the_cut_avoids_heavy_edges():
    graph = Graph.from_edges(6, range(5), range(1, 6), [9, 9, 9, 1, 9])
    assert partition(graph, imbalance=0.4).tolist() == [0, 0, 0, 0, 1, 1]


@given(dags(most=60))
def test_fm_never_worsens_its_start(graph):
    assert cut(graph, "fm-spec-dir-acyc", imbalance=1) <= cut(
        graph, "spectral-dir-acyc", imbalance=1
    )


@given(dags(most=60), st.booleans())
def test_clusters_keep_the_graph_acyclic(graph, from_top):
    rng = np.random.default_rng(1)
    assert is_acyclic(
        graph.contract(acyclic_clusters(graph, np.ones(graph.n, bool), 9.0, from_top, rng))
    )


def test_how_often_the_exact_optimum_is_reached():
    """docs/methods.md quotes this count."""
    reached = 0
    for seed, imbalance in product(range(100), [0.03, 0.8]):
        graph = random_dag(seed, 6 + seed % 7, 0.25, connected=True)
        sets, most = literal.closed_sets(graph), min(limit(graph.n, 2, imbalance), graph.n - 1)
        fitting = sets[np.maximum(sets.sum(axis=1), (~sets).sum(axis=1)) <= most]
        best = (fitting[:, graph.tail] != fitting[:, graph.head]).sum(axis=1).min()
        ours = cut(graph, "refined-acyc", imbalance=imbalance)
        assert ours >= best
        reached += ours == best
    assert reached >= 199


@pytest.mark.parametrize(
    ("method", "imbalance", "mean", "worst"),
    [
        ("multilevel-acyc", "0.8", 1.05, np.inf),
        ("multilevel-acyc", "0.03", 1.05, np.inf),
        ("refined-acyc", "0.8", 0.55, 1.02),
        ("refined-acyc", "0.03", 0.80, 1.02),
    ],
)
def test_against_dagp(shared, method, imbalance, mean, worst):
    ratios = []
    for row in reference("dagp_cuts", imbalance=imbalance):
        graph = real_graph(row["graph"], "acyclic")
        part = partition(graph, method=method, imbalance=float(imbalance))
        assert np.bincount(part).max() <= limit(graph.n, 2, float(imbalance))
        ratios.append(partition_metrics(graph, part)["cut"] / float(row["median_cut"]))
    print(geometric_mean(ratios), max(ratios))
    assert geometric_mean(ratios) <= mean
    assert max(ratios) <= worst


def test_threads_change_no_large_partition():
    graph = generate("mesh", 30_000)
    one, three = (partition(graph, 5, effort=0.3, threads=threads) for threads in (1, 3))
    assert np.array_equal(one, three)
    assert (one[graph.tail] <= one[graph.head]).all()
    assert np.bincount(one).max() <= limit(graph.n, 5, 0.03)


@given(dags(least=8, connected=True))
def test_beta_is_what_an_imbalance_would_give(graph):
    derived = partition(graph, method="spectral-dir-acyc", imbalance=0.3)
    assert np.array_equal(derived, partition(graph, method="spectral-dir-acyc", beta=0.35))


@pytest.mark.slow
def test_traces_of_loop_kernels_against_dagp(shared):
    ratios = []
    for row in reference("kernels"):
        graph = read_graph(shared / "kernels" / f"{row['graph']}.npz")
        ratios += [cut(graph, "refined-acyc", parts=k) / int(row[f"dagp_cut_{k}"]) for k in (2, 16)]
    assert geometric_mean(ratios) <= 0.78
    assert max(ratios) <= 1.02
