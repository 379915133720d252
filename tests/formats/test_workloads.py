"""Work and size: from tables, attributes and WfFormat."""

import gzip
import io
import json

import networkx as nx
import pytest

from dirspec import InputError, order_metrics, read_graph, topological_order

from support import named_edges, workload
from support.samples import OTHER_SAMPLES


def weights(graph):
    return dict(zip(graph.names, zip(graph.vertex_weight, graph.size, strict=True), strict=True))


def test_a_table_of_vertices_gives_the_order_the_weights_and_lone_vertices():
    table = "Tasks\nSize;Name;Work\n8589934593;b;0,5\n7;a;2\n0;alone;1\n8589934600;Total;3,5\n"
    with pytest.warns(UserWarning):
        graph = read_graph(io.StringIO("a b\n"), vertices=io.StringIO(table))
    assert [*weights(graph).items()] == [("b", (0.5, 2**33 + 1)), ("a", (2, 7)), ("alone", (1, 0))]
    assert named_edges(graph) == {("a", "b")}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("name,work\na,1\n", "vertex b of the graph has no row"),
        ("name,work\na,1\nb,1\na,2\n", "line 4.*twice"),
        ("name,size\na,1\nb,x\n", "line 3.*not a number"),
        ("name,size\na,1\nb,-1\n", "vertex b has the size -1"),
        ("a,1\nb,1\n", "expected a header"),
    ],
)
def test_tables_that_do_not_fit(table, message):
    with pytest.raises(InputError, match=message):
        read_graph(io.StringIO("a b\n"), vertices=io.StringIO(table))


def test_attributes_and_wfformat():
    network = nx.DiGraph([("a", "b")])
    nx.set_node_attributes(network, {"a": {"work": 2.5, "size": 9}, "b": {"work": 1, "size": 0}})
    nx.write_graphml(network, saved := io.BytesIO())
    dot = "digraph { a [work=2.5, size=9]; b [work=1, size=0]; a -> b }"
    timed = OTHER_SAMPLES["workflow.json"].replace(
        "2.5}", '2.5}, {"id": "b", "runtimeInSeconds": 1}'
    )
    for text in saved.getvalue().decode(), dot, timed:
        assert weights(read_graph(io.StringIO(text), weights=True)) == {"a": (2.5, 9), "b": (1, 0)}
    assert order_metrics(network, "ab", weights=True)["peak_memory"] == 9


def test_the_originals_equal_their_tables(shared):
    for path in sorted((shared / "workloads/originals").iterdir()):
        ours, table = read_graph(path), workload(path.name.partition(".")[0])
        assert named_edges(ours) == named_edges(table), path
        for name, (work, size) in weights(ours).items():
            assert (work, size) == pytest.approx(weights(table)[name], rel=1e-9), (path, name)


def peak_by_file(workflow, order):
    """Write each task's files, and then delete those whose readers have all run."""
    size = {file["id"]: file["sizeInBytes"] for file in workflow["files"]}
    tasks, disk, peak = {task["id"]: task for task in workflow["tasks"]}, set(), 0
    for name in order:
        disk |= set((task := tasks.pop(name))["outputFiles"])
        peak = max(peak, sum(size[file] for file in disk))
        disk -= set(task["inputFiles"]).difference(*(own["inputFiles"] for own in tasks.values()))
    return peak


def test_the_peak_of_a_recorded_workflow_is_that_of_its_files(shared):
    paths = sorted(shared.glob("workloads/originals/*.json.gz"))
    for path in paths:
        workflow = json.loads(gzip.decompress(path.read_bytes()))["workflow"]["specification"]
        graph = read_graph(path)
        for how in {"method": "given"}, {"objective": "peak_memory"}:
            order = topological_order(graph, **how)
            names = [graph.names[v] for v in order]
            assert order_metrics(graph, order)["peak_memory"] == peak_by_file(workflow, names)
    assert len(paths) == 3


def test_files_of_the_older_wfformat_are_values_too():
    def task(name, parents, **files):
        listed = [
            {"link": link, "name": file, "sizeInBytes": size}
            for link, own in files.items()
            for file, size in own.items()
        ]
        return {"name": name, "parents": parents, "runtime": 1, "files": listed}

    tasks = [
        task("a", [], input={"raw": 1000}, output={"log": 1, "big": 50}),
        task("b", ["a"], input={"big": 50}, output={"small": 5}),
        task("c", ["a", "b"], input={"small": 5}, output={"last": 70}),
    ]
    graph = read_graph(io.StringIO(json.dumps({"workflow": {"tasks": tasks}})))
    assert order_metrics(graph, [0, 1, 2])["peak_memory"] == 1 + 5 + 70
