import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

from dirspec import Graph, InputError, read_graph
from dirspec.formats import results
from dirspec.formats.dot_writing import format_dot

from support import named_edges, random_dag

PATH = Graph.from_edges(3, [0, 1], [1, 2], names="abc")


@given(
    st.lists(
        st.text(st.sampled_from('a1 \t\n",;#=\\é\u2028'), max_size=4),
        min_size=1,
        max_size=6,
        unique=True,
    )
)
def test_any_names_come_back(write, names):
    graph, part = Graph.from_edges(len(names), [], [], names=names), np.arange(len(names)) % 2
    order = np.arange(graph.n)[::-1]
    assert np.array_equal(
        results.read_order(write("o", results.format_order(graph, order)), graph), order
    )
    assert np.array_equal(
        results.read_partition(write("p", results.format_partition(graph, part)), graph), part
    )


def test_dot_keeps_awkward_names(write):
    graph = Graph.from_edges(
        4, [0, 1, 2], [1, 2, 3], names=['say "hi"', "node", "a -> b; <c>", "x\\y"]
    )
    text = format_dot(graph, np.arange(4), np.array([0, 0, 1, 1]))
    assert named_edges(read_graph(write("g.dot", text))) == named_edges(graph)


def test_the_permuted_matrix_as_scipy_reads_it(write):
    graph, order = random_dag(1, 9, weighted=True), np.random.default_rng(1).permutation(9)
    written = scipy.io.mmread(write("m.mtx", results.format_matrix(graph, order)))
    assert np.array_equal(written.toarray(), graph.to_scipy().toarray()[np.ix_(order, order)])


@pytest.mark.parametrize(
    "text",
    ["a\t0\nb\t0\nc\t1\n", "\ufeffvertex,part\r\nc,1\r\n\r\na,0\r\nb,0", '"a";0\nb 0\nc;1\n;\n'],
)
def test_partition_files_as_people_save_them(write, text):
    assert results.read_partition(write("p", text), PATH).tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (results.read_order, "a\nb\nz\n", "line 3: the graph has no vertex 'z'"),
        (results.read_order, "a\nc\nb\n", "b -> c"),
        (results.read_partition, "a\t0\nb\t1\n", "vertex c has no part"),
        (results.read_partition, "a\t0\na\t1\n", "line 2: vertex a is listed twice"),
    ],
)
def test_files_that_do_not_fit_their_graph(write, read, text, message):
    with pytest.raises(InputError, match=message):
        read(write("result.txt", text), PATH)


def test_dot_keeps_labels_and_sizes(write):
    text = r'digraph { 1 [label="a \"b\"", size=5]; 2 [label=<<b>c</b>>, size=6]; 1 -> 2 }'
    graph = read_graph(write("in.dot", text), weights=True)
    written = format_dot(graph, np.arange(2))
    again = read_graph(write("out.dot", written), weights=True)
    assert (again.captions, again.size.tolist()) == (['a "b"', "<b>c</b>"], [5, 6])
    assert "label=<<b>c</b>>" in written
