"""Methods that a config adds, in a folder outside the checkout."""

import gzip
import json

import pytest

from support import ROOT
from support.checkout import run_module
from support.tables import untimed

pytestmark = pytest.mark.slow
GRAPH = "it's $(touch pwned)"
EDGES = "a b\na c\nb d\nc d\nb e\n"
FUNCTION = "def order(graph, *, step):\n    return [graph.names.index(v) for v in {!r}[::step]]\n"
TOOL = '#!/bin/sh\ntest "$3" = "$(cat name)" && printf "{}" > "$2"\n'
CONFIG = {
    "methods": {
        "mine": {"task": "order", "function": "my code.py:order", "options": {"step": 1}},
        "tool": {"task": "order", "command": "./tool {graph} {output} '{name}'", "format": "dot"},
        "theirs": {"task": "order", "results": "found/{graph}.gz", "label": "<b>Theirs</b> $1"},
    },
    "studies": {
        "mine": {"graphs": {GRAPH: {"file": "g.txt"}}, "methods": ["dfs", "mine", "tool", "theirs"]}
    },
}
MODULE = f"""
configfile: "config.json"

module dirspec:
    snakefile: {str(ROOT / "workflow/Snakefile")!r}
    config: config

use rule * from dirspec as dirspec_*
"""


@pytest.fixture
def work(tmp_path, write):
    (tmp_path / "found").mkdir()
    write("g.txt", EDGES)
    write("name", GRAPH)
    write("config.json", json.dumps(CONFIG))
    write("my code.py", FUNCTION.format("abcde"))
    write("tool", TOOL.format(r"0\n1\n2\n3\n4\n")).chmod(0o755)
    write(f"found/{GRAPH}.gz", gzip.compress(b"a\nb\nc\nd\ne\n"))
    return tmp_path


def build(work, target="results/mine/tables/orders.csv"):
    """Each method's status and total edge length, and the methods that ran."""

    def written():
        return {path: path.stat().st_mtime_ns for path in work.glob("results/*/runs/*/*.json")}

    before = written()
    flags = "--snakefile", str(ROOT / "Snakefile"), "--configfile", "config.json", "--cores", "2"
    run_module(work, "snakemake", target, *flags)
    ran = {path.name.split(".")[1] for path, time in written().items() if before.get(path) != time}
    rows = untimed(work / "results/mine")["orders"]
    return {row["method"]: row["mla"] or row["status"] for row in rows}, ran


def test_an_edit_reruns_just_that_method(work, write):
    rows, _ = build(work)
    assert rows == {"dfs": "9", "mine": "9", "tool": "9", "theirs": "9"}
    edits = {
        "mine": lambda: write("my code.py", FUNCTION.format("acbde")),
        "tool": lambda: write("tool", TOOL.format(r"0\n2\n1\n3\n4\n")),
        "theirs": lambda: write(f"found/{GRAPH}.gz", "a\nc\nb\nd\ne\n"),
    }
    assert build(work) == (rows, set())
    for method, edit in edits.items():
        edit()
        rows[method] = "8"
        assert build(work) == (rows, {method})

    (work / f"found/{GRAPH}.gz").unlink()
    assert build(work) == ({**rows, "theirs": "crashed"}, {"theirs"})
    edits["theirs"]()
    assert build(work, "mine") == (rows, {"theirs"})
    assert "&lt;b&gt;Theirs&lt;/b&gt; $1" in (work / "results/mine/report.html").read_text()
    assert not list(work.rglob("pwned"))


def test_as_a_module(work, write):
    write("Snakefile", MODULE)
    run_module(work, "snakemake", "results/mine/tables/orders.csv", "--cores", "2")
    assert [row["status"] for row in untimed(work / "results/mine")["orders"]] == ["ok"] * 4
