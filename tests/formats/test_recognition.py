"""A file is read as the graph that it holds, or is refused: never as another graph."""

import csv
import io
import json
import pickle
import warnings

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from dirspec import InputError, InputWarning, read_graph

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


@pytest.mark.parametrize(
    ("layout", "values"),
    [
        ("(3E11.4)", " 0.1500E 01-0.2500E 01-0.3500E-01"),
        ("(3D10.4)", "0.1500D 01-.2500D 010.3500D-01"),
        ("(1P,3ES9.2)", " 1.50E+00-2.50E+00 3.50E-02"),
        ("(3E25.16)", " 1.5000E+00-2.5000E+00-3.5000E-02"),
    ],
)
def test_fields_of_fortran(layout, values):
    text = f"T\n3 1 1 1\nRUA 3 3 3 0\n(4I1)(3I1){layout}\n1124\n112\n{values}\n"
    assert named_edges(read_graph(io.StringIO(text))) == {("1", "2"), ("1", "3"), ("2", "3")}
    with pytest.raises(InputError, match=r"1 -> 3 has the weight -2\.5;"):
        read_graph(io.StringIO(text), weights=True)


@pytest.mark.parametrize("matrix", [np.eye(3, k=1), scipy.sparse.eye(3, k=1, format="csc")])
def test_version_4_of_matlab_is_refused_by_its_name(matrix):
    scipy.io.savemat(file := io.BytesIO(), {"A": matrix}, format="4")
    with pytest.raises(InputError, match="version 4"):
        read_graph(io.BytesIO(file.getvalue()))


def test_a_project_plan_refers_to_its_numbers(write):
    text = 'ID,Name,Duration,Predecessors\n1,Dig,3,\n2,Pour,2,1FS+2 days\n3,Build,9,"1,2SS"\n'
    graph = read_graph(write("plan.csv", text), weights="Duration")
    assert named_edges(graph) == {("1", "2"), ("1", "3"), ("2", "3")}
    assert graph.vertex_weight.tolist() == [3, 2, 9]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 1 2\n3 0 1\n1 2 0\n", "--format matrix.*--format edgelist"),
        ("5 3\n1 2\n2 3\n4 5\n", "--format counted.*--format edgelist"),
        ("0 1\n1 2 3\n2 3\n", "--format adjlist.*--format edgelist"),
        ("0,3,5\n1,5,2\n2,2,7\n3,7,9\n", "index.*--columns"),
        ("day,step,who,then\nMon,a,x,b\nTue,b,x,c\n", "'1: day', '2: step'.*--columns"),
        ("Id,Label\n1,a\n2,b\n", "'Id', 'Label'.*--columns"),
        (
            "0 1 0 0 1\n0 0 1 0 0\n1 0 0 0 0\n0 1 0 1 0\n0 0 0 0 0\n0 1 1 1 1\n1 1 1 1 1\n",
            "not square",
        ),
        ("0.25314 0.77121\n0.91284 0.11275\n0.50034 0.48213\n", "measurements"),
        (
            "It was the best of times, it was the worst of times.\nThen came the rain, and more.\n",
            "prose",
        ),
        ("It was the best of times\nand then it rained\n", "more than two names"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n", "git lfs pull"),
        ("sequenceDiagram\n a->>b: hello\n", "Mermaid"),
        ("[INFO] ex:a:jar:1\n[INFO] +- ex:b:jar:1\n[INFO] \\- ex:c:jar:1\n", "tree"),
        ("numpy>=2.0,<3\nscipy>=1.11,<2\n", "requirements"),
        ("1 -- 2\n2 -- 3\n", "operators"),
        ("zip\n  Depends: libc6\n  Suggests: unzip\n", "listing"),
        ("*" * 72 + "\nprojects : 1\nPRECEDENCE RELATIONS:\n1 1 2 2 3\n", "PSPLIB"),
        ('{"workflow": {"jobs": []}}', "WfFormat before version 1.3"),
        ('{"a": ["b"], "a": ["c"]}', "twice"),
        ("task,needs\nDig,\nPour,2\nBuild,3\n", "neither the tasks nor their rows"),
        ("flowchart LR\n subgraph s\n a\n end\n b --> s\n", "subgraph s"),
        ("Report\nsource,target\n", "no row follows"),
        ("main.o: main.c util.h\nutil.o: util.c\n", "Makefile"),
        ("app\n├── left\n└── right\n", "tree"),
        ("[('a', 'b'), ('b', 'c')]\n", "Python"),
        ('{"a": {"b": 1}, "b": 2}', "dict of predecessors"),
        ("p cnf 2 1\n1 -2 0\n", "formula"),
        ("a\nb\nc\n", "two names"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "spreadsheet"),
        (pickle.dumps([(1, 2)]), "pickle"),
    ],
)
def test_refusals_name_what_it_is_or_both_readings(write, content, message):
    with pytest.raises(InputError, match=message):
        read_graph(write("g.txt", content))


def test_the_flag_picks_a_reading(write):
    square, counted = write("s", "0 1 2\n3 0 1\n1 2 0\n"), write("c", "5 3\n1 2\n2 3\n4 5\n")
    assert [read_graph(square, format=name).m for name in ("matrix", "edgelist")] == [6, 3]
    assert [read_graph(counted, format=name).m for name in ("counted", "edgelist")] == [3, 4]
    indexed = write("i", "0,3,5\n1,5,2\n2,2,7\n")
    assert named_edges(read_graph(indexed, columns=[2, 3])) == {("3", "5"), ("5", "2"), ("2", "7")}


@pytest.mark.parametrize(
    ("text", "guess"),
    [
        ("source,target,n\na,b,1\nSum,,1\n", "totals"),
        ("caf\u00e9 b\ncafe\u0301 c\n", "Unicode form"),
        ("digraph { a -> b [dir=back] }", "dir=back"),
        ("digraph { edge [style=invis]; a -> b }", "invisible"),
        ("flowchart TB\n a ~~~ b --> c", "invisible"),
        ('digraph { "//a:a" -> "//b:b\\n//b:c" }', "Bazel"),
        ("task,needs\na,\nb,c\n", "'c' has no row"),
        ("task,needs\na,a\n", "depends on itself"),
        ("task,needs,also\na,,\nb,a,\nc,a,b\n", "'also' names tasks"),
        ("source,target,then\na,b,c\nb,c,\n", "'then' names vertices"),
        ("Task,From,To\nDig,1/5/26,1/9/26\nPour,1/9/26,1/12/26\n", "dates"),
        ("source,target\na,b (>= 1)\nb,c (>= 2)\n", r"'b \(>= 1\)' and 'b'"),
        ('source,target\na,"b,c"\nb,d\nb,c\n', "if it is a list"),
        ("parent,child\nNA,a\na,b\n", "'NA' was read as a vertex"),
        ("a | b\n--+--\nx | y\ny | z\n(3 rows)\n", "footer"),
        ("Task,Needs\nDig,\n\nPour,1\n", "empty rows"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0\n", "1 stored zero"),
    ],
)
def test_probable_slips_get_a_note(write, text, guess):
    with pytest.warns(InputWarning, match=guess):
        read_graph(write("g", text))


@pytest.mark.parametrize(
    "save",
    [WRITERS[name][2] for name in ("graphml", "gexf", "gml", "edgelist", "node-link", "table")],
)
def test_weights_go_by_name_and_are_never_all_1_in_silence(save):
    save(nx.DiGraph([("a", "b", {"bytes": 7}), ("b", "c", {"bytes": 9})]), file := io.BytesIO())
    assert read_graph(io.BytesIO(file.getvalue()), weights="bytes").weight.tolist() == [7, 9]
    for absent in True, "seconds":
        with pytest.raises(InputError, match="no weights"):
            read_graph(io.BytesIO(file.getvalue()), weights=absent)


@pytest.mark.parametrize(
    "text",
    [
        "a b\nb c\n",
        "a -> b\n",
        "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n",
        "2 1\n2\n1\n",
        "% 1 unique vertex types present\n1 2 2\n0\n0 71\n1 65\n0 0\n0 1\n",
    ],
)
def test_files_without_weights(text):
    assert read_graph(io.StringIO(text)).m
    with pytest.raises(InputError, match="no weights"):
        read_graph(io.StringIO(text), weights=True)


@pytest.mark.parametrize(
    ("text", "weights", "work"),
    [
        ("3 2 011\n5 2 7\n0 1 7 3 8\n6 2 8\n", [7, 7, 8, 8], [5, 0, 6]),
        ("3 2\n0 5\n1 0\n2 6\n0 7\n1 8\n2 9\n0 1\n1 2\n", [7, 8], [5, 0, 6]),
        ("3 2\n5\n0\n6\n7\n8\n9\n0 1\n1 2\n", [7, 8], [5, 0, 6]),
        ("c x\np max 3 2\nn 1 s\na 1 2 7\na 2 3 8\n", [7, 8], [1, 1, 1]),
        (
            "digraph { subgraph s { edge [weight=7] } subgraph s { a -> b } b -> c }",
            [7, 1],
            [1] * 3,
        ),
        ("strict graph { a -- b [weight=2]; b -- a [weight=7]; a -- b }", [7, 7], [1, 1]),
        ("digraph { a\u00a0b -> c [weight=7]; c [work=3] }", [7], [1, 3]),
        (
            "T\n3 1 1 1\nrsa 3 3 2 0\n(4I1) (2I1) (1P,2D7.1)\n1233\n23\n7.0D+008.0D+00\n",
            [7, 7, 8, 8],
            [1] * 3,
        ),
    ],
)
def test_weights_by_hand(text, weights, work):
    graph = read_graph(io.StringIO(text), weights=True)
    assert (graph.weight.tolist(), graph.vertex_weight.tolist()) == (weights, work)


def test_labels_name_vertices_and_never_merge_them():
    text = 'digraph { 1 [label=cc]; 2 [label=cc]; 3 [label="\\N.o"]; 1 -> 3 -> 2 }'
    graph = read_graph(io.StringIO(text), labels=True, reverse=True)
    assert named_edges(graph) == {("3.o", "cc [1]"), ("cc [2]", "3.o")}


def test_a_pickled_array_is_never_loaded():
    np.save(file := io.BytesIO(), np.array([[{}, 0], [0, 0]], object))
    with pytest.raises(InputError, match="pickled"):
        read_graph(io.BytesIO(file.getvalue()))


def nested_struct(depth):
    content = np.eye(2)
    for _ in range(depth):
        content = {"a": content}
    scipy.io.savemat(file := io.BytesIO(), content)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "graph [" + " a [" * 5000,
        '{"nodes": ' + "[" * 5000,
        "<gexf>" + "<a>" * 5000,
        "*Vertices 9999999999\n",
        "p sp 9999999999 1\na 1 2 1\n",
        "T\n3 1 1 1\nRUA 9999999999 9999999999 2 0\n(4I1) (2I1) (2E9.1)\n1\n",
        pytest.param(nested_struct(120), id="mat"),
    ],
    ids=lambda content: content[:12],
)
def test_input_past_a_limit(write, content):
    with pytest.raises(InputError, match="limit"):
        read_graph(write("g", content))


@pytest.mark.parametrize("folder", ["lookalikes", "exports"])
def test_the_reference_files(shared, folder):
    listing = (shared / folder / "expected.tsv").read_text().splitlines()
    for row in csv.DictReader(listing, delimiter="\t"):
        path, options = shared / folder / row["file"], json.loads(row["options"] or "{}")
        with warnings.catch_warnings(record=True, action="always") as notes:
            try:
                graph = read_graph(path, **options)
            except InputError as error:
                assert row["must"] in ("either", "flag", "refuse"), (row, error)
                continue
        assert row["must"] != "refuse", row
        assert bool(notes) == (row["must"] in ("note", "flag")) or row["must"] == "either", row
        names, weighted = list(map(str, graph.names)), "weights" in options and ":" in row["graph"]
        found = {f"{names[u]}>{names[v]}" + f":{w:g}" * weighted for u, v, w in edges(graph)}
        found |= {names[v] for v in set(range(graph.n)) - {*graph.tail, *graph.head}}
        assert row["must"] == "flag" or found == set(row["graph"].split()), row


@pytest.mark.parametrize("header", [",A B,1C,D", ",a.b,X1c,d", ",d,1c,a b"])
def test_a_matrix_whose_header_was_respelt(header):
    rows = ["a b,0,1,2", "1c,0,0,1", "d,0,0,0"]
    if header.startswith(",d"):
        rows = ["a b,2,1,0", "1c,1,0,0", "d,0,0,0"]
    graph = read_graph(io.StringIO("\n".join([header, *rows])))
    assert named_edges(graph) == {("a b", "1c"), ("a b", "d"), ("1c", "d")}


@pytest.mark.parametrize(("other", "value"), [("1,5", 1200), ("0,125", 1200), ("1.5", 1.2)])
def test_decimal_commas_show_that_points_group_thousands(other, value):
    text = f"source;target;weight\na;b;1.200\nb;c;{other}\n"
    assert read_graph(io.StringIO(text), weights=True).weight[0] == value


@pytest.mark.parametrize("text", ["task,needs\nb,a\n", "digraph { a -> b }\n", "a b\n"])
def test_a_fence_from_markdown_is_no_part_of_the_graph(text):
    graph = read_graph(io.StringIO(f"```text\n{text}```\n"))
    assert (graph.n, named_edges(graph)) == (2, {("a", "b")})


def test_names_past_64_bits_stay_apart():
    text = "".join(f"{2**70 + v} {2**70 + v + 1}\n" for v in range(50))
    assert [*read_graph(io.StringIO(text)).names] == [str(2**70 + v) for v in range(51)]
