import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import approx_fprime

from dirspec import InputError, topological_order
from dirspec.datasets.generated import generate
from dirspec.spectral.chung import chung_vector
from dirspec.spectral.form import Part
from dirspec.spectral.p_laplacian import p_quotient, p_vector
from dirspec.spectral.solve import solve, whole

from support import dags, edges, literal, random_dag, random_digraph, real_graph, reference


def assert_optimal(graph, gamma, before, after):
    x = solve(Part(graph.tail, graph.head, graph.weight, before, after), gamma)
    a, b = literal.form(graph.n, edges(graph), gamma, before, after)
    best, _ = literal.minimise(a, b)
    assert (x.sum(), x @ x) == pytest.approx((0, graph.n), abs=1e-7)
    assert x @ a @ x - 2 * b @ x == pytest.approx(best @ a @ best - 2 * b @ best, 1e-6, 1e-6)


@given(dags(most=70), st.floats(0, 1), st.sampled_from([0, 0.05, 1]), st.integers(0, 99))
def test_both_solvers_reach_the_dense_optimum_on_random_parts(graph, gamma, boundary, seed):
    assert_optimal(graph, gamma, *np.random.default_rng(seed).poisson(boundary, (2, graph.n)) * 1.0)


@pytest.mark.parametrize("kind", ["mesh", "mesh-matrix", "conjugate-gradient", "trace-jacobi"])
@pytest.mark.parametrize("k", [7, 30, 33, 90, 150])
def test_the_global_optimum_on_stretches_of_an_order(kind, k):
    """Such parts fall into pieces, and often have a local minimum besides the global one."""
    graph = generate(kind, 2000)
    graph = graph.subgraph(topological_order(graph, "spectral-dir-top"))
    for start in range(0, graph.n - k, graph.n // 12):
        own, stop = np.arange(start, start + k), start + k
        ends = graph.head[graph.tail < start], graph.tail[graph.head >= stop]
        boundary = (np.bincount(end, minlength=graph.n)[own] * 1.0 for end in ends)
        assert_optimal(graph.subgraph(own), 0.5, *boundary)


@pytest.mark.parametrize("n", [11, 101])
@pytest.mark.parametrize("kind", ["path", "star"])
def test_the_hard_case(kind, n):
    """A weak pull on the centre of symmetry is orthogonal to the lowest eigenvector."""
    before = 0.01 * (np.arange(n) == (n // 2 if kind == "path" else 0))
    assert_optimal(generate(kind, n), 0.0, before, np.zeros(n))


def test_eigenvalues_match_the_reference(shared):
    for row in reference("bisections"):
        graph, gamma = real_graph(row["graph"], row["instance"]), float(row["gamma"])
        x = solve(whole(graph), gamma)
        drop = x[graph.tail] - x[graph.head]
        value = (drop @ drop - gamma / graph.m * drop.sum() ** 2) / (x @ x)
        assert value == pytest.approx(float(row["eigenvalue"]), rel=1e-6), row


def p_objective(x, graph, gamma, p):
    drops = [(w, x[u] - x[v]) for u, v, w in edges(graph)]
    alignment = abs(sum(w * drop for w, drop in drops)) ** p / graph.weight.sum() ** (p - 1)
    energy = sum(w * abs(drop) ** p for w, drop in drops) - gamma * alignment
    return energy / (np.abs(x - x.mean()) ** p).sum()


def test_the_p_quotient_and_its_gradient_follow_the_formula():
    graph, x = random_digraph(1, 15), np.random.default_rng(1).normal(size=15)
    value, gradient = p_quotient(x, graph, 0.5, 1.4)
    scale = graph.n / graph.weight.sum()
    assert value == pytest.approx(scale * p_objective(x, graph, 0.5, 1.4))
    assert gradient == pytest.approx(
        scale * approx_fprime(x, p_objective, 1e-7, graph, 0.5, 1.4), abs=1e-5
    )


@pytest.mark.parametrize("p", [1.3, 1.7, 2.0])
def test_the_p_vector_is_a_local_minimum_no_worse_than_its_start(p):
    graph, rng = random_dag(2, 30, 0.15, connected=True, weighted=True), np.random.default_rng(1)
    x = p_vector(graph, 0.5, p)
    rivals = [solve(whole(graph), 0.5), *(x + 0.01 * rng.normal(size=(30, graph.n)))]
    assert (
        p_objective(x, graph, 0.5, p) <= min(p_objective(y, graph, 0.5, p) for y in rivals) + 1e-9
    )


@pytest.mark.parametrize("gamma", [0, 0.5, 1])
@pytest.mark.parametrize("seed", range(3))
def test_chung_vector_against_the_dense_form(seed, gamma):
    graph = random_digraph(seed, 25)
    walk = graph.to_scipy().toarray() / graph.to_scipy().sum(axis=1)[:, np.newaxis]
    phi = np.linalg.matrix_power(walk, 4096)[0]
    similar = np.sqrt(phi)[:, np.newaxis] * walk / np.sqrt(phi)
    flow = np.sqrt(phi[:, np.newaxis] * walk)
    d = (flow.sum(axis=1) - flow.sum(axis=0)) / np.sqrt(phi)
    matrix = 2 * np.eye(25) - similar - similar.T - gamma / graph.m * np.outer(d, d)
    expected = np.linalg.eigh(matrix)[1][:, 1] / np.sqrt(phi)
    assert abs(np.corrcoef(chung_vector(graph, gamma), expected)[0, 1]) == pytest.approx(1)


def test_chung_needs_strong_connection():
    with pytest.raises(InputError, match="strongly connected"):
        chung_vector(generate("path", 5), 0.5)
