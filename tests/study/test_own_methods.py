"""Each kind of method that a config adds, as one job."""

import shlex
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dirspec
from dirspec import InputError
from dirspec.study.experiments import runs_of
from dirspec.study.records import load
from dirspec.study.runner import clock
from dirspec.study.runner.commands import as_script, instance_file
from dirspec.study.workflow import Plan

from support import dags, edges, studies

DIRSPEC = f"{shlex.quote(sys.executable)} -m dirspec"
FUNCTIONS = """
import time
def halves(graph, *, balance, seed): return [int(v >= balance.targets[0]) for v in range(graph.n)]
def backwards(graph): return range(graph.n)[::-1]
def short(graph): return [0]
def nothing(graph): pass
def raises(graph): return 1 / 0
def hangs(graph): time.sleep(60)
def exits(graph): raise SystemExit(0)
def imports(graph):
    import slow_to_import
    return range(graph.n)
def garbles(graph): raise OSError("no file \\udcff" + "x" * 10**6)
def hangs_in_a_module(graph):
    __import__("late")
def forks_and_dies(graph):
    import os, signal
    if (child := os.fork()) == 0:
        time.sleep(600)
    open("pid", "w").write(str(child))
    os.kill(os.getpid(), signal.SIGSEGV)
def holds(graph, megabytes=0):
    held = b"x" * (megabytes * 10**6)
    return range(graph.n)
"""


def plan(entry, name="m", **study):
    study = {"graphs": {"g": {"file": "g.dot"}}, **study}
    return Plan({"methods": {name: entry}, "studies": {"s": study}})


@pytest.fixture
def record(tmp_path, write, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("g.dot", "digraph { a -> b -> c -> d; lone }")
    write("mine.py", FUNCTIONS)

    def run(time_limit=60, **entry):
        planned = plan(entry, methods=["m"])
        (name,) = (name for name in planned.jobs("s") if name.startswith("runs/"))
        return load(studies.make(planned, name, time_limit=time_limit))

    return run


@pytest.mark.parametrize("format", ["mtx", "edgelist", "dot", "metis"])
@given(dags(weighted=True, connected=True))
def test_an_instance_reads_back_from_its_file(tmp_path_factory, format, graph):
    file = instance_file(graph, format, acyclic=True)
    (path := tmp_path_factory.getbasetemp() / file.name).write_text(file.text)
    how = {"format": format, "weights": bool((graph.weight != 1).any())}
    read = dirspec.read_graph(path, dag="upper" if format == "metis" else None, **how)
    assert list(map(str, read.names)) == list(map(str, file.graph.names))
    assert {(file.members[u], file.members[v], w) for u, v, w in edges(read)} == set(edges(graph))


@pytest.mark.parametrize("format", ["mtx", "edgelist", "dot", "metis"])
def test_our_own_command_is_a_method(record, format):
    flags = f"--format {format}" + " --dag upper" * (format == "metis")
    found = record(
        task="order", format=format, command=f"{DIRSPEC} order {{graph}} {flags} > {{output}}"
    )
    assert (found["status"], found["result"]) == ("ok", [0, 1, 2, 3, 4])


@pytest.mark.parametrize(
    ("entry", "status", "words"),
    [
        ({"function": "mine.py:backwards"}, "invalid", "edge a -> b runs backwards"),
        ({"function": "mine.py:short"}, "invalid", "lacks vertex"),
        ({"function": "mine.py:nothing"}, "invalid", "sequence of whole numbers"),
        ({"function": "mine.py:raises"}, "crashed", "division by zero"),
        ({"function": "mine.py:exits"}, "crashed", "exited with status 0"),
        ({"function": "absent.module:f"}, "crashed", "No module named 'absent'"),
        ({"function": "mine.py:hangs", "time_limit": 1}, "timeout", "after 1 s"),
        ({"command": "sleep 60; : {output}", "time_limit": 1}, "timeout", "after 1 s"),
        ({"command": "echo sorry >&2; exit 3; {output}"}, "crashed", "status 3. sorry"),
        ({"command": "true {output}"}, "crashed", "the answer is missing"),
        (
            {"command": "seq 0 4 > {output}"},
            "invalid",
            "the answer: line 1: the graph has no vertex",
        ),
        ({"command": "seq 3 > {output}", "task": "acyclic"}, "invalid", "3 entries for 4 vertices"),
        ({"results": "{graph}.txt"}, "crashed", "g.txt is missing"),
        ({"results": "{graph}.dot"}, "invalid", "g.dot: line 1"),
    ],
)
def test_a_wrong_answer_says_what_is_wrong(record, entry, status, words):
    found = record(**{"task": "order", **entry})
    assert (found["status"], words in found["message"]) == (status, True), found["message"]


@pytest.mark.parametrize(
    "entry",
    [
        {"function": "mine.py:halves"},
        {
            "command": "test {parts}:{imbalance}:{x} = 2:0.8:7 && cp bare {output}",
            "options": {"x": 7},
        },
        {"results": "{graph}-{seed}.txt"},
    ],
)
def test_a_partition(record, write, entry):
    write("bare", "0\n0\n1\n1\n")
    write("g-1.txt", "d\t1\nc\t1\nb\t0\na\t0\n")
    found = record(task="acyclic", **entry)
    assert (found["status"], found["result"]) == ("ok", [0, 0, 1, 1])
    assert (found["seconds"] is None) == ("results" in entry)


@given(
    st.text(st.characters(codec="utf-8", exclude_characters="\0")), st.sampled_from(["", "'", '"'])
)
def test_a_name_stays_text_within_any_quotes(name, quote):
    script = as_script(f"printf %s/ {quote}x{{name}}y{quote} '{{print}}' \\' {{name}}", ["name"])
    printed = subprocess.check_output(["bash", "-c", script], env={"DIRSPEC_name": name})
    assert printed.decode() == f"x{name}y/{{print}}/'/{name}/"


@pytest.mark.parametrize(
    ("name", "entry", "message"),
    [
        ("m", {"task": "ordre", "results": "{graph}"}, "Did you mean 'order'"),
        ("m", {"task": "order"}, "exactly one of"),
        ("m", {"task": "order", "function": "absent.py:f"}, "there is no file"),
        ("m", {"task": "order", "function": "mine.py:halfs"}, "Did you mean 'halves'"),
        ("m", {"task": "order", "command": "./absent {output}"}, "is missing"),
        ("m", {"task": "order", "command": "cat {grpah} > {output}"}, "Did you mean 'graph'"),
        ("m", {"task": "order", "command": "cat {graph}"}, "must write its answer"),
        ("m", {"task": "order", "results": "one.txt"}, "needs {graph}"),
        (
            "m",
            {"task": "order", "function": "mine.py:holds", "options": {"megabyte": 1}},
            "mean 'megabytes'",
        ),
        (
            "m",
            {"task": "order", "function": "mine.py:holds", "watch": ["absent"]},
            "no file absent",
        ),
        ("dfs", {"task": "order", "results": "{graph}"}, "uses this name"),
        ("dagp", {"task": "order", "results": "{graph}"}, "the task of dagp is acyclic"),
        ("a.b", {"task": "order", "results": "{graph}"}, "letters, digits"),
    ],
)
def test_mistakes_are_refused_before_any_job(record, name, entry, message):
    with pytest.raises(InputError, match=message):
        plan(entry, name)


def test_stored_results_run_only_where_their_path_says_what_is_asked(record):
    def experiments(pattern):
        study = plan({"task": "acyclic", "results": pattern}, "dagp", kway={"parts": [4]}).study(
            "s"
        )
        return {key.split(".")[0] for key in runs_of(study, False) if ".dagp." in key}

    assert experiments("{graph}") == {"acyclic"}
    assert experiments("{graph}-{parts}-{imbalance}") == {"acyclic", "tight", "kway-4"}


@pytest.mark.parametrize("leaves", ["sleep 600 &", "(setsid sleep 600 &) ;"])
def test_a_command_that_leaves_a_child_behind_is_ok_and_the_child_is_ended(record, leaves):
    command = f"seq 5 > {{output}}; {leaves.replace('&', '& echo $! > pid')}".rstrip(";")
    assert record(task="order", command=command, time_limit=30)["status"] == "ok"
    with suppress(psutil.NoSuchProcess):
        assert psutil.Process(int(Path("pid").read_text())).status() == psutil.STATUS_ZOMBIE


def test_what_a_command_prints_takes_no_memory(record, capfd):
    quiet = record(task="order", command="seq 5 > {output}")
    found = record(task="order", command="head -c 300M /dev/zero >&2; seq 5 > {output}")
    assert (found["status"], found["megabytes"] < quiet["megabytes"] + 50) == ("ok", True)
    assert len(capfd.readouterr().err) < 3e6


def test_an_import_within_a_function_is_no_part_of_its_time(record, write, monkeypatch):
    """The clock is one that only the import moves."""
    monkeypatch.setattr(clock, "time", fake := SimpleNamespace(now=1.0))
    fake.perf_counter = lambda: fake.now
    write("slow_to_import.py", "from dirspec.study.runner import clock\nclock.time.now += 10")
    found = record(task="order", function="mine.py:imports")
    assert (found["status"], found["seconds"]) == ("ok", 0)
    assert found["watched"].keys() >= {"mine.py", "slow_to_import.py"}


def test_a_run_records_its_peak_memory(record):
    def megabytes(amount):
        entry = {"task": "order", "function": "mine.py:holds", "options": {"megabytes": amount}}
        return record(**entry)["megabytes"]

    assert megabytes(300) - megabytes(0) == pytest.approx(300, abs=30)


def test_any_message_is_stored_as_short_text(record):
    message = record(task="order", function="mine.py:garbles")["message"]
    assert message.encode().startswith(rb"no file \udcffxx") and len(message) <= 2000


def test_a_run_that_is_stopped_still_names_its_modules(record, write):
    write("late.py", "import time; time.sleep(60)")
    found = record(task="order", function="mine.py:hangs_in_a_module", time_limit=1)
    assert (found["status"], "late.py" in found["watched"]) == ("timeout", True)


def test_what_a_crashed_method_has_forked_is_ended(record):
    assert record(task="order", function="mine.py:forks_and_dies")["status"] == "crashed"
    assert not psutil.pid_exists(int(Path("pid").read_text()))


@pytest.mark.parametrize(("d", "status"), [(1, "ok"), (0, "invalid")])
def test_a_stored_partition_may_be_of_the_whole_graph(record, write, d, status):
    write("g.txt", f"a\t0\nb\t0\nc\t0\nd\t{d}\nlone\t1\n")
    found = record(task="acyclic", results="{graph}.txt")
    assert found["status"] == status
    assert found["result"] == [0, 0, 0, 1] or "largest component" in found["message"]
