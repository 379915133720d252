"""Methods that a config adds, in a folder outside the checkout."""

import gzip
import hashlib
import json
import os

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


def build(work, target="results/mine/tables/orders.csv", *more):
    """Each method's status and total edge length, and the methods that ran."""

    def written():
        return {path: path.stat().st_mtime_ns for path in work.glob("results/*/runs/*/*.json")}

    before = written()
    flags = "--snakefile", str(ROOT / "Snakefile"), "--configfile", "config.json", "--cores", "2"
    run_module(work, "snakemake", target, *flags, *more)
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
    for path in "g.txt", "my code.py", "tool", f"found/{GRAPH}.gz":
        (work / path).touch()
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


def test_a_replaced_graph_goes_by_its_content_whatever_its_date_and_size(work, write):
    padding = "# so large that Snakemake would not compare its content\n" * 40_000
    write("g.txt", padding + EDGES)
    write(
        "config.json", json.dumps({"studies": {"mine": {"graphs": ["g.txt"], "methods": ["bfs"]}}})
    )
    assert build(work) == ({"bfs": "8"}, {"bfs"})
    (work / "g.txt").touch()
    assert build(work) == ({"bfs": "8"}, set())
    for edges, mla, flags in ("a b\n", "1", []), ("a b\nb c\n", "2", ["--rerun-triggers", "mtime"]):
        os.utime(write("v2.txt", padding + edges), (1e9, 1e9))
        os.replace(work / "v2.txt", work / "g.txt")
        assert build(work, "results/mine/tables/orders.csv", *flags) == ({"bfs": mla}, {"bfs"})


def test_an_edit_to_any_file_of_a_method_reruns_it_alone_with_the_new_value(work, write):
    commands = {
        "moves": "cd tools && ./moves.sh > {output}",
        "absolute": "$PWD/tools/absolute.sh > {output}",
        "option": "sh {script} > {output}",
        "piped": "cat {graph}|tools/piped.sh>{output}",
        "listed": "sh tools/caller.sh > {output}",
    }
    methods = {name: {"task": "order", "command": line} for name, line in commands.items()}
    methods["option"]["options"] = {"script": "tools/option.sh"}
    methods["listed"]["watch"] = ["tools/listed.sh"]
    methods |= {
        name: {"task": "order", "function": f"{name}.py:order"} for name in ("plain", "hidden")
    }
    (work / "tools").mkdir()
    write("tools/caller.sh", "tools/listed.sh")
    write("plain.py", "from helper import order")
    write("hidden.py", "import sys; sys.path.append('tools'); order = __import__('deep').order")
    write(
        "config.json",
        json.dumps(
            {
                "methods": methods,
                "studies": {"mine": {"graphs": ["g.txt"], "methods": list(methods)}},
            }
        ),
    )

    def answer(name, order):
        if name in commands:
            script = f"#!/bin/sh\ncat > /dev/null\nprintf '%s\\n' {' '.join(order)}\n"
            write(f"tools/{name}.sh", script).chmod(0o755)
        else:
            file = "helper.py" if name == "plain" else "tools/deep.py"
            write(file, f"def order(graph): return [int(v) - 1 for v in {order!r}]")

    for name in methods:
        answer(name, "12345")
    assert build(work) == (rows := dict.fromkeys(methods, "9"), set(methods))
    for edited in ["moves", "option", "listed", "plain"], ["absolute", "piped", "hidden"], []:
        for name in edited:
            answer(name, "13245")
        assert build(work) == (rows := rows | dict.fromkeys(edited, "8"), set(edited))
    run_module(work, "dirspec", "forget", "mine", "--method", "piped")
    assert build(work, "mine") == (rows, {"piped"})
    for path in "tools/deep.py", "tools/listed.sh":
        checksum = hashlib.sha256((work / path).read_bytes()).hexdigest()
        assert f"{checksum}</code> {path}" in (work / "results/mine/report.html").read_text()


def test_a_file_that_the_loading_workflow_makes_is_made_first(work, write):
    write(
        "Snakefile",
        MODULE + 'rule edges:\n    input: "raw"\n    output: "g.txt"\n    shell: "cp raw g.txt"\n',
    )
    write(
        "config.json", json.dumps({"studies": {"mine": {"graphs": ["g.txt"], "methods": ["bfs"]}}})
    )
    write("raw", "a b\n")
    command = "snakemake", "results/mine/tables/orders.csv", "--cores", "2"
    run_module(work, *command)
    assert untimed(work / "results/mine")["orders"][0]["mla"] == "1"
    assert "Nothing to be done" in run_module(work, *command)


def test_as_a_module(work, write):
    write("Snakefile", MODULE)
    run_module(work, "snakemake", "results/mine/tables/orders.csv", "--cores", "2")
    assert [row["status"] for row in untimed(work / "results/mine")["orders"]] == ["ok"] * 4
