"""Limits on each part's parameters, and limits that differ from part to part."""

import re
from itertools import combinations

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import dirspec
from dirspec import Graph, InputError, Value

from support.values import parameters, programs

pytestmark = pytest.mark.filterwarnings("ignore:the graph has no parameters")
WEIGHTS = [Value(None, 10e6, [0, 3], name="shared"), *(Value(None, 20e6, [v]) for v in range(4))]
CHAIN = Graph.from_edges(4, [0, 1, 2], [1, 2, 3], values=WEIGHTS)


def stretches(graph, count, acyclic=True):
    """Every split of the graph's own order."""
    position = np.argsort(dirspec.topological_order(graph, "given") if acyclic else range(graph.n))
    for ends in combinations(range(1, graph.n), count - 1):
        yield np.searchsorted(ends, position, side="right").tolist()


def heaviest(graph, part):
    return np.bincount(part, graph.vertex_weight).max()


def assert_kept(graph, values, part, limits):
    assert (np.array(parameters(values, part)) <= limits).all()
    assert (part[graph.tail] <= part[graph.head]).all()
    assert np.bincount(part).all()


@given(programs(3, 10), st.integers(2, 3), st.integers(20, 90), st.sampled_from(["cut", "volume"]))
def test_the_heaviest_part_is_no_heavier_than_in_any_stretches(program, count, limit, objective):
    graph, values = program
    rivals = [own for own in stretches(graph, count) if max(parameters(values, own)) <= limit]
    how = {"imbalance": "least", "objective": objective, "effort": 0.1}
    try:
        part = dirspec.partition(graph, count, parameter_limit=limit, **how)
    except InputError as error:
        assert not rivals
        limit = float(re.search(r"(?:must rise to|limit found is) (\d+)", str(error))[1])
        assume("must rise" not in str(error))
        part = dirspec.partition(graph, count, parameter_limit=limit, **how)
    assert_kept(graph, values, part, limit)
    assert part.max() == count - 1
    assert all(heaviest(graph, part) <= heaviest(graph, own) for own in rivals)


@given(programs(2, 10), st.integers(0, 40))
def test_alone_it_asks_for_no_more_parts_than_stretches_need(program, slack):
    graph, values = program
    limit = max(parameters(values, range(graph.n))) + slack + 1
    part = dirspec.partition(graph, parameter_limit=limit, effort=0.1)
    assert_kept(graph, values, part, limit)
    fewer = stretches(graph, part.max()) if part.max() else []
    assert all(max(parameters(values, own)) > limit for own in fewer)


@given(programs(6, 25), st.sampled_from(["refined-acyc", "refined-dir"]), st.randoms())
def test_limits_for_each_part_that_some_stretches_meet(program, method, rng):
    graph, values = program
    known = rng.choice(list(stretches(graph, 3, method == "refined-acyc")))
    limits = [own + 1 for own in parameters(values, known)]
    capacity = np.bincount(known, graph.vertex_weight) + 1
    part = dirspec.partition(
        graph, method=method, parameter_limit=limits, capacity=capacity, effort=0.1
    )
    assert (np.array(parameters(values, part)) <= limits).all()
    assert (np.bincount(part, graph.vertex_weight) <= capacity).all()


@pytest.mark.parametrize(
    ("how", "part"),
    [
        ({"parameter_limit": "90MB"}, [0, 0, 0, 0]),
        ({"parameter_limit": "50 MB"}, [0, 0, 1, 1]),  # the shared one counts on both
        ({"parameter_limit": 49_999_999}, [0, 1, 1, 2]),
        ({"parameter_limit": "90MB", "parts": 2}, [0, 0, 1, 1]),
        ({"parameter_limit": "30MB,67MiB"}, [0, 1, 1, 1]),
        ({"parameter_limit": "1GB", "capacity": 2}, [0, 0, 1, 1]),
        ({"capacity": [1, 2, 1]}, [0, 1, 1, 2]),
        ({"parameter_limit": 5e7, "pins": {1: 1, 2: 1}}, [0, 1, 1, 2]),
    ],
)
def test_by_hand(how, part):
    assert dirspec.partition(CHAIN, **how).tolist() == part


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ({"parameter_limit": "25MB"}, "vertex 0 alone reads parameters of 30000000"),
        ({"parameter_limit": "40MB", "parts": 2}, "the least parameter limit found is 50000000"),
        ({"parameter_limit": "80MB", "parts": 1}, "the least parameter limit found is 90000000"),
        ({"parameter_limit": [5e7, 5e7], "parts": 3}, "2 values for 3 parts"),
        ({"parameter_limit": "50 mega"}, "such as 50000000 or 50MB"),
        ({"parameter_limit": "50,000,000"}, "such as 50000000 or 50MB"),
        ({"parameter_limit": 0}, "positive"),
        ({"capacity": [1, 2]}, "within the capacities"),
        ({"parameter_limit": 1e9, "method": "spectral-dir-acyc"}, "unknown option"),
    ],
)
def test_a_limit_that_cannot_be_met_is_explained(how, message):
    with pytest.raises(InputError, match=message):
        dirspec.partition(CHAIN, **how)
