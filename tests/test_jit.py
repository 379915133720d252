import os
import subprocess
import sys

from support import ROOT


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


def test_a_small_graph_needs_no_compiler(write):
    path = write("g.txt", "a b\nb c\na d\nd e\nc e\n")
    program = f"""
import sys
from dirspec.cli.main import main
from dirspec.support import interpreting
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
from dirspec.support import interpreting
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
    print(partition(dag, 3, imbalance="least").tolist(), partition(cyclic, effort=0).tolist())
    print(feedback_edges(cyclic, weights=True), lower_bound(dag, "cut_width"))
"""
    tests = str(ROOT / "tests")
    interpreted, compiled = (run(program, ALLOWANCE=own, PYTHONPATH=tests) for own in ("inf", "0"))
    assert interpreted.splitlines() == compiled.splitlines()
