import bz2
import csv
import gzip
import io
import lzma
import os
import random
import zipfile

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from dirspec import InputError, InputWarning, read_graph

from support import named_edges, random_digraph, to_networkx
from support.files import mutate, parquet, workbook, zipped, zstandard
from support.samples import EDGES, HYPERDAG, OTHER_SAMPLES, SAMPLES
from support.writers import WRITERS, random_network

pytestmark = pytest.mark.filterwarnings("ignore::dirspec.InputWarning")
SAVED_AS = {
    "plain": str.encode,
    "notepad": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "no last newline": lambda text: (text.rstrip() + " ").encode(),
    "empty lines": lambda text: ("\n" + text.replace("\n", "  \n\n")).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "zip": lambda text: zipped(text.encode()),
    "zstd": lambda text: zstandard(text.encode()),
}


@pytest.mark.parametrize("how", SAVED_AS)
@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_however_it_is_saved_or_named(write, name, how):
    for saved in name, name.upper(), "nameless":
        graph = read_graph(write(saved, SAVED_AS[how](SAMPLES[name])), weights=True)
        assert named_edges(graph) == EDGES
        assert graph.weight.tolist() == [1.5, 2, 3, 4]


@pytest.mark.parametrize(
    "banner", ["", "%%MatrixMarket weighted-matrix coordinate integer general\n"]
)
def test_hyperdag(write, banner):
    graph = read_graph(write("g.txt", banner + HYPERDAG))
    assert named_edges(graph) == {("0", "1"), ("0", "2"), ("1", "3"), ("2", "3")}


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
@pytest.mark.parametrize("kind", [int, float, complex])
def test_matrix_market_as_scipy_writes_it(tmp_path, kind, symmetry, dense):
    lower = np.tril(np.random.default_rng(1).integers(-1, 2, (7, 7)), -1).astype(kind)
    lower = lower * 1j if kind is complex else lower
    mirrored = {
        "general": 0,
        "symmetric": lower.T,
        "skew-symmetric": -lower.T,
        "hermitian": lower.conj().T,
    }
    matrix = lower + mirrored[symmetry]
    scipy.io.mmwrite(
        tmp_path / "m.mtx", matrix if dense else scipy.sparse.coo_array(matrix), symmetry=symmetry
    )
    assert np.array_equal(read_graph(tmp_path / "m.mtx").to_scipy().toarray(), matrix != 0)


@pytest.mark.parametrize("value", ["1.5D+02", "150,0", "+1.5e2"])
def test_numbers_as_other_programs_spell_them(write, value):
    path = write("m.mtx", f"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 {value}\n")
    assert read_graph(path, weights=True).weight.tolist() == [150]


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "bsr", "dia"])
def test_npz(tmp_path, layout):
    matrix = random_digraph(1, 8).to_scipy()
    scipy.sparse.save_npz(tmp_path / "m.npz", matrix.asformat(layout))
    assert (read_graph(tmp_path / "m.npz", weights=True).to_scipy() != matrix).nnz == 0


@pytest.mark.parametrize("save", [nx.write_graphml, nx.write_edgelist, nx.write_weighted_edgelist])
def test_what_networkx_writes(tmp_path, save):
    graph = random_digraph(2, 12)
    save(to_networkx(graph), tmp_path / "saved")
    found = read_graph(tmp_path / "saved", weights=True)
    assert named_edges(found) == named_edges(graph)
    assert found.weight == pytest.approx(graph.weight)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("g.csv", "Weight,Target,Source\n1,b,a\n", "a>b"),
        ("g.csv", "My tasks;;\n;;\nsource;target;weight\nä;b;0,5\n;;\n".encode("cp1252"), "ä>b"),
        ("g.csv", 'source,target\n"a,1","say ""b"""\n', 'a,1>say "b"'),
        ("g.txt", "# FromNodeId\tToNodeId\n007\t900000000000\n", "007>900000000000"),
        ("g.txt", "c# f#  # a comment\n", "c#>f#"),
        ("out.g", "% sym unweighted\n% 1 2 2\n1 2\n", "1>2|2>1"),
        (
            "g.dot",
            'digraph { node [shape=box]; "a" -> {b; c}; b:n -> c /* x -> y */ }',
            "a>b|a>c|b>c",
        ),
        (
            "g.dot",
            'strict DiGraph "g" { subgraph s { a -> b -> c } "d" + "e" -> <<i>f</i>> }',
            "a>b|b>c|de><i>f</i>",
        ),
        ("g.dot", "graph { a -- b }", "a>b|b>a"),
    ],
)
def test_dialects(write, name, text, expected):
    assert {">".join(edge) for edge in named_edges(read_graph(write(name, text)))} == set(
        expected.split("|")
    )


@pytest.mark.parametrize(
    ("text", "guess"),
    [
        ("1,2.0\n2,3.0\n", "two vertices"),
        ("u,v\n1,2\n", "header"),
        ("ä b\n".encode("cp1252"), "1252"),
    ],
)
def test_guesses_are_stated(write, text, guess):
    with pytest.warns(InputWarning, match=guess):
        read_graph(write("g.csv", text))


BANNER = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.mtx", BANNER + "3 3 2\n1 2 1\n", "2 entries announced, 1 found"),
        ("g.mtx", BANNER + "3 3 1\n0 2 1\n", "line 3: indices count from 1"),
        ("g.mtx", BANNER + "3 4 0\n", "3 by 4 is not square"),
        ("g.mtx", BANNER + "3 3 1\n1 2 -1\n", "edge 1 -> 2 has the weight -1"),
        ("g.mtx", BANNER + "9999999999 9999999999 1\n1 2 1\n", "over the limit"),
        ("g.txt", "a b nan\n", "edge a -> b"),
        ("g.txt", " \n", "holds no graph"),
        ("g.dot", "digraph {\na -> \n}", "line 3"),
        ("g.dot", "digraph " + "{" * 5000, "limit"),
        ("g.json", '{"nodes": []}', "JSON"),
        ("g.gz", gzip.compress(b"a b\n" * 99, mtime=0)[:-9], "cut short"),
        ("g.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "(?i)entit|doctype"),
    ],
)
def test_refusals_name_the_file_and_the_cause(write, name, text, message):
    with pytest.raises(InputError, match=message) as caught:
        read_graph(write(name, text), weights=True)
    assert name in str(caught.value)


def test_data_that_unpacks_past_the_limit_is_refused(write, tmp_path):
    for pack in gzip.compress, zstandard:
        with pytest.raises(InputError, match="limit"):
            read_graph(write("g", pack(b"\n" * 2**24) * 500))
    with pytest.raises(InputError, match="limit"):
        read_graph(write("g.zip", zipped(b"\n" * (2**27 + 1))))
    with zipfile.ZipFile(tmp_path / "g.npz", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("data.npy", bytes(2**27 + 1))
    with pytest.raises(InputError, match="limit"):
        read_graph(tmp_path / "g.npz")


def test_the_reference_inputs(shared):
    listing = (shared / "inputs/expected.tsv").read_text().splitlines()
    for row in csv.DictReader(listing, delimiter="\t", quoting=csv.QUOTE_NONE):
        if row["vertices"] == "error":
            with pytest.raises(InputError):
                read_graph(shared / "inputs" / row["file"])
        else:
            graph = read_graph(shared / "inputs" / row["file"])
            assert (graph.n, graph.m) == (int(row["vertices"]), int(row["edges"])), row


FUZZED = {name: text.encode() for name, text in (SAMPLES | OTHER_SAMPLES).items()}
FUZZED |= {
    "g.zip": zipped(FUZZED["g.csv"]),
    "g.zst": zstandard(FUZZED["g.csv"]),
    "g.xlsx": workbook([["task", "needs"], ["a"], ["b", "a"]]),
    "g.parquet": parquet({"task": ["a", "b"], "needs": [[], ["a"]], "weight": [1.5, 2]}),
}
for writer, (suffix, _, save, least) in WRITERS.items():
    save(random_network(14), saved := io.BytesIO())
    FUZZED |= {f"{writer}.{suffix}": saved.getvalue()} if least else {}


@pytest.mark.parametrize("name", FUZZED)
def test_fuzzed_files_give_a_graph_or_our_own_error(write, name):
    """Set FUZZ_ROUNDS for a longer run."""
    sample, rng = FUZZED[name], random.Random(1)
    for _ in range(int(os.environ.get("FUZZ_ROUNDS", 200))):
        path = write(name, mutate(sample, rng))
        try:
            graph = read_graph(path, weights=rng.random() < 0.5)
        except InputError as error:
            assert name in str(error)
        else:
            assert len(set(graph.names)) == graph.n > graph.head.max(initial=-1)
