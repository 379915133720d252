"""No dependency is lost in silence, in any format."""

import io
import json
import re

import networkx as nx
import pytest

from dirspec import InputError, InputWarning, read_graph, topological_order

from support import named_edges
from support.files import workbook
from support.writers import WRITERS


def read(text, **how):
    return read_graph(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **how)


@pytest.mark.filterwarnings("ignore::dirspec.InputWarning")
@pytest.mark.parametrize("mark", "#%")
@pytest.mark.parametrize("joint", [" ", ",", "\t", ";", " -> ", "->"])
@pytest.mark.parametrize("first", range(5))
def test_a_row_that_begins_with_a_marked_name_is_no_comment(mark, joint, first):
    pairs = [("in", "_1"), ("_1", "_2"), ("_2", "_3"), ("_3", "out"), ("_0", "_2")]
    pairs = [(u.replace("_", mark), v.replace("_", mark)) for u, v in pairs[first:] + pairs[:first]]
    text = f"{mark} steps\n{mark}draft\n" + "".join(f"{u}{joint}{v}\n" for u, v in pairs)
    assert named_edges(read(text)) == set(pairs)


@pytest.mark.parametrize(
    "text", ["9 1e+05\n100000 7\n", 'digraph { 9 -> "1.2E+06"; 1200000 -> 7 }']
)
def test_one_number_in_two_spellings(text):
    with pytest.raises(InputError, match="one number"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "digraph { subgraph cluster_g { a; b } c -> a [lhead=cluster_g] }",
        "digraph { subgraph cluster_g { a; b } cluster_g -> c }",
        "flowchart TB\n subgraph g\n a\n end\n g --> c\n",
        '<graphml><graph><node id="g"><graph><node id="a"/></graph></node>'
        '<edge source="g" target="c"/></graph></graphml>',
        '<gexf><graph><nodes><node id="g"/><node id="a" pid="g"/></nodes>'
        '<edges><edge source="c" target="g"/></edges></graph></gexf>',
        "graph [ node [ id 1 ] node [ id 2 gid 1 ] node [ id 3 ] edge [ source 1 target 3 ] ]",
        '[{"data": {"id": "g"}}, {"data": {"id": "a", "parent": "g"}}, {"data": {"id": "c"}}, '
        '{"data": {"source": "g", "target": "c"}}]',
    ],
)
@pytest.mark.filterwarnings("ignore::dirspec.InputWarning")
def test_an_edge_at_a_group_is_refused(text):
    with pytest.raises(InputError, match="link its members"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "digraph { edge [dir=both]; a -> b }",
        "flowchart TB\n a <--> b\n",
        '{"nodes": ["a", "b"], "edges": [{"from": "a", "to": "b", "arrows": "to, from"}]}',
    ],
)
def test_an_edge_with_two_arrowheads_runs_both_ways(text):
    assert named_edges(read(text)) == {("a", "b"), ("b", "a")}


def test_links_give_names_or_positions():
    def chart(names, **more):
        nodes, links = [{"name": name} for name in names], [{"source": 0, "target": 2}]
        return read(json.dumps({"directed": True, "nodes": nodes, "links": links, **more}))

    assert named_edges(chart([2, 1, 0], multigraph=False)) == {("0", "2")}
    assert named_edges(chart("xyz")) == {("x", "z")}
    assert named_edges(chart("xyx")) == {("0", "2")}
    with pytest.raises(InputError, match="names or positions"):
        chart([2, 1, 0])


@pytest.mark.parametrize(
    "writer", ["graphml", "gexf", "gml", "pajek", "edgelist", "node-link", "table"]
)
def test_a_loop_is_noted_in_every_format(writer):
    graph = nx.DiGraph([("a", "b"), ("b", "b"), ("b", "c")])
    WRITERS[writer][2](graph, file := io.BytesIO())
    with pytest.warns(InputWarning, match="depends on itself"):
        assert read(file.getvalue()).m == 2
    with pytest.warns(InputWarning, match="depends on itself"):
        assert topological_order(graph) == ["a", "b", "c"]


def test_gml_has_directions_on_edges_and_bare_ampersands():
    nodes = 'node [ id 0 label "R&notes;&copy=2" ] node [ id 1 label "a&amp;&#228;" ]'
    graph = read(f"graph [ {nodes} edge [ source 0 target 1 directed 1 ] ]")
    assert named_edges(graph) == {("R&notes;&copy=2", "a&ä")}


def test_a_workbook_has_thousands_in_text_cells_only_and_keeps_its_errors():
    rows = [
        ["source", "target", "weight"],
        ["a", "b", "1.200"],
        ["b", "c", "2,5"],
        ["c", "d", 1.234],
    ]
    assert read(workbook(rows)).weight.tolist() == [1200, 2.5, 1.234]
    with pytest.raises(InputError, match="#REF!"):
        read(workbook([["source", "target"], ["a", "b"], ["b", "#REF!"]]))


@pytest.mark.parametrize(("upper", "weights"), [("1 2 3", [3, 3, 5, 5]), ("1 2 4", None)])
def test_a_symmetric_matrix_that_stores_both_triangles(upper, weights):
    text = f"%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 3\n{upper}\n3 2 5\n"
    if weights:
        assert read(text, weights=True).weight.tolist() == weights
    else:
        with pytest.raises(InputError, match="declare it general"):
            read(text)


def test_a_title_above_a_pajek_file():
    assert named_edges(read("My steps\n\n*Vertices 2\n1 a\n2 b\n*Arcs\n1 2\n")) == {("a", "b")}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4 6\n2\n1 3\n2 4\n3\n", "write 3 for 6"),
        ("4 3\n1\n0 2\n1 3\n2\n", "count from 0"),
        ("4 4\n2 3\n3\n4\n\n", "one end only"),
    ],
)
def test_the_usual_slips_of_metis_are_named(write, text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read_graph(write("g.graph", text))


@pytest.mark.filterwarnings("ignore::dirspec.InputWarning")
@pytest.mark.parametrize("names", ["é ü", "«a» ½", "x€ y™", "ÀÉÎ ÕÜ", "a b"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_a_short_text_in_each_encoding(names, encoding):
    assert read(f"{names}\n".encode(encoding)).names == names.split()
