"""What is refused or noted, and that the message names the cause."""

import io
import pickle

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from dirspec import InputError, InputWarning, read_graph

from support import named_edges

pytestmark = pytest.mark.filterwarnings("ignore::dirspec.InputWarning")


@pytest.mark.parametrize("matrix", [np.eye(3, k=1), scipy.sparse.eye(3, k=1, format="csc")])
def test_version_4_of_matlab_is_refused_by_its_name(matrix):
    scipy.io.savemat(file := io.BytesIO(), {"A": matrix}, format="4")
    with pytest.raises(InputError, match="version 4"):
        read_graph(io.BytesIO(file.getvalue()))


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
        ('source,target\na,"b,e"\nb,d\nb,c\n', "if it is a list"),
        ("digraph { a -> b -> b }", "depends on itself"),
        ('digraph { a -> "b (app.jar)"; b -> "c (app.jar)" }', "two vertices"),
        ("parent,child\nNA,a\na,b\n", "'NA' was read as a vertex"),
        ("a | b\n--+--\nx | y\ny | z\n(3 rows)\n", "footer"),
        ("Task,Needs\nDig,\n\nPour,1\n", "empty rows"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0\n", "1 stored zero"),
    ],
)
def test_probable_slips_get_a_note(write, text, guess):
    with pytest.warns(InputWarning, match=guess):
        read_graph(write("g", text))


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
