"""The slowest stage of a pipeline, and tight limits, against brute force and public records."""

import csv
import gzip
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dirspec
from dirspec import Graph, InputError, lower_bound, partition, partition_metrics
from dirspec.metrics.partition import volume

from support import geometric_mean, random_dag, values


def slowest(graph, listed, part, cost):
    """By the letter: a stage works, receives each value once, and sends each value once."""
    times = []
    for stage in set(part):
        time = graph.vertex_weight[np.equal(part, stage)].sum()
        for value in (value for value in listed if value.producer is not None):
            home, readers = part[value.producer], {part[v] for v in value.readers}
            moves = bool(readers - {home}) if stage == home else stage in readers
            time += cost * value.size * moves
        times.append(time)
    return max(times)


@settings(max_examples=80)
@given(values.programs(2, 6), st.integers(1, 3), st.sampled_from([0, 0.25, 1]), st.integers(0, 3))
def test_the_bottleneck_and_its_bound_are_those_of_brute_force(program, k, cost, constraint):
    (graph, listed), options = program, {"transfer_cost": cost}
    every = np.array(list(product(range(k), repeat=graph.n)))
    every = every[(every[:, graph.tail] <= every[:, graph.head]).all(axis=1)]
    if constraint == 1:
        options["groups"], every = [[0, 1]], every[every[:, 0] == every[:, 1]]
    if constraint == 2:
        options["pins"], every = {0: k - 1}, every[every[:, 0] == k - 1]
    if constraint == 3:
        options["parameter_limit"] = 40
        every = every[[max(values.parameters(listed, part)) <= 40 for part in every]]
    if not len(every):
        with pytest.raises(InputError):
            partition(graph, k, objective="bottleneck", **options)
        return
    part = partition(graph, k, objective="bottleneck", **options)
    least = min(slowest(graph, listed, other, cost) for other in every)
    assert (every == part).all(axis=1).any()
    assert slowest(graph, listed, part, cost) == least
    assert partition_metrics(graph, part, transfer_cost=cost)["bottleneck"] == least
    as_fast = [other for other in every if slowest(graph, listed, other, cost) == least]
    assert volume(graph, part) == min(volume(graph, other) for other in as_fast)
    assert lower_bound(graph, "bottleneck", parts=k, **options) == pytest.approx(least)


@pytest.mark.parametrize("scale", [4 * 10**9, 10**12, 10**15])
def test_a_limit_on_whole_weights_holds_exactly(scale):
    chain = Graph.from_edges(3, [0, 1], [1, 2], vertex_weights=[scale, scale + 3, scale - 1])
    with pytest.raises(InputError):
        partition(chain, capacity=[2 * scale, scale - 1])
    assert partition(chain, capacity=[2 * scale + 3, scale - 1]).tolist() == [0, 0, 1]
    assert partition(chain, capacity=2 * scale + 1).tolist() == [0, 1, 2]


@pytest.mark.parametrize("seed", range(6))
def test_the_least_imbalance_of_fractional_work_is_that_of_brute_force(seed):
    dag, work = random_dag(seed, 7), np.random.default_rng(seed).random(7) / 10**seed
    graph = Graph.from_edges(7, dag.tail, dag.head, vertex_weights=work)
    every = np.array(list(product(range(3), repeat=7)))
    every = every[(every[:, graph.tail] <= every[:, graph.head]).all(axis=1)]
    least = np.max([(every == p) @ work for p in range(3)], axis=0).min()
    heaviest = np.bincount(partition(graph, 3, imbalance="least"), work).max()
    assert heaviest == pytest.approx(least, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("parts", "seed"), list(product([16, 32, 64], range(3))))
def test_many_small_parts_are_found_where_they_were_planted(parts, seed):
    rng = np.random.default_rng(seed)
    work = np.concatenate([1 + rng.multinomial(57, [1 / 3] * 3) for _ in range(parts)])
    tail, head = np.triu(rng.random((len(work),) * 2) < 2 / len(work), 1).nonzero()
    graph = Graph.from_edges(len(work), tail, head, vertex_weights=work)
    part = partition(graph.subgraph(order := rng.permutation(graph.n)), parts, imbalance=0.03)
    assert np.bincount(part, work[order]).max() <= 61


def records(shared, problem, lines, stride=1):
    """For each instance: what is given, the best known value, its first lines and its edges."""
    text = (shared / "records/best.tsv").read_text().splitlines()
    rows = [row for row in csv.DictReader(text, delimiter="\t") if row["problem"] == problem]
    for row in rows[::stride]:
        text = gzip.decompress((shared / "records" / row["file"]).read_bytes()).decode()
        numbers = [np.array(line.split(), float) for line in text.splitlines()]
        tail, head, *weight = np.array(numbers[lines:]).T
        edges = tail.astype(int), head.astype(int), *weight
        yield float(row["given"] or 0), float(row["best"]), numbers[:lines], edges


@pytest.mark.slow
def test_the_public_optima_of_pipelines(shared):
    for parts, best, (work, size, group), edges in records(shared, "bottleneck", 3):
        graph = Graph.from_edges(len(work), *edges, vertex_weights=work, vertex_sizes=size)
        groups = [np.flatnonzero(group == g).tolist() for g in np.unique(group[group >= 0])]
        part = partition(graph, int(parts), objective="bottleneck", groups=groups, transfer_cost=1)
        assert partition_metrics(graph, part, transfer_cost=1)["bottleneck"] <= 1.01 * best


@pytest.mark.slow
def test_a_sample_of_the_public_records_of_assembly_lines(shared):
    met, factors = [], []
    for capacity, best, (work,), edges in records(shared, "fewest", 1, stride=9):
        graph = Graph.from_edges(len(work), *edges, vertex_weights=work)
        met.append(partition(graph, capacity=capacity).max() + 1 <= best)
    for parts, best, (work,), edges in records(shared, "least", 1, stride=9):
        graph = Graph.from_edges(len(work), *edges, vertex_weights=work)
        part = partition(graph, int(parts), imbalance="least")
        factors.append(np.bincount(part, work).max() / best)
    assert np.mean(met) >= 0.9
    assert geometric_mean(factors) <= 1.003
    assert max(factors) <= 1.03


@pytest.mark.slow
def test_a_sample_of_the_public_weighted_feedback_sets(shared):
    factors = []
    for _, best, _, (tail, head, weight) in records(shared, "feedback", 0, stride=3):
        graph = Graph.from_edges(max(tail.max(), head.max()) + 1, tail, head, weight)
        found, weights = dirspec.feedback_edges(graph), graph.to_scipy().todok()
        removed = sum(weights[edge] for edge in found)
        assert found.bound <= min(removed, best)
        factors.append(removed / best)
    assert geometric_mean(factors) <= 1
    assert max(factors) <= 1.02


def test_pins_and_limits_may_name_more_stages_than_there_are_vertices():
    listed = [dirspec.Value(None, 9, [0]), dirspec.Value(None, 9, [1])]
    graph = Graph.from_edges(2, [0], [1], values=listed)
    assert partition(graph, 6, objective="bottleneck", pins={0: 3, 1: 5}).tolist() == [3, 5]
    for parts in 5, None:
        part = partition(graph, parts, objective="bottleneck", parameter_limit=[1, 9, 1, 1, 9])
        assert (part.tolist(), partition_metrics(graph, part)["bottleneck"]) == ([1, 4], 1)


def test_sending_is_free_unless_it_has_a_cost():
    graph = Graph.from_edges(
        3, [0, 1], [1, 2], vertex_weights=[2, 0, 2], vertex_sizes=[9e9, 1e9, 1]
    )
    assert partition(graph, objective="bottleneck").tolist() == [0, 0, 1]
    assert partition(graph, objective="bottleneck", transfer_cost=1).tolist() == [0, 0, 0]
