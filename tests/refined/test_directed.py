from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dirspec import Graph, InputError, partition, partition_metrics, read_graph
from dirspec.datasets.planted import planted_graph, planted_partition

from support import digraphs, geometric_mean, random_digraph, reference, shuffled


def costs(graph, parts, penalty=4):
    source, target = parts[..., graph.tail], parts[..., graph.head]
    return ((source < target) + penalty * (source > target)) @ graph.weight


def limit(total, parts, imbalance):
    return max(np.floor(total / parts * (1 + imbalance) + 1e-9), np.ceil(total / parts))


def test_small_graphs_against_brute_force():
    reached = []
    for seed in range(120):
        rng = np.random.default_rng(seed)
        graph = random_digraph(seed, 6 + seed % 3)
        k = 2 + seed % 2
        penalty = [1, 4, 9][seed % 5 % 3]
        work = rng.integers(1, 5, graph.n) * 1.0 if seed % 4 < 2 else np.ones(graph.n)
        graph, every = (
            replace(graph, vertex_weight=work),
            np.array([*product(range(k), repeat=graph.n)]),
        )
        loads = np.array([(every == p) @ work for p in range(k)])
        every = every[(loads.min(axis=0) > 0) & (loads.max(axis=0) <= limit(work.sum(), k, 0.1))]
        if not len(every):
            with pytest.raises(InputError, match="raise the imbalance"):
                partition(graph, k, imbalance=0.1, penalty=penalty)
            continue
        part = partition(graph, k, imbalance=0.1, penalty=penalty)
        assert (every == part).all(axis=1).any()
        reached.append(costs(graph, part, penalty) <= costs(graph, every, penalty).min() + 1e-9)
    assert np.mean(reached) >= 0.97


@given(digraphs(least=6, most=90), st.integers(2, 6), st.sampled_from([0, 0.03, 0.5, 9]))
def test_parts_are_balanced_and_none_is_empty(graph, parts, imbalance):
    size = np.bincount(partition(graph, parts, "refined-dir", imbalance=imbalance, effort=0.1))
    assert len(size) == parts
    assert 1 <= size.min() <= size.max() <= limit(graph.n, parts, imbalance)


def test_sizes_and_the_old_defaults_option():
    graph = random_digraph(1, 100, 0.03)
    assert np.bincount(
        partition(graph, method="refined-dir", sizes=[10, 60, 30], gamma=0.2)
    ).tolist() == [10, 60, 30]


def test_it_finds_a_planted_direction():
    graph = planted_graph("er", 0.05, vertices=300)
    part = partition(graph, penalty=4)
    assert costs(graph, part) <= costs(graph, planted_partition(300))
    assert partition_metrics(graph, part)["rmce"] < 0.1


@pytest.mark.parametrize("seed", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_real_graphs_in_any_row_order(shared, seed):
    ratios = []
    for row in reference("cyclic"):
        graph = shuffled(read_graph(shared / f"cyclic/{row['graph']}.tsv.gz"), seed)
        part = partition(graph, parts=4, penalty=4)
        assert np.bincount(part).max() <= limit(graph.n, 4, 0.03)
        ratios.append(costs(graph, part) / min(int(row[k]) for k in row if k.startswith("cost_")))
    assert geometric_mean(ratios) <= 0.90
    assert max(ratios) <= 1.02


@pytest.mark.parametrize("seed", range(6))
def test_a_graph_with_edges_both_ways_gets_the_least_cut(seed):
    rng = np.random.default_rng(seed)
    tails, heads = rng.integers(10, size=(2, 22))
    weights = np.tile(rng.integers(1, 9, 22), 2)
    graph = Graph.from_edges(10, np.append(tails, heads), np.append(heads, tails), weights)

    def cut(part):
        return graph.weight[part[graph.tail] != part[graph.head]].sum()

    halves = (np.isin(range(10), first) for first in combinations(range(10), 5))
    assert cut(partition(graph, 2, "refined-dir")) == min(map(cut, halves))
