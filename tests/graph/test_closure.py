import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numba import njit

from dirspec.graph.closure import CUT_OFF, mark_reached, maximise_flow, new_network, open_window

from support import dags, literal


@njit
def solve(network, window, cost, reached):
    open_window(network, window, cost)
    maximise_flow(network, window, 10**9)
    mark_reached(network, window, reached)


@given(dags(most=10), st.integers(0, 99))
def test_the_smallest_and_largest_cheapest_sets_are_those_of_brute_force(graph, seed):
    cost = np.random.default_rng(seed).integers(-3, 4, graph.n).astype(float)
    network, smallest = new_network(graph), np.zeros(graph.n, bool)
    solve(network, np.arange(graph.n, dtype=np.int32), cost, smallest)
    sets = literal.closed_sets(graph)
    cheapest = sets[sets @ cost == (sets @ cost).min()]
    assert np.array_equal(smallest, cheapest.all(axis=0))
    assert np.array_equal(network.height == CUT_OFF, cheapest.any(axis=0))
