"""A file is read as the graph that it holds, or is refused: never as another graph."""

import csv
import io
import json
import warnings

import networkx as nx
import numpy as np
import pytest

from dirspec import InputError, read_graph

from support import edges, named_edges
from support.writers import WRITERS, random_network

pytestmark = pytest.mark.filterwarnings("ignore::dirspec.InputWarning")
PIPELINE = {("fetch", "clean"), ("clean", "fit"), ("clean", "report"), ("fit", "report")}


def resaved(data, how):
    """As people pass a text file on; a binary one stays as it is."""
    if how % 3 == 0 or b"\0" in data or data.startswith(b"<?xml"):
        return data
    return data.decode().replace("\n", "\r\n").encode(["utf-8-sig", "utf-16"][how % 3 - 1])


@pytest.mark.parametrize("writer", WRITERS)
def test_what_the_libraries_write_comes_back_or_is_refused(write, writer):
    suffix, first, save, least = WRITERS[writer]
    outcomes = []
    for seed in range(60):
        network = random_network(seed)
        names = {v: str(v) if first is None else str(i + first) for i, v in enumerate(network)}
        if writer == "table, only index" and len(network.edges) < 3:
            continue  # too few rows to tell an index from the sources
        save(network, stream := io.BytesIO())
        wrong = ["csv", "txt", "adjlist", "graph", "json", "net"][seed % 6]
        name = ["g." + suffix, "g." + wrong, "g"][seed // 6 % 3]
        try:
            graph = read_graph(write(name, resaved(stream.getvalue(), seed // 18)))
        except InputError:
            outcomes.append(False)
            continue
        assert named_edges(graph) == {(names[u], names[v]) for u, v in network.edges()}, seed
        assert set(map(str, graph.names)) <= set(names.values()), seed
        outcomes.append(True)
    assert np.mean(outcomes) >= least


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("title", ["", "Dependencies\n", "Exported in May\n\n"])
@pytest.mark.parametrize("index", [False, True])
def test_tables_and_matrices_under_titles_with_any_separator(write, separator, title, index):
    for seed in range(12, 24):
        network = random_network(seed)
        table = nx.to_pandas_edgelist(network).to_csv(sep=separator, index=index)
        matrix = nx.to_pandas_adjacency(network).to_csv(sep=separator)
        for text in table, matrix:
            try:
                graph = read_graph(write("g.csv", title + text))
            except InputError:
                assert len(network) < 5
            else:
                assert named_edges(graph) == {(str(u), str(v)) for u, v in network.edges()}


@pytest.mark.parametrize(
    "text",
    [
        "ID,Task Name,Needs\nfetch,A,\nclean,B,fetch\nfit,C,clean\nreport,D,clean;fit\n",
        "job,requires\nfetch,-\nclean,fetch\nfit,clean\nreport,clean fit\n",
        "task,successors\nfetch,clean\nclean,\"['fit', 'report']\"\nfit,report\nreport,[]\n",
        "# task depends_on\nclean fetch\nfit clean\nreport clean\nreport fit\n",
        '"from" "to"\n"1" "fetch" "clean"\n"2" "clean" "fit"\n'
        '"3" "clean" "report"\n"4" "fit" "report"\n',
        'model,depends_on\nclean,{fetch}\nfit,"{""clean"",NULL}"\nreport,"c(\'clean\', \'fit\')"\n',
        "#,Task Name,Predecessors\n10,fetch,\n20,clean,10\n30,fit,20\n40,report,20;30\n",
        "parent,child\n\\N,fetch\nfetch,clean\nclean,fit\nclean,report\nfit,report\nreport,\\N\n",
        'source,target\nfetch,[clean]\nclean,"[fit, report]"\nfit,[report]\n',
        "Activity ID,Predecessor Details\nfetch,\nclean,fetch: FS\nfit,clean: SS 2\n"
        'report,"clean, fit"\n',
        "graph LR; fetch --> clean -- then --> fit & report; fit ==>|last| report\n",
        '%%{init: {}}%%\nflowchart TB\n subgraph " "\n fetch([a (b)]):::big\n end\n %% x\n'
        ' fetch-->clean["]"]\n clean e1@-.-> fit{{c}} --o report@{ shape: rect }\n'
        " clean -. x .-> report\n e1@{ animate: true }\n classDef big fill:#f00;\n",
        '<html><pre class="mermaid">\n%%{\n init: {}\n}%%\nflowchart TB\n fetch(( ))\n'
        " fetch --> clean --> fit --> report\n clean --> report\n</pre></html>",
        '{"clean": ["fetch"], "fit": ["clean"], "report": ["clean", "fit"]}',
        '{"fetch": {}, "clean": {"needs": ["fetch"]}, "fit": {"needs": "clean"},'
        ' "report": {"needs": ["clean", "fit"]}}',
        json.dumps(sorted(PIPELINE)),
        json.dumps({"edges": [{"to": v, "from": u} for u, v in sorted(PIPELINE)]}),
        json.dumps(
            {
                "nodes": [{"id": v} for v in ("fetch", "clean", "fit", "report")],
                "edges": [{"from": u, "to": v, "arrows": "to"} for u, v in sorted(PIPELINE)],
            }
        ),
        *(
            nx.to_pandas_edgelist(nx.DiGraph(sorted(PIPELINE))).to_json(**how)
            for how in ({}, {"orient": "records"}, {"orient": "records", "lines": True})
        ),
        "fetch->clean->fit\nreport <- clean; fit → report\n",
        "fetch -> clean [color=red]\nclean -> {fit report}\nfit -> report\n",
        "fetch,clean,runs\nclean,fit,feeds\nclean,report,feeds\nfit,report,feeds\n",
        '*Vertices 4\n1 fetch\n2 clean\n3 fit\n4 "report"\n*Arcslist\n1 2\n2 3 4\n3 4\n',
        '{"nodes": [{"name": "fetch"}, {"name": "clean"}, {"name": "fit"}, {"name": "report"}],'
        ' "links": '
        + json.dumps([{"source": u, "target": v} for u, v in [(0, 1), (1, 2), (1, 3), (2, 3)]])
        + "}",
    ],
)
def test_layouts_of_one_pipeline(write, text):
    graph = read_graph(write("g", text))
    assert (named_edges(graph), graph.n) == (PIPELINE, 4)


@pytest.mark.parametrize(
    "text",
    [
        " source | target\n--------+--------\n a b    | c, d\n        | e\n(2 rows)\n\n",
        "+--------+--------+\n| source | target |\n+--------+--------+\n| a b    | c, d   |\n"
        "| NULL   | e      |\n+--------+--------+\n2 rows in set (0.00 sec)\n",
        "source   target\n-------- ------\na b      c, d\nNULL     e\n\n(2 rows affected)\n",
        "source  target\n------  ------\na b     c, d\n        e\n",
        "┌─────────┬─────────┐\n│ source  │ target  │\n│ varchar │ varchar │\n"
        "├─────────┼─────────┤\n│ a b     │ c, d    │\n│ NULL    │ e       │\n"
        "└─────────┴─────────┘\n",
    ],
)
@pytest.mark.filterwarnings("error")
def test_tables_as_sql_consoles_draw_them(text):
    graph = read_graph(io.StringIO(text))
    assert (named_edges(graph), set(graph.names)) == ({("a b", "c, d")}, {"a b", "c, d", "e"})


@pytest.mark.parametrize("name", ["NA", "NULL", "None", "nan", "-"])
@pytest.mark.parametrize("text", ["source,target\na,{0}\n{0},b\n", "task,needs\n{0},a\nb,{0}\n"])
@pytest.mark.filterwarnings("error")
def test_a_marker_that_is_used_as_a_task_stays_a_name(text, name):
    assert named_edges(read_graph(io.StringIO(text.format(name)))) == {("a", name), (name, "b")}


@pytest.mark.parametrize("name", "xo")
def test_a_mermaid_node_at_the_start_of_a_line_is_no_arrowhead(name):
    graph = read_graph(io.StringIO(f"graph TD\n a --> b\n {name}-->c\n c\n --> d\n"))
    assert named_edges(graph) == {("a", "b"), (name, "c"), ("c", "d")}


def test_a_column_with_gaps_from_pandas_names_the_same_vertices():
    graph = read_graph(io.StringIO("parent,child\n,1\n1.0,2\n2.0,3\n"))
    assert (named_edges(graph), graph.n) == ({("1", "2"), ("2", "3")}, 3)


def test_a_two_mode_matrix_of_pajek_runs_from_its_rows_to_its_columns():
    graph = read_graph(io.StringIO("*Vertices 5 2\n*Matrix\n1 0 1\n0 1 0\n"))
    assert named_edges(graph) == {("1", "3"), ("1", "5"), ("2", "4")}


def test_a_project_plan_refers_to_its_numbers(write):
    text = 'ID,Name,Duration,Predecessors\n1,Dig,3,\n2,Pour,2,1FS+2 days\n3,Build,9,"1,2SS"\n'
    graph = read_graph(write("plan.csv", text), weights="Duration")
    assert named_edges(graph) == {("1", "2"), ("1", "3"), ("2", "3")}
    assert graph.vertex_weight.tolist() == [3, 2, 9]


def test_labels_name_vertices_and_never_merge_them():
    text = 'digraph { 1 [label=cc]; 2 [label=cc]; 3 [label="\\N.o"]; 1 -> 3 -> 2 }'
    graph = read_graph(io.StringIO(text), labels=True, reverse=True)
    assert named_edges(graph) == {("3.o", "cc [1]"), ("cc [2]", "3.o")}


@pytest.mark.parametrize("folder", ["lookalikes", "exports", "reported", "slips"])
def test_the_reference_files(shared, folder):
    listing = (shared / folder / "expected.tsv").read_text().splitlines()
    for row in csv.DictReader(listing, delimiter="\t"):
        if row["file"] == "dot_decoration.dot":  # the table has CMake's arrows as they are drawn
            links = (edge.split(">") for edge in row["graph"].split())
            row["graph"] = " ".join(f"{library}>{target}" for target, library in links)
        path, options = shared / folder / row["file"], json.loads(row["options"] or "{}")
        with warnings.catch_warnings(record=True, action="always") as notes:
            try:
                graph = read_graph(path, **options)
            except InputError as error:
                assert row["must"] in ("either", "flag", "refuse"), (row, error)
                continue
        assert row["must"] != "refuse", row
        strictly = (
            row["must"] != "flag" or folder == "slips"
        )  # there, a note excuses no wrong graph
        assert bool(notes) == (row["must"] == "note") or row["must"] in ("either", "flag"), row
        assert notes or strictly, row
        names, weighted = list(map(str, graph.names)), "weights" in options and ":" in row["graph"]
        found = {f"{names[u]}>{names[v]}" + f":{w:g}" * weighted for u, v, w in edges(graph)}
        found |= {names[v] for v in set(range(graph.n)) - {*graph.tail, *graph.head}}
        assert not strictly or found == set(row["graph"].split()), row


@pytest.mark.parametrize("header", [",A B,1C,D", ",a.b,X1c,d", ",d,1c,a b"])
def test_a_matrix_whose_header_was_respelt(header):
    rows = ["a b,0,1,2", "1c,0,0,1", "d,0,0,0"]
    if header.startswith(",d"):
        rows = ["a b,2,1,0", "1c,1,0,0", "d,0,0,0"]
    graph = read_graph(io.StringIO("\n".join([header, *rows])))
    assert named_edges(graph) == {("a b", "1c"), ("a b", "d"), ("1c", "d")}


@pytest.mark.parametrize("text", ["task,needs\nb,a\n", "digraph { a -> b }\n", "a b\n"])
def test_a_fence_from_markdown_is_no_part_of_the_graph(text):
    graph = read_graph(io.StringIO(f"```text\n{text}```\n"))
    assert (graph.n, named_edges(graph)) == (2, {("a", "b")})


def test_names_past_64_bits_stay_apart():
    text = "".join(f"{2**70 + v} {2**70 + v + 1}\n" for v in range(50))
    assert [*read_graph(io.StringIO(text)).names] == [str(2**70 + v) for v in range(51)]
