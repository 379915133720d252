"""The least imbalance, capacities, the volume, groups and pins."""

import re
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dirspec import Graph, InputError, partition, partition_metrics
from dirspec.datasets.generated import generate

from support import dags, digraphs, edges, geometric_mean, random_dag, reference, workload

CHAIN = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e"), ("e", "f")]


def weighted(graph, seed):
    work, size = np.random.default_rng(seed).choice(
        [0, 1, 2, 3, 9, 2.0**33], (2, graph.n), p=[0.1, 0.3, 0.2, 0.2, 0.17, 0.03]
    )
    return replace(graph, vertex_weight=work, vertex_size=size)


def all_partitions(graph, k, acyclic=True):
    every = np.array(list(product(range(k), repeat=graph.n)))
    every = every[np.all([(every == p).any(axis=1) for p in range(k)], axis=0)]
    return every[(every[:, graph.tail] <= every[:, graph.head]).all(axis=1)] if acyclic else every


def heaviest(graph, parts):
    return np.max([(parts == p) @ graph.vertex_weight for p in range(parts.max() + 1)], axis=0)


def volume(graph, part):
    sent = {(u, part[v]) for u, v, _ in edges(graph) if part[u] != part[v]}
    return sum(graph.size[u] for u, _ in sent)


def best_split_of_the_given_order(work, k):
    sums, best = np.append(0, np.cumsum(work)), None
    low, high = work.max(), sums[-1]
    for _ in range(60):
        end, best = 0, (low + high) / 2
        for _ in range(k):
            end = np.searchsorted(sums, sums[end] + best, "right") - 1
        low, high = (low, best) if end == len(work) else (best, high)
    return high


@given(dags(least=4, most=7), st.integers(2, 4), st.integers(0, 999))
def test_the_least_imbalance_and_the_fewest_parts_are_those_of_brute_force(graph, k, seed):
    graph = weighted(graph, seed)
    part, every = partition(graph, k, imbalance="least", effort=0), all_partitions(graph, k)
    assert (every == part).all(axis=1).any()
    least = heaviest(graph, every).min()
    assert heaviest(graph, part) == least
    if least:
        fewest = partition(graph, capacity=least, effort=0)
        counts = [
            j for j in range(1, k + 1) if heaviest(graph, all_partitions(graph, j)).min() <= least
        ]
        assert (fewest.max() + 1, heaviest(graph, fewest) <= least) == (counts[0], True)
        assert (fewest[graph.tail] <= fewest[graph.head]).all()


def test_a_refusal_names_the_heavy_vertex_and_an_imbalance_that_works():
    graph = Graph.from_edges(4, [0, 1, 2], [1, 2, 3], names="abcd", vertex_weights=[1, 9, 2, 1])
    with pytest.raises(InputError, match=r"vertex, b, weighs 9.*--imbalance least") as caught:
        partition(graph, imbalance=0.03)
    least = float(re.search(r"found is ([\d.]+):", str(caught.value))[1])
    assert (least, partition(graph, imbalance=least).tolist()) == (0.539, [0, 0, 1, 1])
    with pytest.raises(InputError, match="vertex b weighs 9"):
        partition(graph, capacity=8)
    with pytest.raises(InputError, match="takes a number"):
        partition(graph, method="metis", imbalance="least")


def test_the_volume_against_brute_force():
    reached = []
    for seed in range(40):
        graph, k = random_dag(seed, 8, 0.3), 2 + seed % 2
        graph = replace(graph, vertex_size=weighted(graph, seed).size)
        part = partition(graph, k, imbalance=0.3, objective="volume")
        every = all_partitions(graph, k)
        every = every[heaviest(graph, every) <= max(1.3 * 8 // k, -(-8 // k))]
        assert (every == part).all(axis=1).any()
        assert partition_metrics(graph, part)["volume"] == volume(graph, part)
        reached.append(volume(graph, part) == min(volume(graph, own) for own in every))
    assert np.mean(reached) >= 0.95


@pytest.mark.parametrize("method", ["refined-acyc", "refined-dir"])
@settings(max_examples=100)
@given(dags(least=6, most=7), st.integers(0, 999), st.sampled_from(["cut", "volume"]))
def test_groups_and_pins_are_kept_whenever_they_can_be(method, graph, seed, objective):
    rng = np.random.default_rng(seed)
    group = rng.permutation(graph.n)[:2]
    pins = dict(rng.integers([graph.n, 3], size=(2, 2)).tolist())
    every = all_partitions(graph, 3, method == "refined-acyc")
    every = every[(every[:, group[0]] == every[:, group[1]]) & (heaviest(graph, every) <= 3)]
    every = every[(every[:, list(pins)] == list(pins.values())).all(axis=1)]
    request = {
        "imbalance": 0.5,
        "groups": [group],
        "pins": pins,
        "objective": objective,
        "effort": 0,
    }
    if len(every):
        assert (every == partition(graph, 3, method, **request)).all(axis=1).any()
    else:
        with pytest.raises(InputError):
            partition(graph, 3, method, **request)


def test_a_contradiction_comes_with_its_path():
    with pytest.raises(InputError, match="but b -> c -> d keeps"):
        partition(CHAIN, pins={"b": 1, "d": 0})
    with pytest.raises(InputError, match="but e = c keeps"):
        partition(CHAIN, pins={"e": 1, "c": 0}, groups=[["c", "e"]])
    with pytest.raises(InputError, match="a -> b -> c -> d -> e = a"):
        partition(CHAIN, groups=[{"a", "e"}], imbalance=0.03)
    with pytest.raises(InputError, match="no vertex 'z'"):
        partition(CHAIN, pins={"z": 0})


def test_pins_on_a_mesh_cost_little():
    graph = generate("mesh-matrix", 1500)
    free = partition(graph, 4, effort=0.3)
    pins = {int(np.flatnonzero(free == p)[7]): p for p in range(4)}
    part = partition(graph, 4, pins=pins, effort=0.3, seed=2)
    assert part[list(pins)].tolist() == [0, 1, 2, 3]
    assert np.bincount(part).max() <= 1.03 * 1500 / 4
    assert partition_metrics(graph, part)["cut"] <= 1.5 * partition_metrics(graph, free)["cut"]


@settings(max_examples=20)
@given(digraphs(least=5, most=30), st.integers(0, 999))
def test_least_always_answers_on_any_digraph(graph, seed):
    graph = weighted(graph, seed)
    part = partition(graph, 4, "refined-dir", imbalance="least", objective="volume", effort=0)
    assert set(part) == {0, 1, 2, 3}


@pytest.mark.slow
def test_stages_of_real_workloads(shared):
    ratios = []
    for row, k in product(reference("memory"), [4, 8]):
        graph = workload(row["graph"])
        work, part = graph.vertex_weight, partition(graph, k, imbalance="least")
        assert (part[graph.tail] <= part[graph.head]).all()
        assert heaviest(graph, part) <= best_split_of_the_given_order(work, k) * (1 + 1e-9)
        ratios.append(heaviest(graph, part) / max(work.max(), work.sum() / k))
    assert geometric_mean(ratios) <= 1.03


@pytest.mark.slow
def test_the_volume_of_real_workloads(shared):
    ratios = []
    for row in reference("kway"):
        graph, k = workload(row["graph"]), int(row["parts"])
        graph = replace(graph, vertex_weight=np.ones(graph.n), vertex_size=None)
        part = partition(graph, k, objective="volume")
        assert (part[graph.tail] <= part[graph.head]).all()
        assert heaviest(graph, part) <= max(1.03 * graph.n / k, -(-graph.n // k))
        ratios.append(volume(graph, part) / int(row["kahypar_volume"]))
    assert geometric_mean(ratios) <= 0.90
    assert max(ratios) <= 1.10
