"""Each way to name the graphs of a study."""

import hashlib

import pytest

from dirspec import InputError
from dirspec.study.analysis.caveats import caveats
from dirspec.study.jobs import download_name
from dirspec.study.study import PERIODIC, slug
from dirspec.study.workflow import Plan

from support.collection import MATRICES, write_collection
from support.studies import plan, tabulate
from support.tables import untimed


@pytest.fixture
def graphs(tmp_path):
    mirror = {"url": str(write_collection(tmp_path / "mirror", archives=False))}

    def spell_out(given):
        study = plan({"graphs": given}, suitesparse=mirror).study("s")
        return {name: next(iter(e.values())) for name, e in study.graphs.items()}

    return spell_out


@pytest.mark.parametrize(
    ("given", "names"),
    [
        ({"a": "HB/arc130", "b": "gre_512", "c": {"suitesparse": "small"}}, "a b c"),
        (["HB/arc130", "gre_512", "arc130"], "arc130 gre_512"),
        (["HB/*"], "arc130 gre_512 twin"),
        (["*/twin"], "HB/twin Bai/twin"),
        ({"x": {"suitesparse": ["arc130", "Bai/l*"]}}, "arc130 large"),
        ({"x": {"suitesparse": "Bai/*", "vertices": [880, 890]}}, "small smaller"),
        ({"x": {"suitesparse": "*", "edges": ["1e3", 2200]}}, "arc130 gre_512"),
        ({"x": {"suitesparse": "*", "kind": "structural"}}, "twin smaller"),
        ({"x": {"suitesparse": "Bai/*", "symmetric": False, "most": 2}}, "twin small"),
    ],
)
def test_matrices(graphs, given, names):
    found = graphs(given)
    assert list(found) == names.split()
    assert set(found.values()) <= MATRICES.keys()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (["twin"], "HB/twin or Bai/twin"),
        (["gre512"], "Did you mean 'gre_512'"),
        (["wide"], "not square"),
        (["None/*"], "no square matrix"),
        ({"x": {"suitesparse": "*", "vertices": 5}}, "range"),
        ({"x": {"suitesparse": "*", "edges": [5]}}, "the least and the greatest"),
        ({"x": 5}, "the name of a matrix, a path"),
        ("papre", "unknown study 'papre'"),
        ("s", "from each other"),
    ],
)
def test_mistakes(graphs, given, message):
    with pytest.raises(InputError, match=message):
        graphs(given)


def test_a_pattern_says_what_it_will_download_and_stays_what_it_was(tmp_path, capsys):
    def planned():
        return plan({"graphs": ["Bai/s*"]}, suitesparse={"url": "mirror"})

    write_collection(tmp_path / "mirror", archives=False)
    planned()
    assert "2 matrices of 880 to 882 rows, with 5,286 nonzeros" in capsys.readouterr().out
    write_collection(tmp_path / "mirror", {"Bai/since": (9, 9, False, "")}, archives=False)
    assert list(planned().study("s").sources) == ["small", "smaller"]


def test_the_graphs_of_another_study():
    first = {"graphs": {"a": "HB/a", "b": "HB/b", "c": "HB/c"}, "exclude": ["b"]}
    studies = {"first": first, "second": {"graphs": "first", "exclude": ["c"]}}
    assert list(Plan({"studies": studies}).study("second").sources) == ["a"]


def test_paths_a_readme_and_a_folder(tmp_path, write):
    (tmp_path / "data").mkdir()
    for name in "data/a.txt", "data/README.md", "b.txt":
        write(name, "x y\n")
    results = tabulate(plan({"graphs": ["data/*", "b.txt"], "methods": []}))
    assert list(results.facts) == ["a", "b"]
    assert "also matches data/README.md" in " ".join(caveats(results))
    with pytest.raises(InputError, match=r'is a folder.*files: "data/\*"'):
        plan({"graphs": {"g": {"file": "data"}}}).jobs("s")


def test_an_own_generator_and_checksums_on_any_source(write):
    write("mine.py", "def chain(*, n, seed): return [(v, v + 1) for v in range(n + seed)]")
    right = hashlib.sha256(write("g.txt", "x y\n").read_bytes()).hexdigest()
    graphs = {
        "own": {"function": "mine.py:chain", "options": {"n": 5}, "seed": 2},
        "right": {"file": "g.txt", "sha256": right.upper()},
        "wrong": {"file": "g.txt", "sha256": "a" * 64},
        "generated": {"generate": "path", "vertices": 9, "sha256": right},
    }
    tabulate(plan({"graphs": graphs, "methods": []}))
    rows = {row["graph"]: row for row in untimed("results/s")["graphs"]}
    assert [row["edges"] for row in rows.values()] == ["7", "1", "", ""]
    assert f"its SHA-256 is {right}" in rows["wrong"]["message"]
    with pytest.raises(InputError, match="Did you mean 'n'"):
        plan({"graphs": {"g": {"function": "mine.py:chain", "options": {"nn": 5}}}})


def test_planted_graphs_of_several_sizes():
    synthetic = {"families": ["er"], "alphas": [0.1], "draws": 1, "vertices": [20, 30]}
    sources = plan({"synthetic": synthetic}).study("s").sources.values()
    assert [source.entry["vertices"] for source in sources] == [20, 30]


@pytest.mark.parametrize("text", ["a" * 64, "01" * 32, "f" + "0" * 63])
def test_no_wildcard_is_periodic(text):
    assert PERIODIC.search(text)
    assert not any(map(PERIODIC.search, [download_name(text), slug(text[:50])]))


def test_a_list_of_seeds_gives_a_graph_for_each():
    graphs = {"mesh": {"generate": "mesh", "vertices": 30, "seed": [1, 2, 3]}}
    results = tabulate(plan({"graphs": graphs, "methods": []}))
    assert len({facts["sha256"] for facts in results.facts.values()}) == 3


def test_one_study_writes_nothing_for_another(tmp_path):
    mirror = {"url": str(write_collection(tmp_path / "mirror", archives=False))}
    studies = {
        "s": {"graphs": {"g": {"generate": "path", "vertices": 9}}},
        "other": {"graphs": ["Bai/*"]},
    }
    Plan({"suitesparse": mirror, "studies": studies}).write_requests("s")
    assert [path.name for path in (tmp_path / "results").iterdir()] == ["s"]
