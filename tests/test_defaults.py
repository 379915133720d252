"""The first call that a user types gives the answer that they meant."""

import io
import json
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

from dirspec import (
    CycleError,
    Graph,
    InputError,
    InputWarning,
    Value,
    feedback_edges,
    order_metrics,
    partition,
    partition_metrics,
    read_graph,
    topological_order,
)

from support import named_edges, random_dag, reference, workload

TRIPLES = [("a", "b", 1), ("a", "c", 1000), ("b", "d", 1000), ("c", "d", 1)]


def network(triples):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(triples)
    return graph


def saved(save):
    def read(triples, **how):
        save(network(triples), file := io.BytesIO())
        return read_graph(io.BytesIO(file.getvalue()), **how)

    return read


def text(template, line):
    def read(triples, **how):
        lines = "".join(line.format(*triple) for triple in triples)
        return read_graph(io.StringIO(template % lines), **how)

    return read


HELD = []  # a view tells its direction only while its graph lives


def predecessors(triples):
    HELD.append(network(triples))
    return HELD[-1].pred


IN_MEMORY = {
    "triples": list,
    "networkx": network,
    "pred": predecessors,
    "igraph": lambda triples: igraph.Graph.TupleList(triples, directed=True, weights=True),
    "pandas": lambda triples: pd.DataFrame(triples, columns=["source", "target", "weight"]),
    "polars": lambda triples: pl.DataFrame(triples, ["from", "to", "Weight"], orient="row"),
}
FILES = {
    "csv": text("source,target,weight\n%s", "{},{},{}\n"),
    "dot": text("digraph { %s }", "{} -> {} [weight={}]\n"),
    "graphml": saved(nx.write_graphml),
    "gexf": saved(nx.write_gexf),
    "gml": saved(nx.write_gml),
    "pajek": saved(nx.write_pajek),
    "edgelist": saved(nx.write_edgelist),
    "json": saved(lambda g, file: file.write(json.dumps(nx.node_link_data(g)).encode())),
}


@pytest.mark.parametrize("make", (IN_MEMORY | FILES).values(), ids=IN_MEMORY | FILES)
def test_what_the_input_calls_a_weight_counts(make):
    graph = make(TRIPLES)
    assert partition_metrics(graph, partition(graph))["cut"] == 2
    assert order_metrics(graph, list("acbd"))["mla"] == 2004
    assert order_metrics(graph, list("acbd"), weights=False)["mla"] == 6
    removed = feedback_edges(make([("a", "b", 9), ("b", "c", 2), ("c", "a", 7)]))
    assert (len(removed), removed.proved, removed.bound) == (1, True, 2)


@pytest.mark.parametrize("make", (IN_MEMORY | FILES).values(), ids=IN_MEMORY | FILES)
def test_a_weight_that_cannot_be_used_is_refused_with_the_way_out(make):
    triples = [("a", "b", -1), ("b", "c", 2)]
    with pytest.raises(InputError, match=r"a -> b.*weights=False"):
        topological_order(make(triples))
    given = make(triples, weights=False) if make in FILES.values() else make(triples)
    assert order_metrics(given, list("abc"), weights=False)["mla"] == 2


@pytest.mark.parametrize(
    ("content", "total"),
    [
        ("3 2 001\n2 7\n1 7 3 8\n2 8\n", 30),
        ("p sp 3 2\na 1 2 7\na 2 3 8\n", 15),
        ("1 2 2\n0 7\n0 1\n1 1\n0 0\n0 1\n", 7),
        ("a b 7\nb c 8\n", 2),
        ("source,target,cost\na,b,7\nb,c,8\n", 2),
        ("source,target\na,b\na,b\n", 1),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 -7\n", 1),
    ],
)
def test_a_formats_own_weights_count_and_values_without_that_name_do_not(content, total):
    assert read_graph(io.StringIO(content)).weight.sum() == total
    assert not read_graph(io.StringIO(content), weights=False).weighted


@pytest.mark.parametrize(
    "content",
    [
        "digraph { a [work=50]; b [work=50]; c [work=1]; d [work=1]; a -> b -> c -> d }",
        "digraph { a [weight=50]; b [weight=50]; a -> b -> c -> d }",
        "task,depends_on,work\na,,50\nb,a,50\nc,b,1\nd,c,1\n",
    ],
)
def test_the_work_of_vertices_counts(content):
    graph = read_graph(io.StringIO(content))
    assert np.bincount(partition(graph, capacity=60), [50, 50, 1, 1]).max() <= 52
    with pytest.raises(InputError, match="weights=False"):
        read_graph(io.StringIO(content.replace("50", "slow")))


@pytest.mark.parametrize("weights", [[1, 2], np.ones(2), {"a": 1}, 2.5])
def test_numbers_are_refused_as_the_option_weights(weights):
    with pytest.raises(InputError, match="triples"):
        topological_order([("a", "b"), ("b", "c")], weights=weights)


def test_a_graph_without_weights_refuses_to_use_them():
    with pytest.raises(InputError, match="to read_graph"):
        partition(read_graph(io.StringIO("a b 7\nb c 8\n")), weights=True)


@pytest.mark.parametrize("seed", range(5))
def test_parts_can_run_in_turn_unless_the_caller_says_otherwise(seed):
    dag = random_dag(seed, 12, connected=True)
    graph = Graph.from_edges(12, [*dag.tail, dag.head[seed]], [*dag.head, dag.tail[seed]])
    with pytest.raises(CycleError, match=r"--dag feedback.*refined-dir"):
        partition(graph)
    for request in {"penalty": 2}, {"method": "refined-dir"}, {"dag": "components"}:
        assert set(partition(graph, effort=0, **request)) == {0, 1}
    for path, cut in (nx.path_graph(6), 1), (nx.to_scipy_sparse_array(nx.path_graph(6)), 2):
        assert partition_metrics(path, partition(path, effort=0))["cut"] == cut


BEFORE = """prerequisite_job_id is_blocked_by waits_for depends_on_table WaitingOn ISBLOCKEDBY
    must-run-after required_job_id dependent_on upstream_job_name successor_of precededBy""".split()  # noqa: SIM905
AFTER = """is_required_by prerequisite_of followed_by blocked_job_id depended_on_by runs_before
    dependent_job_id reverse_dependencies""".split()  # noqa: SIM905
TABLES = {
    "csv": lambda frame: read_graph(io.StringIO(frame.to_csv(index=False))),
    "records": lambda frame: read_graph(io.StringIO(frame.to_json(orient="records"))),
    "columns": lambda frame: read_graph(io.StringIO(json.dumps(frame.to_dict("list")))),
    "frame": lambda frame: frame,
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", TABLES)
@pytest.mark.parametrize("ids", [[11, 12, 13, 14], ["w", "x", "y", "z"]])
def test_a_header_that_speaks_of_dependence_is_read_in_its_direction(form, ids):
    for header in BEFORE + AFTER:
        own, other = (ids[1:], ids[:-1]) if header in BEFORE else (ids[:-1], ids[1:])
        frame = pd.DataFrame({"job_id": own, header: other})
        for table in map(TABLES[form], [frame, frame.iloc[:, ::-1]]):
            order = topological_order(table, "dfs")
            names = [table.names[v] for v in order] if isinstance(table, Graph) else order
            assert [*map(str, names)] == [*map(str, ids)], header


@pytest.mark.parametrize("form", TABLES)
@pytest.mark.parametrize("header", ["blocking_job_id", "after", "dependance"])
def test_a_header_of_dependence_without_a_direction_is_refused(form, header):
    with pytest.raises(InputError, match="--columns"):
        topological_order(TABLES[form](pd.DataFrame({"job": ["b", "c"], header: ["a", "b"]})))


def test_a_task_whose_name_speaks_of_dependence_is_no_header():
    graph = read_graph(io.StringIO("start,wait_for_db\nwait_for_db,migrate\n"))
    assert named_edges(graph) == {("start", "wait_for_db"), ("wait_for_db", "migrate")}
    with pytest.raises(InputError, match=r"--columns.*--format edgelist"):
        read_graph(io.StringIO("start,wait_for_db\na,b\n"))
    graph = read_graph(io.StringIO("task,needs,also_waits_for\na,,\nb,a,\nc,,b\n"))
    assert named_edges(graph) == {("a", "b"), ("b", "c")}


def test_an_order_lowers_the_memory_where_sizes_say_what_takes_it(write):
    for seed in range(4):
        dag = random_dag(seed, 9, connected=True)
        sizes = 10 ** np.random.default_rng(seed).integers(4, size=9)
        nodes = "".join(f"{v} [size={size}]\n" for v, size in enumerate(sizes))
        links = "".join(f"{u} -> {v}\n" for u, v in zip(dag.tail, dag.head, strict=True))
        drawing = write("g.dot", f"digraph {{ {nodes}{links} }}")
        table = write("v.csv", "name,size\n" + "".join(f"{v},{s}\n" for v, s in enumerate(sizes)))
        values = [Value(v, sizes[v], dag.head[dag.tail == v]) for v in range(9)]
        for graph, objective in [
            (read_graph(drawing), "mla"),
            (read_graph(drawing, vertices=table), "peak_memory"),
            (Graph.from_edges(9, [], [], values=values), "peak_memory"),
        ]:
            orders = nx.all_topological_sorts(nx.DiGraph(zip(dag.tail, dag.head, strict=True)))
            least = min(order_metrics(graph, order)[objective] for order in orders)
            assert order_metrics(graph, topological_order(graph))[objective] == least


@pytest.mark.parametrize("method", [None, "refined-dir", "exact-acyc"])
def test_without_an_imbalance_the_most_even_parts_come_with_their_imbalance(method):
    chain = Graph.from_edges(4, [0, 1, 2], [1, 2, 3], vertex_weights=[9, 1, 1, 1])
    with pytest.warns(InputWarning, match="50.0% over its share"):
        assert partition(chain, method=method).tolist() == [0, 1, 1, 1]
    with pytest.raises(InputError, match="least imbalance found"):
        partition(chain, method=method, imbalance=0.03)


@pytest.mark.slow
def test_the_defaults_on_real_workloads(shared):
    for row in reference("memory"):
        graph = workload(row["graph"])
        if row["graph"].startswith("srasearch"):
            assert order_metrics(graph, topological_order(graph))["peak_memory"] <= float(
                row["given"]
            )
        for parts in (4, 16) if graph.n < 400 else ():
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                part = partition(graph, parts, effort=0.2)
            assert (len(set(part)), partition_metrics(graph, part)["backward"]) == (parts, 0)
