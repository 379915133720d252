"""Ctrl-C ends any call with `KeyboardInterrupt`."""

import ast
import re
import subprocess
import sys

import pytest

from support import ROOT

PROGRAM = """
import os, random, signal, sys, threading, time
import numpy as np
from dirspec import *
from dirspec.compiling import compile_all

compile_all(["refined-top", "refined-acyc", "exact-acyc", "spectral-dir", "spectral-dir-top"])
signal.signal(signal.SIGINT, signal.default_int_handler)
ends = np.sort(np.random.default_rng(1).integers(2000, size=(2, 8000)), axis=0)
dag = Graph.from_edges(2000, *ends)
call = eval(f"lambda: {sys.argv[1]}")
for _ in range(int(sys.argv[2])):
    timer = threading.Timer(random.uniform(0.01, 0.4), os.kill, [os.getpid(), signal.SIGINT])
    try:
        timer.start()
        for _ in range(30):
            call()
        sys.exit("the interrupt was lost")
    except KeyboardInterrupt:
        print("interrupted")
"""


def test_no_kernel_returns_an_object():
    """Numba runs Python to build an array or a named tuple, and crashes if Ctrl-C arrives there."""
    kernels = [
        node
        for path in (ROOT / "src").rglob("*.py")
        for node in ast.parse(path.read_text()).body
        if "kernel" in map(ast.unparse, getattr(node, "decorator_list", []))
    ]
    assert len(kernels) > 30
    for node in kernels:
        words = set(re.findall(r"\w+", ast.unparse(node.returns)))
        assert words <= {"None", "bool", "int", "float", "tuple"}, node.name


@pytest.mark.slow
@pytest.mark.parametrize(
    "call", ["partition(dag, method='exact-acyc')", "partition(dag)", "topological_order(dag)"]
)
def test_interrupts_at_random_moments(call):
    said = subprocess.check_output([sys.executable, "-c", PROGRAM, call, "25"], text=True)
    assert said.split() == ["interrupted"] * 25


FORK_WHILE_LOADING = """
import multiprocessing, sys, threading, time
import dirspec

def job(_=0):
    return len(dirspec.topological_order([(v, v + 1) for v in range(299)], "dfs"))

thread = threading.Thread(target=job)
thread.start()
while thread.is_alive() and sys.argv[1] not in sys.modules:
    time.sleep(0.001)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.map_async(job, [0]).get(100))
"""


@pytest.mark.parametrize("module", ["dirspec.api", "numba", "numba.extending"])
def test_a_worker_that_is_forked_during_the_first_call_answers(module):
    command = [sys.executable, "-c", FORK_WHILE_LOADING, module]
    assert subprocess.check_output(command, text=True, timeout=200) == "[300]\n"
