"""Partitions into many parts, where the cheapest first cut is not the one that pays."""

from itertools import product

import numpy as np
import pytest

import dirspec
from dirspec.datasets.polybench.kernels import doitgen
from dirspec.datasets.polybench.tracing import Trace, Value
from dirspec.partitioning.balance import make_balance
from dirspec.refined.budget import budget_for
from dirspec.refined.partitions.levels import LevelSearch
from dirspec.refined.partitions.sets import (
    _choose_sets,
    polish_partition,
    reshape_partition,
    simple_orders,
)
from dirspec.refined.problems.problem import build_problem

from support import random_dag


def cut(graph, part):
    return graph.weight[part[graph.tail] != part[graph.head]].sum()


def assert_is_allowed(graph, part, limits):
    assert (part[graph.tail] <= part[graph.head]).all()
    assert (np.bincount(part, minlength=len(limits)) > 0).all()
    assert (np.bincount(part, graph.vertex_weight) <= limits).all()


@pytest.mark.parametrize(("seed", "sizes"), [*product(range(4), [None, (9, 9, 18, 12, 12)])])
def test_sets_improve_slices_of_an_order_and_keep_each_limit(seed, sizes):
    graph = random_dag(seed, 60, 0.06, connected=True)
    graph = graph.subgraph(dirspec.topological_order(graph, "bfs"))
    balance = make_balance(graph, 5, 0.1, sizes)
    slices = np.repeat(np.arange(5, dtype=np.int32), sizes or 12)
    problem, _ = build_problem(graph, "cut", np.inf, (), {})
    with budget_for(graph, 3e6, "testing") as budget:
        search = LevelSearch(problem, balance, budget, 1, np.random.default_rng(seed))
        polished = polish_partition(search, slices)
        reshaped = reshape_partition(search, polished, simple_orders(graph))
    assert cut(graph, reshaped) <= cut(graph, polished) < cut(graph, slices)
    for part in polished, reshaped:
        assert_is_allowed(graph, part, balance.limits)


def test_parts_that_are_far_apart_in_the_numbering_trade_vertices():
    """Four separate paths each fill a part, but two of the paths have swapped their ends."""
    inner = np.flatnonzero(np.arange(40) % 10 != 9)
    graph = dirspec.Graph.from_edges(40, inner, inner + 1)
    part = np.repeat(np.array([0, 3, 1, 1, 2, 2, 0, 3], np.int32), 5)
    problem, _ = build_problem(graph, "cut", np.inf, (), {})
    with budget_for(graph, 3e6, "testing") as budget:
        search = LevelSearch(problem, make_balance(graph, 4), budget, 1, np.random.default_rng(1))
        assert cut(graph, part) == 2
        assert cut(graph, reshape_partition(search, part, [])) == 0


@pytest.mark.parametrize("seed", [1, 2])
def test_a_loop_nest_is_cut_no_worse_than_by_blocks_of_its_loops(seed):
    """Slices of the inner sum are the cheapest first cuts, but there are too few for 16 parts."""
    rows, size = 48, 8
    trace = Trace()
    doitgen(Value(trace, None), 6, 8, size)
    graph = trace.graph()
    # Halving the rows cuts half of the shared matrix's edges, and each half then has 8 slices.
    by_hand = rows * size * size // 2 + (size - 1) * rows * size
    part = dirspec.partition(graph, 16, seed=seed)
    assert_is_allowed(graph, part, make_balance(graph, 16).limits)
    assert cut(graph, part) <= by_hand


def test_threads_change_no_partition_of_many_parts():
    graph = random_dag(1, 6000, 0.001, connected=True)
    one, two = (dirspec.partition(graph, 6, effort=0.5, threads=count) for count in (1, 2))
    assert (one == two).all()


@pytest.mark.parametrize("parts", range(2, 10))
def test_each_choice_of_sets_has_one_of_the_full_size(parts):
    rng = np.random.default_rng(parts)
    for size, _ in product(range(2, parts + 1), range(20)):
        assert np.diff(_choose_sets(parts, size, rng)).max() == size
