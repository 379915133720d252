"""An input is read by what it is, and not by where its members stand."""

import io
import re
import shutil
import subprocess
import zipfile
from collections import namedtuple

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array

import dirspec
from dirspec import InputError, read_graph
from dirspec.cli.main import main

from support import named_edges

pytestmark = pytest.mark.filterwarnings("ignore::dirspec.InputWarning")
TWO_TRIANGLES = "6 7\n2 3\n1 3\n1 2 4\n3 5 6\n4 6\n4 5\n"


@pytest.mark.parametrize(
    "view",
    [
        lambda graph: graph.edges,
        lambda graph: graph.in_edges,
        lambda graph: graph.edges(),
        lambda graph: graph.edges(["a", "b"], keys=True),
        lambda graph: graph.edges(keys=True, data=True),
        lambda graph: graph.edges(data="weight"),
    ],
)
def test_each_edge_of_a_multigraph_counts_once(view):
    graph = nx.MultiDiGraph([("a", "b"), ("a", "b"), ("b", "c"), ("a", "c")])
    assert dirspec.order_metrics(view(graph), list("abc"))["mla"] == 5
    with pytest.raises(InputError, match="multigraph's keys"):
        dirspec.topological_order(list(graph.edges))


def test_a_view_of_neighbours_is_read_only_as_a_graphs_predecessors():
    graph = nx.path_graph("abcd", nx.DiGraph)
    part = graph.subgraph("abc")
    assert dirspec.topological_order(part.pred) == list("abc")
    views = graph.succ, graph.adj, part.succ, graph.subgraph("abc").succ, graph.copy().adj
    for view in views:
        with pytest.raises(InputError, match="may hold successors"):
            dirspec.topological_order(view)


@pytest.mark.parametrize(
    "rows",
    [
        pd.DataFrame.itertuples,
        pd.DataFrame.to_records,
        lambda frame: frame.itertuples(index=False),
        lambda frame: list(frame.to_records()),
    ],
)
@pytest.mark.parametrize("columns", [["source", "target"], ["target", "weight", "source"]])
def test_named_fields_go_by_their_names(rows, columns):
    frame = pd.DataFrame({"source": [10, 20, 30], "target": [20, 30, 40], "weight": [5, 6, 7]})
    assert dirspec.topological_order(rows(frame[columns])) == [10, 20, 30, 40]
    length = dirspec.order_metrics(rows(frame[columns]), [10, 20, 30, 40])["mla"]
    assert length == (18 if "weight" in columns else 3)


def test_fields_that_are_no_ends():
    edge = namedtuple("Edge", "src dst year")
    with pytest.warns(dirspec.InputWarning, match="'year' is no weight"):
        assert dirspec.order_metrics([edge("a", "b", 1999)], list("ab"))["mla"] == 1
    frame = pd.DataFrame({"task": ["a", "b"], "depends on": ["b", ""]})
    with pytest.raises(InputError, match="lost its header"):
        dirspec.topological_order(frame.itertuples())


def _order_of_csv(frame):
    graph = read_graph(io.StringIO(frame.to_csv()))
    return [graph.names[v] for v in dirspec.topological_order(graph)]


@pytest.mark.parametrize("order", [dirspec.topological_order, _order_of_csv])
@pytest.mark.parametrize("index", [[0, 1, 2, 3], [3, 1, 4, 2], [10, 20, 30, 40], list("wxyz")])
def test_dependencies_are_labels_of_the_index(order, index):
    needs = [[index[2]], [index[3]], [], [index[0]]]
    frame = pd.DataFrame({"task": list("bdac"), "depends_on": needs}, index=index)
    assert order(frame) == list("abcd")


@pytest.mark.parametrize("order", [dirspec.topological_order, _order_of_csv])
def test_numbers_that_fit_both_the_index_and_the_rows_are_refused(order):
    frame = pd.DataFrame({"task": list("xabc"), "depends_on": [[], [], [1], [2]]})
    with pytest.raises(InputError, match="labels of the index or the rows' numbers"):
        order(frame)
    found = dirspec.topological_order(frame.rename_axis("ID"))
    assert [task for task in found if task != "x"] == list("abc")


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(-1, 1)), min_size=1))
def test_a_sparse_matrix_is_its_dense_one(entries):
    rows, columns, values = zip(*entries, strict=True)
    matrix = coo_array((values, (rows, columns)), shape=(5, 5))
    parts = [0, 1, 0, 1, 1]
    dense = dirspec.partition_metrics(matrix.toarray(), parts)
    assert dirspec.partition_metrics(matrix, parts) == dense
    assert matrix.data.tolist() == list(values)


@pytest.mark.skipif(not shutil.which("cmake"), reason="CMake is not installed")
@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("file", ["g.dot", "g.dot.app", "g.dot.core.dependers"])
def test_cmakes_libraries_come_before_their_program(write, tmp_path, file, reverse):
    write("a.c", "int main(void) { return 0; }")
    targets = "add_library(core a.c)\nadd_library(net a.c)\nadd_executable(app a.c)\n"
    links = "target_link_libraries(net core)\ntarget_link_libraries(app PRIVATE net)\n"
    write("CMakeLists.txt", f"cmake_minimum_required(VERSION 3.16)\nproject(p C)\n{targets}{links}")
    command = ["cmake", "--graphviz=g.dot", "."]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    graph = read_graph(tmp_path / file, labels=True, reverse=reverse)
    assert named_edges(graph) == {("core", "net"), ("net", "app")}


@pytest.mark.parametrize("text", ["digraph { a -> b }", "flowchart LR\n a --> b\n"])
def test_a_drawing_says_what_comes_first(text):
    assert read_graph(io.StringIO(text)).reading.endswith("a comes before b.")
    assert read_graph(io.StringIO(text), reverse=True).reading.endswith("b comes before a.")


@given(st.integers(0, 1000))
def test_an_undirected_edge_counts_once_in_a_cut(seed):
    rng = np.random.default_rng(seed)
    graph = nx.gnm_random_graph(9, 15, seed)
    nx.set_edge_attributes(graph, {edge: int(rng.integers(1, 9)) for edge in graph.edges}, "weight")
    parts = dict(enumerate(rng.permutation(9) % 2))
    cut = nx.cut_size(graph, [v for v in graph if parts[v]], weight="weight")
    metrics = dirspec.partition_metrics(graph, parts)
    assert (metrics["cut"], metrics["backward"]) == (cut, 0)
    assert metrics["rce"] == pytest.approx(cut / graph.size("weight"))


def test_the_advice_on_an_undirected_graph_works(write, capsys):
    path = str(write("mesh.graph", TWO_TRIANGLES))
    assert main(["order", path]) == 2
    assert "--dag feedback" in capsys.readouterr().err
    assert main(["order", path, "--dag", "feedback"]) == 0
    found = capsys.readouterr().out.split()
    assert sorted(map(sorted, [found[:3], found[3:]])) == [list("123"), list("456")]


def _workbook(rows, change):
    openpyxl = pytest.importorskip("openpyxl")
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(plain := io.BytesIO())
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(changed := io.BytesIO(), "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            new.writestr(name, change(text) if "worksheets/sheet" in name else text)
    return io.BytesIO(changed.getvalue())


SPELLINGS = {
    "plain": lambda xml: xml,
    "prefixed": lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    "type first": lambda xml: re.sub(r'<c (r="\w+") (t="\w+")', r"<c \2 \1", xml),
    "zero for a formula": lambda xml: re.sub(r"</f><v ?(/>|></v>)", "</f><v>0</v>", xml),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("cell", ["#REF!", "#N/A", "=A3"])
def test_a_broken_formula_is_refused_where_it_would_count(spelling, cell):
    top = [("task", "depends on", "remark"), ("a", None, None), ("b", "a", None)]
    for row in ("c", cell, "x"), (cell, "b", "x"):
        with pytest.raises(InputError, match=r"line 4: .* is a formula that failed"):
            read_graph(_workbook([*top, row], SPELLINGS[spelling]))
    graph = read_graph(_workbook([*top, ("c", "b", cell)], SPELLINGS[spelling]))
    assert named_edges(graph) == {("a", "b"), ("b", "c")}


def test_a_formulas_error_in_a_csv_file_is_refused():
    with pytest.raises(InputError, match="line 3: 'a;#REF!' is a formula that failed"):
        read_graph(io.StringIO("task,depends on\na,\nb,a;#REF!\n"))


def test_a_dimacs_file_may_name_its_graph():
    graph = read_graph(io.StringIO("p adder.p 3 2\na 1 2 210 7\na 2 3 15 20\n"))
    assert graph.weight.tolist() == [210, 15]


def test_text_may_begin_like_bzip2():
    assert named_edges(read_graph(io.BytesIO(b"BZh9 a\na b\n"))) == {("BZh9", "a"), ("a", "b")}
