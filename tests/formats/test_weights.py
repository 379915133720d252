"""Weights in each format: read where they are, and never made up."""

import io

import networkx as nx
import pytest

from dirspec import InputError, read_graph

from support import named_edges
from support.writers import WRITERS

pytestmark = pytest.mark.filterwarnings("ignore::dirspec.InputWarning")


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


@pytest.mark.parametrize(("other", "value"), [("1,5", 1200), ("0,125", 1200), ("1.5", 1.2)])
def test_decimal_commas_show_that_points_group_thousands(other, value):
    text = f"source;target;weight\na;b;1.200\nb;c;{other}\n"
    assert read_graph(io.StringIO(text), weights=True).weight[0] == value
