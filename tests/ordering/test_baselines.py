import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dirspec import order_metrics, topological_order
from dirspec.metrics.order import PAPER_ORDER_METRICS

from support import dags, geometric_mean, real_graph, reference, to_networkx


def made_ready(directed, placed, last):
    return [v for v in sorted(directed[last]) if set(directed.pred[v]) <= set(placed)]


def take_in_turn(graph, choose, arrange=list):
    directed, order = to_networkx(graph), []
    ready = [v for v in directed if not directed.pred[v]]
    while ready:
        order.append(choose(ready, order))
        ready.remove(order[-1])
        ready += arrange(made_ready(directed, order, order[-1]))
    return order


@given(dags(connected=True))
def test_dfs(graph):
    assert topological_order(graph, "dfs").tolist() == take_in_turn(
        graph, lambda ready, _: ready[-1]
    )


@given(dags(connected=True))
def test_bfs(graph):
    degree = to_networkx(graph).out_degree
    expected = take_in_turn(graph, lambda ready, _: ready[0], lambda new: sorted(new, key=degree))
    assert topological_order(graph, "bfs").tolist() == expected


@given(dags(connected=True), st.integers(1, 6))
def test_gorder(graph, window):
    parents = to_networkx(graph).pred

    def score(v, order):
        return sum(
            len(set(parents[u]) & set(parents[v])) + (u in parents[v]) for u in order[-window:]
        )

    expected = take_in_turn(graph, lambda ready, order: max(ready, key=lambda v: score(v, order)))
    assert topological_order(graph, "gorder", window=window).tolist() == expected


@given(dags(connected=True))
def test_cuthill_mckee(graph):
    directed, order = to_networkx(graph), []
    for source in sorted(
        next(nx.topological_generations(directed)), key=lambda v: (directed.out_degree(v), v)
    ):
        wave = {source}
        while wave:
            order += sorted(
                wave, key=lambda v: (min(map(order.index, directed.pred[v]), default=0), v)
            )
            wave = {v for u in wave for v in made_ready(directed, order, u)}
    assert topological_order(graph, "cuthill-mckee").tolist() == order


@pytest.mark.parametrize("method", ["dfs", "bfs", "cuthill-mckee", "gorder"])
def test_metrics_equal_the_reference(shared, method):
    for row in reference("orders", method=method):
        graph = real_graph(row["graph"], "layout")
        ours = order_metrics(graph, topological_order(graph, method))
        assert all(ours[metric] == float(row[metric]) for metric in PAPER_ORDER_METRICS), row


@pytest.mark.slow
def test_multilevel_rec_is_as_strong_as_dagp_rec(shared):
    ratios = []
    for row in reference("orders", method="dagp-rec"):
        graph = real_graph(row["graph"], "layout")
        ratios.append(
            order_metrics(graph, topological_order(graph, "multilevel-rec"))["mla"]
            / float(row["mla"])
        )
    assert geometric_mean(ratios) <= 1.05
