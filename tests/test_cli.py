import io
import json
import shlex
import sys

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from dirspec import METHODS, InputWarning, __version__, partition, read_graph
from dirspec.cli.main import main
from dirspec.cli.parser import build_parser
from dirspec.cli.printing import verdict


@pytest.fixture
def command(capsys, tmp_path, monkeypatch, write):
    monkeypatch.chdir(tmp_path)
    write("g.txt", "c d\nb c\na b\nb c\n")
    write("ring.txt", "a b\nb c\nc a\n")

    def run(line, status=0):
        assert main(shlex.split(line)) == status
        return capsys.readouterr()

    return run


def test_info_counts_what_was_dropped(command, write):
    write("g.txt", "c d\nb c\na b\nb c\nd d\n")
    facts = json.loads(command("info g.txt --json").out)
    expected = {
        "vertices": 4,
        "edges": 3,
        "acyclic": True,
        "components": 1,
        "loops": 1,
        "repeats": 1,
    }
    assert facts.items() >= expected.items()


def test_order_then_score(command, tmp_path):
    printed = command("order g.txt")
    assert printed.out == "a\nb\nc\nd\n"
    assert "mla" in printed.err
    assert command("order g.txt -o o.txt --plot p.png --matrix m.mtx -q") == ("", "")
    assert json.loads(command("score g.txt --order o.txt --json").out)["mla"] == 3
    assert command("order g.txt --start o.txt --objective bandwidth").out == printed.out
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    assert read_graph("m.mtx").head.tolist() == [1, 2, 3]


def test_partition_then_score(command):
    assert command("partition g.txt --sizes 1,3").out == "c\t1\nd\t1\nb\t1\na\t0\n"
    command("partition g.txt --parts 4 -o p.tsv --dot p.dot --plot p.pdf")
    assert json.loads(command("score g.txt --partition p.tsv --json").out)["cut"] == 3
    assert read_graph("p.dot").m == 3
    assert "are acyclic" in command("score g.txt --partition p.tsv").out


def test_parts_that_cannot_run_in_turn_come_only_on_request(command):
    assert "--method refined-dir" in command("partition ring.txt", status=2).err
    for flags in "--method refined-dir", "--penalty 2":
        assert "not acyclic" in command(f"partition ring.txt {flags} -o p.tsv").err
    assert "not acyclic" in command("score ring.txt --partition p.tsv").out
    assert not json.loads(command("score ring.txt --partition p.tsv --json").out)["acyclic"]


def test_results_as_json(command):
    found = json.loads(command("order g.txt --json").out)
    assert (found["order"], found["metrics"]["mla"]) == (list("abcd"), 3)
    found = json.loads(command("partition g.txt --json").out)
    assert (found["metrics"]["cut"], found["acyclic"]) == (1, True)
    assert found["parts"] == [
        {"part": 0, "tasks": ["a", "b"], "waits_for": []},
        {"part": 1, "tasks": ["c", "d"], "waits_for": [0]},
    ]


@pytest.mark.parametrize("name", ["order", "partition"])
def test_the_help_has_the_papers_settings_last(capsys, name):
    with pytest.raises(SystemExit):
        main([name, "--help"])
    said = capsys.readouterr().out
    places = [
        said.index(f"\n{word}")
        for word in ("  --objective", "output", "reading", "settings", "  --gamma")
    ]
    assert places == sorted(places)


@pytest.mark.parametrize("flag", ["-o", "--dot", "--matrix"])
@pytest.mark.parametrize("victim", ["g.txt", "v.csv", "start.txt", "link"])
def test_no_output_replaces_an_input(command, write, tmp_path, flag, victim):
    write("v.csv", "name,work\na,1\nb,9\nc,1\nd,1\n")
    write("start.txt", "a\nb\nc\nd\n")
    (tmp_path / "link").symlink_to("v.csv")
    before = (tmp_path / victim).read_bytes()
    said = command(f"order g.txt --vertices v.csv --start start.txt {flag} {victim}", status=2)
    assert ("would overwrite" in said.err, (tmp_path / victim).read_bytes()) == (True, before)


@pytest.mark.parametrize("rule", ["feedback", "lower"])
@pytest.mark.parametrize(
    "kind", ["general", "symmetric", "skew-symmetric", "hermitian", "npy", "mat"]
)
def test_the_permuted_matrix_has_the_values_and_the_diagonal(command, tmp_path, kind, rule):
    rng = np.random.default_rng(1)
    a = rng.normal(size=(9, 9)) * (rng.random((9, 9)) < 0.3) - np.eye(9)
    a = a * (1 + 2j) if kind in ("hermitian", "mat") else a
    a = {"symmetric": a + a.T, "skew-symmetric": a - a.T, "hermitian": a + a.conj().T}.get(kind, a)
    with (tmp_path / "a").open("wb") as file:
        if kind in ("npy", "mat"):
            np.save(file, a) if kind == "npy" else scipy.io.savemat(file, {"A": a})
        else:
            scipy.io.mmwrite(file, scipy.sparse.coo_array(a), symmetry=kind)
    names = command(f"order a --dag {rule} --matrix p.mtx --effort 0").out.split()
    order = np.array(names, int) - (kind != "npy")
    assert np.allclose(
        scipy.io.mmread(tmp_path / "p.mtx").toarray(), a[np.ix_(order, order)], 1e-14, 0
    )


def test_standard_input(command, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("digraph { é -> b }".encode())))
    assert command("order -").out == "é\nb\n"


def test_compare_runs_what_applies(command):
    assert {"metis", "refined-acyc", "gorder"} <= set(command("compare g.txt").out.split())
    rows = json.loads(command("compare ring.txt --json").out)
    assert {row["task"] for row in rows} == {"bipartition"}


def test_methods_lists_the_registry(command):
    assert [line.split()[0] for line in command("methods").out.splitlines()[1:]] == list(METHODS)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("order ring.txt", "ring.txt: the graph has a cycle: a -> b -> c -> a"),
        ("order absent.txt", "absent.txt: No such file"),
        ("order g.txt --method dfs --gamma 0.3", "unknown option 'gamma'"),
        ("order g.txt --plot p.doc", "must end in"),
        ("order g.txt --matrix nowhere/m.mtx", "folder that exists"),
        ("order g.txt --dot g.txt", "would overwrite the graph"),
        ("partition g.txt --parts 9", "4 vertices"),
        ("partition g.txt --method dagp", "--dagp"),
    ],
)
def test_bad_input_gives_one_message_and_leaves_the_output_alone(command, write, line, message):
    kept = write("kept.txt", "earlier")
    out, err = command(f"{line} -o kept.txt", status=2)
    assert (out, err.count("\n"), kept.read_text()) == ("", 1, "earlier")
    assert message in err


def test_the_examples_in_the_help_parse():
    parser = build_parser()
    for example in parser.epilog.splitlines()[1:]:
        words = shlex.split(example.partition("<")[0])
        assert parser.parse_args(words[1:]).command == words[1]


def test_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"dirspec {__version__}\n"


def test_cycles_names_what_to_untangle(command, write):
    write("knot.txt", "a b\nb c\nc a\na c\nc d\nx y\ny z\nz w\nw x\n")
    found = json.loads(command("cycles knot.txt --json").out)
    assert [c["shortest_cycle"] for c in found["components"]] == [list("xyzw"), list("ac")]
    assert (found["components"][1]["remove"], found["proved_least"]) == ([["c", "a"]], True)
    assert "  remove: c -> a\n" in command("cycles knot.txt").out
    assert command("cycles g.txt").out.startswith("The graph has no cycle.")


@pytest.mark.filterwarnings("always::dirspec.InputWarning")
@pytest.mark.parametrize("rule", ["feedback", "components"])
def test_a_cyclic_graph_is_ordered_and_scored_under_a_rule(command, write, rule):
    write("knot.txt", "a b\nb c\nc a\nc d\nd e\ne f\n")
    assert f"note: the rule {rule} dropped" in command(f"order knot.txt --dag {rule} -o o.txt").err
    scores = json.loads(command(f"score knot.txt --dag {rule} --order o.txt --json").out)
    assert scores["backward"] == 1
    assert command(f"partition knot.txt --dag {rule}").out.split()[1::2] == list("000111")
    assert "gorder" in command(f"compare knot.txt --dag {rule} --imbalance 1").out


def test_a_workload_from_its_two_tables(command, write, tmp_path):
    write("v.csv", "name,work,size\na,1,5\nb,9,5\nc,1,1\nd,1,5\n")
    printed = command("order g.txt --vertices v.csv --plot m.png")
    assert printed.err.endswith("peak memory is proved optimal\n")
    assert (tmp_path / "m.png").stat().st_size
    stages = "partition g.txt --vertices v.csv"
    assert "--imbalance least" in command(f"{stages} --imbalance 0.03", status=2).err
    with pytest.warns(InputWarning, match="66.7% over its share"):
        assert partition(read_graph("g.txt", vertices="v.csv")).tolist() == [0, 0, 1, 1]
    assert command(f"{stages} --imbalance least").out.split()[1::2] == list("0011")
    assert command(f"{stages} --capacity 9").out.split()[1::2] == list("0122")
    write("pins.csv", "vertex,part\nb,1\n")
    write("groups.txt", "c x\nd x\n")
    flags = "--imbalance 1 --objective volume --pins pins.csv --groups groups.txt"
    assert command(f"{stages} {flags}").out.split()[1::2] == list("0111")


@pytest.mark.parametrize(
    ("value", "bound", "said"),
    [(7, 7, "proved optimal"), (2**60 + 1, 2**60, "at most 0.1%"), (4, 3, "at most 33.4% above")],
)
def test_a_verdict_never_flatters(value, bound, said):
    assert said in verdict("mla", value, bound)


def test_columns_labels_and_arrows_that_mean_depends_on(command, write):
    write("t.csv", "when,step,next step,bytes\nMon,a,b,7\nTue,b,c,8\n")
    assert "'next step'" in command("info t.csv", status=2).err
    facts = command("info t.csv --columns 'step,next step' --weights-from bytes --json").out
    assert json.loads(facts)["edge_weight"] == 15
    write("n.dot", "digraph { 1 [label=app]; 2 [label=lib]; 1 -> 2 }")
    assert command("order n.dot --labels --reverse").out == "lib\napp\n"
