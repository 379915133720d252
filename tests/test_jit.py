import json
import os
import subprocess
import sys
from importlib.metadata import version

import numpy as np
import pytest

from dirspec.compiling import second_compiler
from dirspec.support.compile import hooks
from dirspec.support.compile.cache import on_first_miss
from dirspec.support.compile.jit import kernel

from support import ROOT

NUMBA_IS_PINNED = f"numba=={version('numba')}" in (ROOT / "envs/requirements.txt").read_text()


def run(program, **environment):
    command = [sys.executable, "-c", program]
    return subprocess.check_output(command, text=True, env=os.environ | environment)


def test_a_host_programs_own_compiled_code_is_left_alone():
    program = """
import numba
from numba.core import event
def marks(): return {k: list(v) for k, v in event._registered.items() if v}, numba.config.CACHE_DIR
before = marks()
import dirspec
dirspec.topological_order(dirspec.Graph.from_edges(300, range(1, 300), range(299)), "dfs")
made = {}
exec("def double(x): return 2 * x", made)
print(made["double"].__module__, numba.njit(made["double"])(21), marks() == before)
"""
    assert run(program) == "None 42 True\n"


def test_numba_is_not_imported_until_it_is_needed():
    program = "import sys, dirspec.cli.commands\nfor m in dirspec.METHODS.values(): m.load()\n"
    assert run(program + "print('numba' in sys.modules)") == "False\n"


def test_a_cache_that_cannot_be_written_is_no_error(tmp_path):
    (tmp_path / "file").touch()
    nowhere = dict.fromkeys(["DIRSPEC_CACHE", "XDG_CACHE_HOME"], str(tmp_path / "file/cache"))
    program = "import dirspec\npath = [(v + 1, v) for v in range(300)]\n"
    program += "print(dirspec.topological_order(path, 'dfs')[0])"
    assert run(program, **nowhere) == "300\n"


SORT = """
import dirspec
from dirspec.support.compile import hooks
print(dirspec.topological_order([(v + 1, v) for v in range(300)], "given")[0], hooks.enabled)
"""


def sort(cache, before="", **environment):
    """The first vertex, whether the hooks stayed on, and whether anything was compiled."""
    variables = {"DIRSPEC_CACHE": str(cache), "DIRSPEC_PLAIN_NUMBA": "0"} | environment
    done = subprocess.run(
        [sys.executable, "-c", before + SORT],
        capture_output=True,
        text=True,
        env=os.environ | variables,
        cwd=cache.parent,
    )
    assert done.returncode == 0, done.stderr
    compiled = "compiling for" in done.stderr
    falls_back = before in FALLBACKS or (compiled and not NUMBA_IS_PINNED)
    assert ("shortcuts do not fit" in done.stderr) == falls_back, done.stderr
    return *done.stdout.split(), compiled


@pytest.mark.slow
@pytest.mark.parametrize("plain", "01")
def test_a_damaged_cache_is_a_miss(tmp_path, plain):
    hooked, cache = str(plain == "0"), tmp_path / "cache"
    assert sort(cache, DIRSPEC_PLAIN_NUMBA=plain) == ("300", hooked, True)
    for pattern, damage in (
        ("*.nbi", lambda data: b""),
        ("*.nbc", lambda data: data[:100]),
        ("*.nbc", lambda data: data[:1024] + bytes(512) + data[1536:]),  # it still unpickles
    ):
        for file in cache.rglob(pattern):
            file.write_bytes(damage(file.read_bytes()))
        assert sort(cache, DIRSPEC_PLAIN_NUMBA=plain) == ("300", hooked, True)
    assert sort(cache, DIRSPEC_PLAIN_NUMBA=plain) == ("300", hooked, False)


def test_a_filled_cache_serves_when_it_is_read_only_and_there_is_no_home(tmp_path):
    sort(cache := tmp_path / "cache")
    before = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")}
    container = f"""
import os, pwd, sys
del os.environ["HOME"], os.environ["XDG_CACHE_HOME"]
pwd.getpwuid = {{}}.__getitem__
def refuse(event, arguments):  # permissions would not bind root
    writes = event == "os.mkdir" or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR))
    if writes and str(arguments[0]).startswith({str(cache)!r}):
        raise OSError(30, "Read-only file system")
sys.addaudithook(refuse)
"""
    assert sort(cache, container, HOME="", XDG_CACHE_HOME="") == ("300", "True", False)
    assert {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")} == before


RENAMED_METHOD = """
from numba.core.caching import Cache
load = Cache._load_overload
Cache.load_overload = lambda self, types, context: context.refresh() or load(self, types, context)
del Cache._load_overload
"""
LOST_OPTION = """
import numba
usual = numba.njit
def njit(*function, **options):
    assert "_nrt" not in options
    return usual(*function, **options)
numba.njit = njit
"""
LOST_MODULE = "import sys; sys.modules['dirspec.support.compile.lowering'] = None"
FALLBACKS = LOST_MODULE, RENAMED_METHOD, LOST_OPTION


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "hooked"),
    [(LOST_MODULE, "True"), (RENAMED_METHOD, "True"), (LOST_OPTION, "False")],
    ids=["a module", "a method", "an option"],
)
def test_a_private_name_that_numba_has_lost_costs_only_time(tmp_path, change, hooked):
    assert sort(tmp_path / "cache", change)[:2] == ("300", hooked)


def test_a_fault_in_a_kernel_is_raised_and_leaves_the_hooks_on():
    @kernel
    def wrong(values):
        return values.no_such_thing

    before = hooks.enabled
    with pytest.raises(Exception, match="no_such_thing"):
        wrong(np.zeros(1000))
    assert hooks.enabled == before


def test_compare_times_no_loading(write):
    path = write("g.txt", "".join(f"{v} {v + step}\n" for v in range(400) for step in (1, 20)))
    program = f"""
from dirspec.cli import compare, main
from dirspec.support.compile import jit
compare.time = type("Clock", (), {{"perf_counter": lambda: jit.compilations}})
main.main(["compare", {str(path)!r}, "--json", "--effort", "0"])
"""
    assert {row["seconds"] for row in json.loads(run(program)) if "seconds" in row} == {0}


def test_a_small_graph_needs_no_compiler(write):
    path = write("g.txt", "a b\nb c\na d\nd e\nc e\n")
    program = f"""
import sys
from dirspec.cli.main import main
from dirspec.support.compile import interpreting
interpreting.allowance = 600  # however busy the machine is
for command in "info", "order", "partition", "cycles":
    assert main([command, {str(path)!r}]) == 0
print("numba" in sys.modules)
"""
    assert run(program).endswith("\nFalse\n")


def test_python_and_machine_code_give_the_very_same_results():
    program = """
import os, re
import numpy as np
from dataclasses import replace
from dirspec import METHODS, feedback_edges, lower_bound, partition, topological_order
from dirspec.options import OBJECTIVES
from dirspec.support.compile import interpreting
from support import random_dag, random_digraph
interpreting.allowance = float(os.environ["ALLOWANCE"])
for seed in range(int(os.environ.get("EXAMPLES", 60)) // 10):
    n, rng = (5, 9, 14, 36)[seed % 4], np.random.default_rng(seed)
    dag, cyclic = random_dag(seed, n, 3 / n, weighted=seed % 2), random_digraph(seed, n, 1 / n)
    if seed % 3 == 2:
        dag = replace(dag, weight=10 ** rng.uniform(-9, 9, dag.m), vertex_size=rng.random(n))
    for method in METHODS.values():
        if method.origin in ("paper", "stand-in") and not re.match("dagp|metis|kahip", method.name):
            call = topological_order if method.task == "order" else partition
            print(method.name, call(dag, method=method.name).tolist())
    for objective in OBJECTIVES:
        print(objective, topological_order(dag, objective=objective, effort=0).tolist())
    print(partition(dag, 3, imbalance="least").tolist())
    print(partition(cyclic, penalty=4, effort=0).tolist())
    print(feedback_edges(cyclic), lower_bound(dag, "cut_width"))
    print(partition(dag, 3, objective="bottleneck").tolist(), lower_bound(dag, "cut", imbalance=1))
"""
    tests = str(ROOT / "tests")
    interpreted, compiled = (run(program, ALLOWANCE=own, PYTHONPATH=tests) for own in ("inf", "0"))
    assert interpreted.splitlines() == compiled.splitlines()


def test_the_lean_compiler_indexes_like_numpy():
    @kernel
    def rotate(table, flags, rows):
        for row in rows:
            for column in range(-table.shape[1], table.shape[1]):
                table[row, column] += table[-1, column // 2] * flags[column]
                flags[column] = table[row, column] % 3 > 1

    rng = np.random.default_rng(1)
    for kind, index, layout in (np.int32, np.int8, "C"), (float, np.uint8, "C"), (float, int, "F"):
        table, flags = rng.integers(9, size=(200, 5)).astype(kind, layout), rng.random(5) > 0.5
        rows, expected = rng.integers(-100, 100, 8).astype(index) // 2, (table.copy(), flags.copy())
        rotate.function(*expected, rows)
        rotate.jit()(table, flags, rows)
        assert (table.tolist(), flags.tolist()) == tuple(own.tolist() for own in expected)


def test_a_second_process_compiles_what_follows_the_spectral_start(tmp_path):
    program = "from dirspec.compiling import compile_rest\ncompile_rest('refined-top', '')"
    run(program, DIRSPEC_CACHE=str(tmp_path))
    modules = {path.name.split(".")[0] for path in tmp_path.rglob("*.nbc")}
    assert modules >= {"sidney", "order_annealing", "cuthill_mckee", "flows", "reuse"}
    assert "spectral" not in modules


def test_the_second_process_starts_on_a_miss_alone_and_ends_with_the_command(monkeypatch):
    children, popen = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: children.append(popen(*a, **k)) or children[-1]
    )
    with second_compiler("refined-top", None):
        assert not children
        on_first_miss[0]()
    assert [child.returncode is not None for child in children] == [True]
    assert not on_first_miss
