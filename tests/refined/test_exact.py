"""The least acyclic bisection and its bound, against brute force and known optima."""

import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dirspec import InputError, lower_bound, partition, partition_metrics
from dirspec.cli.main import main
from dirspec.datasets.generated import generate
from dirspec.partitioning.balance import Bounds
from dirspec.refined.branching.tree import Tree, Workshop
from dirspec.refined.budget import budget_for
from dirspec.refined.partitions.acyclic_bisection import BisectionSearch

from support import dags, geometric_mean, literal, real_graph, reference, shuffled

EDGE_WEIGHTS = {
    "unit": [1],
    "zeros": [0, 0, 1, 3],
    "fractions": [0.1, 0.2, 1 / 3, 7.7, 1e-9],
    "huge": [1, 2, 2.0**47, 2.0**47 + 1],
    "any": [0, 1e-30, 1, 1e30],
}


def weighted(graph, kind, seed):
    rng = np.random.default_rng(seed)
    work = rng.choice([1] if seed % 2 else [0, 1, 2, 5], graph.n).astype(float)
    weight = rng.choice(EDGE_WEIGHTS[kind], graph.m).astype(float)
    return replace(graph, weight=weight, vertex_weight=work)


def exact_cut(graph, first):
    return sum(map(Fraction, graph.weight[first[graph.tail] != first[graph.head]].tolist()))


def least_cut(graph, low, high):
    """The least cut behind a closed set that weighs from `low` to `high`; None without one."""
    sets = literal.closed_sets(graph)
    work = sets @ graph.vertex_weight
    allowed = sets.any(axis=1) & ~sets.all(axis=1) & (low <= work) & (work <= high)
    return min((exact_cut(graph, first) for first in sets[allowed]), default=None)


@settings(max_examples=120)
@given(dags(least=3, most=11), st.sampled_from([*EDGE_WEIGHTS]), st.integers(0, 999))
def test_no_bound_is_above_the_least_cut_and_whole_weights_are_proved(graph, kind, seed):
    graph, imbalance = weighted(graph, kind, seed), [0, 0.25, 0.75][seed % 3]
    total = graph.vertex_weight.sum()
    limit = max((1 + imbalance) * total / 2, np.ceil(total / 2))
    if (least := least_cut(graph, total - limit, limit)) is None:
        return
    part = partition(graph, method="exact-acyc", imbalance=imbalance, effort=0.1)
    bound = lower_bound(graph, "cut", 0.1, imbalance=imbalance)
    assert (part[graph.tail] <= part[graph.head]).all()
    assert bound <= least * (1 + 1e-15)
    assert least <= exact_cut(graph, part == 0)
    if kind in ("unit", "zeros", "huge"):
        assert bound == least == exact_cut(graph, part == 0)
    else:
        assert exact_cut(graph, part == 0) <= least + 1e-6 * graph.weight.max(initial=0)


@given(dags(least=4, most=12), st.sampled_from([*EDGE_WEIGHTS]), st.sampled_from([0, 300, 1e9]))
def test_the_search_alone_gives_a_true_bound_wherever_it_stops(graph, kind, steps):
    graph = weighted(graph, kind, 1)
    graph = graph.subgraph(np.array(literal.sort_ready(range(graph.n), literal.edges(graph), int)))
    low, high = graph.n // 2, graph.n - graph.n // 2
    tree, least = Tree(Workshop(graph), Bounds(low, high)), least_cut(graph, low, high)
    with budget_for(graph, steps, "testing") as budget:
        tree.search(budget)
    assert tree.bound <= least * (1 + 1e-15)  # a proved cut is its own bound, and is rounded
    if steps == 1e9 and kind in ("unit", "zeros", "huge"):
        assert tree.bound == least == exact_cut(graph, tree.best)


@pytest.mark.parametrize(
    ("options", "named"),
    [({"parts": 3}, "two parts"), ({"pins": {0: 0}}, "pins"), ({"objective": "volume"}, "objec")],
)
def test_what_the_search_cannot_prove_is_refused_by_name(options, named):
    with pytest.raises(InputError, match=named):
        partition(generate("path", 9), method="exact-acyc", **options)


def test_the_command_says_that_a_cut_is_proved(write, capsys):
    path = write("g.txt", "a b\na c\nb d\nc d\nd e\ne f\ne g\nf h\ng h\n")
    assert main(["partition", str(path), "--method", "exact-acyc"]) == 0
    assert "proved optimal" in capsys.readouterr().err


@given(dags(least=4, most=9, connected=True, weighted=True))
def test_the_conductance_of_a_small_graph_is_no_worse_than_that_of_the_least_cut(graph):
    aimed, usual = (partition(graph, imbalance=0.8, objective=goal) for goal in ("con", "cut"))
    assert (aimed[graph.tail] <= aimed[graph.head]).all()
    assert partition_metrics(graph, aimed)["con"] <= partition_metrics(graph, usual)["con"]


@pytest.mark.slow
def test_the_default_is_near_the_optimum_of_generated_graphs():
    factors = []
    for kind in "mesh-matrix", "graded-mesh", "stencil-2d", "cholesky", "matrix-power":
        graph = shuffled(generate(kind, 600), 1)
        for imbalance in 0.03, 0.8:
            cut = partition_metrics(graph, partition(graph, imbalance=imbalance))["cut"]
            factors.append(cut / lower_bound(graph, "cut", imbalance=imbalance))
    assert min(factors) >= 1
    assert geometric_mean(factors) <= 1.02


@pytest.mark.slow
def test_the_known_optima_of_the_papers_smaller_graphs(shared):
    rows = [r for r in reference("optima") if real_graph(r["graph"], "acyclic").m < 8000]
    assert len(rows) > 20
    proved = 0
    for row in rows:
        graph = real_graph(row["graph"], "acyclic")
        bound = lower_bound(graph, "cut", imbalance=float(row["imbalance"]))
        assert bound <= int(row["best"])
        proved += bound == int(row["best"])
    assert proved >= 0.9 * len(rows)


@pytest.mark.slow
def test_a_mesh_of_a_million_vertices_gets_a_true_bound_in_under_two_gigabytes():
    program = """
import dirspec
from dirspec.datasets.generated import generate
from dirspec.refined.proofs import proved_bounds

mesh = generate("mesh", 10**6)
with proved_bounds() as proved:
    part = dirspec.partition(mesh, method="exact-acyc", threads=1)
assert 0 < proved["cut"] <= dirspec.partition_metrics(mesh, part)["cut"]
print(open("/proc/self/status").read())
"""
    if sys.platform != "linux":
        pytest.skip("it reads the peak memory from /proc")
    status = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024 < 2e9


def test_a_first_start_that_is_proved_needs_no_multilevel_start(monkeypatch):
    """The multilevel kernels would add seconds of compiling to a user's first call."""
    monkeypatch.delattr(BisectionSearch, "from_multilevel")
    graph = generate("mesh", 200)
    found = partition_metrics(graph, partition(graph))["cut"]
    monkeypatch.undo()
    assert found == lower_bound(graph, "cut")
