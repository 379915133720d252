import graphlib
import io
import itertools
import os
import subprocess
import sys
from collections import deque

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import rustworkx

import dirspec
from dirspec import CycleError, InputError, InputWarning

from support.writers import random_network

KINDS = {
    "pairs": lambda g: list(g.edges),
    "set": lambda g: set(g.edges),
    "view": lambda g: g.edges,
    "predecessors": lambda g: {v: set(g.pred[v]) for v in g},
    "pred": lambda g: g.pred,
    "triples": lambda g: [(u, v, 1.5) for u, v in g.edges],
    "with attributes": lambda g: g.edges(data=True),
    "igraph": lambda g: igraph.Graph.TupleList(g.edges, directed=True),
    "polars": lambda g: pl.DataFrame(list(g.edges), ["source", "target"], orient="row"),
    "lazy plan": lambda g: pl.LazyFrame({"task": list(g), "needs": [[*g.pred[v]] for v in g]}),
    "table": nx.to_pandas_edgelist,
    "swapped table": lambda g: nx.to_pandas_edgelist(g).iloc[:, ::-1],
    "plan": lambda g: pd.DataFrame({"task": list(g), "depends_on": [[*g.pred[v]] for v in g]}),
    "labelled matrix": lambda g: nx.to_pandas_adjacency(g).iloc[::-1],
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3, 9))
def test_every_function_answers_in_the_callers_names(kind, seed):
    cyclic = random_network(seed)
    cyclic.remove_nodes_from(list(nx.isolates(cyclic)))
    dag = cyclic.copy()
    dag.remove_edges_from(dirspec.feedback_edges(KINDS[kind](cyclic)))
    dag.remove_nodes_from(list(nx.isolates(dag)))
    given = KINDS[kind](dag)
    weighted = kind in ("with attributes", "table", "swapped table", "pred")
    weight = [
        w if weighted else 1 + (kind == "triples") / 2
        for *_, w in dag.edges(data="weight", default=1)
    ]
    order, part = dirspec.topological_order(given, effort=0), dirspec.partition(given, effort=0)
    assert sorted(order) == sorted(part) == sorted(dag)
    lengths = [order.index(v) - order.index(u) for u, v in dag.edges]
    assert min(lengths) > 0
    assert dirspec.order_metrics(given, order)["mla"] == pytest.approx(np.dot(lengths, weight))
    cut = np.dot([part[u] < part[v] for u, v in dag.edges], weight)
    assert dirspec.partition_metrics(given, part)["cut"] == pytest.approx(cut)


def test_a_dict_reads_as_in_graphlib():
    needs = {"c": ["b"], "b": ("a",)}
    assert dirspec.topological_order(needs) == list(
        graphlib.TopologicalSorter(needs).static_order()
    )


def test_sets_give_the_same_order_in_every_process():
    program = "import dirspec; print(dirspec.topological_order({'z': set('abcdefg')}, 'dfs'))"
    runs = ({**os.environ, "PYTHONHASHSEED": seed} for seed in "12")
    assert len({subprocess.check_output([sys.executable, "-c", program], env=e) for e in runs}) == 1


@pytest.mark.parametrize("outer", [list, tuple, iter, deque, np.array])
@pytest.mark.parametrize("inner", [list, tuple, np.array])
@pytest.mark.parametrize("width", [2, 3])
def test_pairs_and_triples_are_edges_whatever_holds_them(outer, inner, width):
    def given():
        rows = (9, 1, 5), (1, 2, 1), (2, 3, 1), (3, 0, 2.5)
        return outer([inner(row[:width]) for row in rows])

    assert dirspec.topological_order(given()) == [9, 1, 2, 3, 0]
    mla = dirspec.order_metrics(given(), [9, 1, 2, 3, 0], weights=width == 3)["mla"]
    assert mla == {2: 4, 3: 9.5}[width]


@pytest.mark.parametrize("holder", [list, tuple, iter])
@pytest.mark.parametrize("rows", [[(0, 1, 5), (1, 2, 3), (2, 3, 1)], [(0, 1), (1, 2)]])
def test_tuples_are_edges_however_many_they_are(holder, rows):
    assert dirspec.topological_order(holder(rows)) == list(range(len(rows) + 1))


@pytest.mark.parametrize("holder", [list, np.array])
@pytest.mark.parametrize("rows", [[[0, 1, 5], [1, 2, 3], [2, 3, 1]], [[0, 1], [1, 2]]])
def test_a_square_that_could_be_edges_is_refused_with_both_readings(holder, rows):
    with pytest.raises(InputError, match=r"matrix.*edges.*csr_array.*tuple"):
        dirspec.topological_order(holder(rows))


@pytest.mark.parametrize("inner", [list, np.array])
@pytest.mark.parametrize("graph", [nx.cycle_graph(7), nx.petersen_graph(), nx.ladder_graph(4)])
def test_adjacency_lists_are_not_taken_for_edges(graph, inner):
    lists = [inner(list(graph[v])) for v in sorted(graph)]
    with pytest.raises(InputError, match=r"edges.*neighbours.*dict\(enumerate"):
        dirspec.partition(lists)
    part = dirspec.partition(dict(enumerate(lists)), effort=0)
    cut = dirspec.partition_metrics(dict(enumerate(lists)), part)["cut"]
    assert cut == 2 * nx.cut_size(graph, [v for v in graph if part[v]])


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_the_successors_of_networkx_are_not_taken_for_predecessors(kind):
    graph = kind([("a", "b", {"weight": 3}), ("b", "c", {})])
    assert dirspec.order_metrics(graph.pred, "abc")["mla"] == 4
    for view in graph.succ, graph.adj, nx.to_dict_of_dicts(graph):
        with pytest.raises(InputError, match="predecessors"):
            dirspec.topological_order(view)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_graphs_in_memory_take_columns_and_reverse(frame):
    table = frame({"day": [1, 2], "late": ["b", "c"], "early": ["a", "b"]})
    assert dirspec.topological_order(table, columns=["early", "late"]) == list("abc")
    assert dirspec.topological_order(table, columns=["early", "late"], reverse=True) == list("cba")
    assert dirspec.partition([("b", "a")], reverse=True) == {"a": 0, "b": 1}
    assert dirspec.feedback_edges([(0, 1, 1), (1, 0, 5)], reverse=True) == [(1, 0)]
    with pytest.raises(InputError, match="reverse=True"):
        dirspec.topological_order([("a", "b")], columns=[2, 1])


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"{v} {v + 1}\n" for v in range(1, 6)),
        "%%MatrixMarket matrix coordinate pattern general\n6 6 5\n1 2\n2 3\n3 4\n4 5\n5 6\n",
    ],
)
def test_a_number_that_could_mean_two_vertices_is_refused(text):
    graph = dirspec.read_graph(io.StringIO(text))
    for request in {"pins": {3: 1}}, {"groups": [[2, 3]]}:
        with pytest.raises(InputError, match="name as text"):
            dirspec.partition(graph, **request)
    assert dirspec.partition(graph, imbalance=0.5, pins={"2": 0, "3": 1}).tolist() == [
        0,
        0,
        1,
        1,
        1,
        1,
    ]


@pytest.mark.filterwarnings("error")
def test_two_tuples_are_edges_and_a_plain_array_is_a_matrix():
    assert dirspec.topological_order([(1, 0), (5, 1)]) == [5, 1, 0]
    assert dirspec.topological_order(np.eye(3, k=-1)).tolist() == [2, 1, 0]


@pytest.mark.parametrize("seed", range(10))
def test_each_parallel_edge_counts(seed):
    ends = np.random.default_rng(seed).integers(5, size=(25, 2)).tolist()
    pairs = [(u, v) for u, v in ends if u != v]
    least = min(
        sum(order.index(u) > order.index(v) for u, v in pairs)
        for order in itertools.permutations(range(5))
    )
    theirs = rustworkx.PyDiGraph()
    theirs.extend_from_edge_list(pairs)
    for given in nx.MultiDiGraph(pairs), igraph.Graph(pairs, directed=True), theirs:
        found, rest = dirspec.feedback_edges(given), nx.MultiDiGraph(pairs)
        rest.remove_edges_from(found)
        assert (len(found), found.proved, nx.is_directed_acyclic_graph(rest)) == (least, True, True)


def test_rustworkx_keeps_its_indices_and_gives_weights():
    given = rustworkx.PyDiGraph()
    given.extend_from_weighted_edge_list([(3, 2, 4.0), (2, 0, {"weight": 3}), (0, 1, None)])
    given.remove_node(1)
    assert dirspec.topological_order(given) == [3, 2, 0]
    assert dirspec.order_metrics(given, [3, 2, 0], weights=True)["mla"] == 7


def test_a_graph_with_names_takes_them_everywhere():
    graph = dirspec.read_graph(io.StringIO("a b\nc d\n"))
    for a, b, c, d in "abcd", range(4), ("a", 1, "c", 3):
        assert dirspec.order_metrics(graph, [a, c, b, d])["mla"] == 4
        assert dirspec.topological_order(graph, start=[c, d, a, b]).size == 4
        with pytest.raises(InputError, match="a -> b runs backwards"):
            dirspec.topological_order(graph, start=[c, d, b, a])
        part = dirspec.partition(graph, groups=[[a, c]], pins={b: 1})
        assert part.tolist() == [0, 1, 0, 1]
    with pytest.raises(InputError, match="no vertex 'e'"):
        dirspec.partition(graph, pins={"e": 0})
    with pytest.raises(InputError, match="sizes"):
        dirspec.partition(graph, sizes=3)


def test_weights_by_name():
    network = nx.DiGraph([("a", "b", {"bytes": 7})])
    for given in network, nx.to_pandas_edgelist(network):
        assert dirspec.order_metrics(given, ["a", "b"], weights="bytes")["mla"] == 7
        with pytest.raises(InputError, match=r"no weights.*'bytes'"):
            dirspec.topological_order(given, weights=True)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (nx.path_graph(3), "undirected"),
        ([[0, 1], [0]], "ragged"),
        (np.array([[0, np.nan], [0, 0]]), r"\(0, 1\) is NaN"),
        (np.array([[0, np.inf], [0, 0]]), "infinite"),
        (np.ma.masked_equal([[0, 1], [0, 0]], 0), "masked"),
        (np.eye(4, 3), "not square.*2-tuples"),
        (np.ones((3, 2)), "not square"),
        ([("a", "likes", "b")], "2-tuples"),
        ([("a", float("nan"))], "cannot be a vertex"),
        ({"b": "a"}, "list of its predecessors"),
        (nx.to_dict_of_dicts(nx.DiGraph([(1, 2)])), "successors"),
        (pd.DataFrame({"source": ["a", "b"], "target": ["b", None]}), "NaN"),
        (pd.DataFrame({"p": [*"xy"], "q": [*"ab"], "r": [*"bc"]}), "'p', 'q', 'r'"),
        (pd.DataFrame([[0, 1, 2], [3, 0, 1], [1, 2, 0]]), "matrix or a table"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(InputError, match=message):
        dirspec.topological_order(given)


def test_an_undirected_graph_can_still_be_split_or_given_a_triangle():
    ring = nx.cycle_graph(6)
    assert dirspec.partition_metrics(ring, dirspec.partition(ring))["cut"] == 2
    with pytest.warns(InputWarning):
        assert dirspec.topological_order(ring, dag="upper") == list(range(6))
    with pytest.raises(CycleError, match="undirected"):
        dirspec.topological_order(ring, dag="components")


def test_file_objects(write):
    path = write("g.txt", "ä b\n".encode("cp1252"))
    with path.open(encoding="cp1252") as text, path.open("rb") as data:
        for file in text, data, io.StringIO("ä b\n"):
            assert dirspec.read_graph(file, encoding="cp1252").names == ["ä", "b"]


def test_the_default_methods_need_neither_metis_nor_pandas(monkeypatch):
    for package in "pymetis", "pandas":
        monkeypatch.setitem(sys.modules, package, None)
    pairs = [(v, v * 7 % 200) for v in range(200)] + [(v, v + 1) for v in range(199)]
    for edges, penalty in (pairs, 4), ([(u, v) for u, v in pairs if u < v], None):
        assert len(set(dirspec.partition(edges, 3, penalty=penalty, effort=0.2).values())) == 3
    assert len(dirspec.topological_order(edges, effort=0)) == 200
    with pytest.raises(dirspec.DirspecError, match="pip install pymetis"):
        dirspec.partition(pairs, method="metis")
