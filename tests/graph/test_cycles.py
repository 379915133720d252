import re
import warnings
from fractions import Fraction
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import reverse_cuthill_mckee

import dirspec
from dirspec import Graph, InputError, InputWarning, feedback_edges
from dirspec.datasets.generated import generate
from dirspec.graph.cycles.description import describe_cycles
from dirspec.graph.cycles.exact import ExactSearch, backward_weight
from dirspec.graph.cycles.restoring import restore
from dirspec.graph.cycles.strong import strong_components
from dirspec.graph.dag_rules import RULES

from support import digraphs, edges, random_digraph, reference, shuffled, to_networkx

pytestmark = pytest.mark.filterwarnings("ignore::dirspec.InputWarning")


def least_backward(graph):
    position = np.array(list(permutations(range(graph.n))))
    return ((position[:, graph.tail] > position[:, graph.head]) @ graph.weight).min()


def assert_minimal(graph, removed):
    rest = to_networkx(graph)
    rest.remove_edges_from(removed)
    assert rest.number_of_edges() == graph.m - len(removed)
    assert nx.is_directed_acyclic_graph(rest)
    assert all(nx.has_path(rest, v, u) for u, v in removed)


@settings(max_examples=200)
@given(digraphs(most=7))
def test_feedback_is_that_of_brute_force(graph):
    removed = feedback_edges(graph)
    assert_minimal(graph, removed)
    weight = sum(w for u, v, w in edges(graph) if (u, v) in removed)
    assert removed.proved
    assert weight == pytest.approx(least_backward(graph), rel=1e-9)


@pytest.mark.parametrize("seed", range(25))
def test_the_exact_search_repairs_any_start(seed):
    graph = random_digraph(seed, 8, 0.45)
    search = ExactSearch(graph, np.arange(8)[::-1].copy(), 1e9)
    assert search.run()
    assert backward_weight(graph, search.position) == pytest.approx(least_backward(graph))


@given(digraphs(most=60), st.integers(0, 99))
def test_restoring_leaves_only_edges_that_close_a_cycle(graph, seed):
    before = np.random.default_rng(seed).permutation(graph.n)
    position = restore(graph, before)
    backward = [(u, v) for u, v, _ in edges(graph) if position[u] > position[v]]
    assert_minimal(graph, backward)
    assert all(before[u] > before[v] for u, v in backward)


def test_a_large_graph_gets_a_minimal_set_and_no_proof():
    graph = generate("tangle", 15_000)
    removed = feedback_edges(graph)
    rest = to_networkx(graph)
    rest.remove_edges_from(removed)
    assert nx.is_directed_acyclic_graph(rest)
    assert all(nx.has_path(rest, v, u) for u, v in removed[::20])
    assert not removed.proved


def test_a_long_ring_loses_its_lightest_edge():
    weight = 2 + np.arange(5000) % 7
    weight[1234] = 1
    ring = Graph.from_edges(5000, range(5000), np.roll(range(5000), -1), weight)
    assert feedback_edges(ring) == [(1234, 1235)]


@given(digraphs(most=12))
def test_the_description_agrees_with_networkx(graph):
    theirs, found = to_networkx(graph), describe_cycles(graph)["components"]
    strong = [c for c in nx.strongly_connected_components(theirs) if len(c) > 1]
    assert sorted(map(sorted, strong)) == sorted(c["vertices"] for c in found)
    for component in found:
        cycle, own = component["shortest_cycle"], theirs.subgraph(component["vertices"])
        assert nx.is_path(own, [*cycle, cycle[0]])
        assert len(cycle) == 1 + min(nx.shortest_path_length(own, v, u) for u, v in own.edges)


@pytest.mark.parametrize("rule", RULES)
@given(digraphs(most=9))
def test_each_edge_is_kept_as_it_was_or_counted(tmp_path_factory, rule, graph):
    path = tmp_path_factory.getbasetemp() / f"{rule}.dot"
    lines = [f"v{v}" for v in range(graph.n)]
    lines += [f"v{u} -> v{v} [weight={e}]" for e, (u, v, _) in enumerate(edges(graph))]
    path.write_text("digraph { edge [weight=0]\n" + "\n".join(lines) + "}")
    with warnings.catch_warnings(record=True, action="always") as caught:
        dag = dirspec.read_graph(path, dag=rule, weights=graph.m > 0)
    said = re.findall(r"dropped (\d+) and turned (\d+)", " ".join(str(w.message) for w in caught))
    dropped, turned = map(int, said[0]) if said else (0, 0)
    same = [dag.names[u] == f"v{graph.tail[int(e)]}" for u, _, e in edges(dag)]
    assert (graph.m - len(same), len(same) - sum(same)) == (dropped, turned)
    assert rule not in ("feedback", "components") or not turned


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("kind", [to_networkx, Graph.to_scipy, lambda graph: graph])
@settings(max_examples=8)
@given(digraphs(least=3, most=12))
def test_every_function_takes_a_rule_and_any_kind_of_graph(rule, kind, graph):
    ours = kind(graph := Graph.from_edges(graph.n, graph.tail, graph.head))
    order = dirspec.topological_order(ours, dag=rule, effort=0)
    position = {v: i for i, v in enumerate(order)}
    backward = sum(position.get(u, -1) > position.get(v, 99) for u, v, _ in edges(graph))
    assert dirspec.order_metrics(ours, order, dag=rule)["backward"] == backward
    assert len(dirspec.topological_order(ours, dag=rule, effort=0, start=order)) == len(order)
    if rule in ("feedback", "components"):
        assert (len(order), backward) == (graph.n, len(feedback_edges(graph)))
    if rule != "components":
        part = dirspec.partition(ours, dag=rule)
        assert dirspec.partition_metrics(ours, part, dag=rule)["backward"] <= backward


@given(digraphs(least=4, most=20))
def test_components_stay_together(graph):
    label = strong_components(graph)
    order = dirspec.topological_order(graph, dag="components", effort=0)
    assert np.count_nonzero(np.diff(label[order])) == label.max()
    if label.max():
        part = dirspec.partition(graph, imbalance=1, dag="components")
        assert len({*zip(label, part, strict=True)}) == label.max() + 1
        assert (part[graph.tail] <= part[graph.head]).all()


def test_the_rule_that_is_advised_for_a_symmetric_matrix_gives_a_narrow_band():
    triangle = generate("mesh-matrix", 400).to_scipy()
    matrix = (triangle + triangle.T).tocsr()
    with pytest.raises(dirspec.CycleError, match="--dag feedback"):
        dirspec.topological_order(matrix)

    def bandwidth(order):
        return abs(np.subtract(*np.argsort(order)[np.array(matrix.nonzero())])).max()

    with warnings.catch_warnings(action="ignore"):
        advised, upper = (
            bandwidth(dirspec.topological_order(matrix, dag=rule, objective="bandwidth"))
            for rule in ("feedback", "upper")
        )
    assert advised < upper
    assert advised <= 1.35 * bandwidth(reverse_cuthill_mckee(matrix, symmetric_mode=True))


def test_a_component_that_fits_no_part_is_named(write):
    graph = dirspec.read_graph(write("g.txt", "a b\nb c\nc a\nc d\n"), dag="components")
    with pytest.raises(InputError, match=r"component of a .* weighs 3, and no part may exceed 2"):
        dirspec.partition(graph, imbalance=0.03)
    assert dirspec.partition(graph).tolist() == [0, 0, 0, 1]


def test_only_a_graph_with_names_has_an_arbitrary_triangle():
    for graph, arbitrary in (nx.cycle_graph("abc", nx.DiGraph), True), (np.ones((3, 3)), False):
        with pytest.warns(InputWarning, match="dropped") as caught:
            dirspec.topological_order(graph, dag="denser")
        assert ("arbitrary" in str(caught[0].message), caught[0].filename) == (arbitrary, __file__)


def test_real_graphs_in_any_row_order(shared):
    for row in reference("cyclic"):
        graph = dirspec.read_graph(shared / f"cyclic/{row['graph']}.tsv.gz")
        for seed in 1, 2:
            removed = feedback_edges(shuffled(graph, seed))
            assert (len(removed), removed.proved) == (int(row["feedback_exact"]), True)


def least_feedback_weight(n, tail, head, weight):
    """Over all sets of vertices that come first, in Python's integers."""
    into = [
        [(u, w) for u, x, w in zip(tail, head, weight, strict=True) if x == v] for v in range(n)
    ]
    best = [0] * (1 << n)
    for placed in range(1, 1 << n):
        best[placed] = min(
            best[placed ^ 1 << v] + sum(w for u, w in into[v] if not placed >> u & 1)
            for v in range(n)
            if placed >> v & 1
        )
    return best[-1]


@pytest.mark.parametrize("large", ["all", "some", "one in two, beyond doubles"])
def test_whole_weights_of_any_size_are_proved_exactly(large):
    for seed in range(25):
        rng, n = np.random.default_rng(seed), 11
        tail, head = ((rng.random((n, n)) < 0.35) & ~np.eye(n, dtype=bool)).nonzero()
        chance, base = {"all": (1, 10**12), "some": (0.5, 10**9)}.get(large, (0.5, 2**52))
        weight = rng.integers(1, 50, len(tail)) + base * (rng.random(len(tail)) < chance)
        found = feedback_edges(Graph.from_edges(n, tail, head, weight))
        of = dict(zip(zip(tail.tolist(), head.tolist(), strict=True), weight.tolist(), strict=True))
        least = least_feedback_weight(n, tail.tolist(), head.tolist(), weight.tolist())
        assert found.proved == (base < 2**52), seed
        assert not found.proved or sum(of[edge] for edge in found) == least, seed
        assert found.bound <= least, seed


@given(digraphs(least=3, most=9), st.sampled_from([0, 1]))
def test_the_bound_of_a_feedback_set_is_true_at_any_effort(graph, effort):
    found = feedback_edges(graph, effort)
    exact = [Fraction(weight) for weight in graph.weight.tolist()]
    least = least_feedback_weight(graph.n, graph.tail.tolist(), graph.head.tolist(), exact)
    assert found.bound <= float(least) * (1 + 1e-12)
    assert not found.proved or found.bound == pytest.approx(float(least))
