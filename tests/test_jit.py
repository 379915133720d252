import os
import subprocess
import sys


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
    program = "from dirspec.graph.heap import new_heap\nprint(len(new_heap(3).keys))"
    assert run(program, **nowhere) == "3\n"
