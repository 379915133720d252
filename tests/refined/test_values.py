"""Memory and volume over values of every kind, against brute force."""

from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dirspec
from dirspec import Graph, InputError, Value
from dirspec.study.instances import load_instance, save_instances

from support import dags, geometric_mean, reference, to_networkx
from support import values as literal
from support.rivals import program as real_program
from support.values import programs


def orders(graph):
    return list(nx.all_topological_sorts(to_networkx(graph)))


@given(programs(), st.randoms())
def test_the_metrics_follow_the_rules(program, rng):
    graph, values = program
    order, part = (
        rng.choice(orders(graph)),
        [rng.randrange(min(graph.n, 3)) for _ in range(graph.n)],
    )
    metrics = dirspec.order_metrics(graph, order)
    assert metrics["peak_memory"] == literal.peak(values, order)
    assert metrics["peak_live"] == literal.peak_live(values, order)
    assert dirspec.partition_metrics(graph, part)["volume"] == literal.volume(values, part)


@given(programs(most=6, huge=True))
def test_the_order_and_the_bound_meet_at_the_optimum(program):
    graph, values = program

    def peak(order):
        return literal.peak(values, order, lambda sizes: sum(map(Fraction, sizes)))

    least = min(map(peak, orders(graph)))
    assert peak(dirspec.topological_order(graph, objective="peak_memory").tolist()) == least
    assert float(dirspec.lower_bound(graph, "peak_memory")) == float(least)


@given(programs(least=8, most=13))
def test_no_bound_is_false_on_larger_programs(program):
    graph, values = program
    parents = [set(graph.tail[graph.head == v].tolist()) for v in range(graph.n)]
    layer = {frozenset(): 0}  # the least peak with which each set can be finished
    for _ in range(graph.n):
        before, layer = layer, {}
        for (done, so_far), v in product(before.items(), range(graph.n)):
            if v not in done and parents[v] <= done:
                now = sum(
                    own.size
                    for own in values
                    if own.producer == v
                    or (own.producer in done and (own.kept or set(own.readers) - done))
                )
                layer[done | {v}] = min(layer.get(done | {v}, np.inf), max(so_far, now))
    (least,) = layer.values()
    order = dirspec.topological_order(graph, objective="peak_memory").tolist()
    assert dirspec.lower_bound(graph, "peak_memory") <= least == literal.peak(values, order)


@given(programs(least=2, most=12))
def test_peak_live_is_never_worse_than_as_given(program):
    graph, values = program
    ours, own = (
        dirspec.topological_order(graph, **how).tolist()
        for how in ({"objective": "peak_live"}, {"method": "given"})
    )
    assert literal.peak_live(values, ours) <= literal.peak_live(values, own)


@given(dags(most=9), st.randoms())
def test_sizes_are_the_short_form_of_values(dag, rng):
    sizes = [rng.randrange(20) for _ in range(dag.n)]
    values = [Value(v, sizes[v], dag.head[dag.tail == v]) for v in range(dag.n)]
    short = Graph.from_edges(dag.n, dag.tail, dag.head, vertex_sizes=sizes)
    long, order = Graph.from_edges(dag.n, [], [], values=values), dirspec.topological_order(short)
    assert dirspec.order_metrics(long, order) == dirspec.order_metrics(short, order)
    assert dirspec.lower_bound(long, "peak_memory") == dirspec.lower_bound(short, "peak_memory")


@given(programs(least=2, most=7))
def test_the_volume_of_a_small_bisection_is_the_least(program):
    graph, values = program
    part = dirspec.partition(graph, 2, imbalance=10, objective="volume").tolist()
    allowed = (
        own
        for own in map(np.array, product([0, 1], repeat=graph.n))
        if np.ptp(own) and (own[graph.tail] <= own[graph.head]).all()
    )
    assert literal.volume(values, part) == min(literal.volume(values, own) for own in allowed)


@given(programs(least=2, most=12), st.sampled_from(list(dirspec.METHODS)))
def test_any_ordering_method_and_the_store_take_values(tmp_path_factory, program, method):
    (graph, values), path = program, tmp_path_factory.getbasetemp() / "values.npz"
    save_instances(path, {"layout": graph}, {})
    if dirspec.METHODS[method].task == "order" and method != "dagp-rec":
        order = dirspec.topological_order(graph, method).tolist()
        stored = dirspec.order_metrics(load_instance(path, "layout"), order)
        assert stored["peak_memory"] == literal.peak(values, order)


def test_a_read_goes_with_the_edge_that_a_rule_drops():
    values = [Value("a", 5, ["b"]), Value("b", 7, ["a", "c"])]
    graph = Graph.from_edges(3, [0], [1], [9], names=["a", "b", "c"], values=values)
    order = dirspec.topological_order(graph, dag="feedback", objective="peak_memory")
    assert dirspec.order_metrics(graph, order, dag="feedback")["peak_memory"] == 12


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ({"values": [Value(2, 1)]}, "value 0: 2 is no vertex"),
        ({"values": [Value(0, 1, [-1])]}, "-1 is no vertex"),
        ({"values": [Value(0, -1, name="x")]}, "value x: its size"),
        ({"values": [Value(0, float("nan"))]}, "its size"),
        ({"values": [Value(0, 1, 1)]}, "collection"),
        ({"values": [Value(0, 1, [0])]}, "both makes and reads"),
        ({"values": [(0, 1)]}, "expected a dirspec.Value"),
        ({"values": Value(0, 1)}, "a list of"),
        ({"values": [], "vertex_sizes": [1, 1]}, "not both"),
    ],
)
def test_bad_values_are_refused(how, message):
    with pytest.raises(InputError, match=message):
        Graph.from_edges(2, [0], [1], **how)


@pytest.mark.slow
def test_real_programs(shared):
    ratios = []
    for row in reference("programs"):
        graph = real_program(row["graph"])
        assert dirspec.order_metrics(graph, range(graph.n))["peak_memory"] == int(row["given"])
        order = dirspec.topological_order(graph, objective="peak_memory")
        peak = dirspec.order_metrics(graph, order)["peak_memory"]
        assert int(row["lower_bound"]) <= peak <= int(row["inductor"])
        ratios.append(peak / int(row["best_known"]))
    assert geometric_mean(ratios) <= 1.01
    assert max(ratios) <= 1.05


@pytest.mark.parametrize("idle", range(4))
def test_a_vertex_without_work_can_be_one_side_of_the_least_volume(idle):
    """All other vertices share a large value, so the idle one should be a part by itself."""
    others = [v for v in range(5) if v != idle]
    values = [dirspec.Value(others[0], 50, others[1:]), dirspec.Value(idle, 3, [others[-1]])]
    work = [0 if v == idle else 2 for v in range(5)]
    graph = dirspec.Graph.from_edges(5, [], [], vertex_weights=work, values=values)
    part = dirspec.partition(graph, 2, imbalance=10, objective="volume")
    assert literal.volume(values, part.tolist()) == 3
