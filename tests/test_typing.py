"""What a user's type checker and `help()` see."""

import inspect
import re
import subprocess
import sys

import pytest

import dirspec
from dirspec.methods import Task
from dirspec.signatures import OrderOptions, PartitionOptions

from support import ROOT

PROGRAM = """
from typing import assert_type

import numpy as np

import dirspec

pairs = [("a", "b"), ("b", "c")]
assert_type(dirspec.topological_order(pairs, objective="bandwidth"), list[str])
assert_type(dirspec.topological_order({"b": ["a"]}, "gorder", window=3), list[str])
assert_type(dirspec.topological_order([(1, 2, 0.5)], weights=True), list[int])
assert_type(dirspec.partition(pairs, 2, imbalance="least", pins={"a": 0}), dict[str, int])
graph = dirspec.read_graph("g.dot")
dirspec.topological_order(graph, start=np.arange(3)).tolist()
dirspec.partition(np.eye(3), parameter_limit="50MB", groups=[[0, 1]]).max()
dirspec.topological_order(pairs, objectiv="mla")  # wrong
dirspec.topological_order(pairs, objective="volume")  # wrong
dirspec.partition(pairs, effort="much")  # wrong
dirspec.topological_order(graph).append(1)  # wrong
dirspec.topological_sort(pairs)  # wrong
"""


@pytest.mark.slow
def test_mypy_knows_the_results_and_catches_slips(tmp_path):
    (tmp_path / "user.py").write_text(PROGRAM)
    flags = "--strict", "--follow-imports=silent", "--cache-dir=cache"
    said = subprocess.run(
        [sys.executable, "-m", "mypy", *flags, "user.py"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        env={"MYPYPATH": str(ROOT / "src")},
    ).stdout
    wrong = {n for n, line in enumerate(PROGRAM.split("\n"), 1) if line.endswith("# wrong")}
    assert set(map(int, re.findall(r"user.py:(\d+): error", said))) == wrong, said


@pytest.mark.parametrize(
    ("function", "typed", "orders"),
    [(dirspec.topological_order, OrderOptions, True), (dirspec.partition, PartitionOptions, False)],
)
def test_every_option_is_typed_and_described(function, typed, orders):
    methods = [own for own in dirspec.METHODS.values() if (own.task is Task.ORDER) == orders]
    options = {name for method in methods for name in method.options}
    declared = inspect.signature(function).parameters.values()
    options |= {own.name for own in declared if own.kind is own.KEYWORD_ONLY}
    assert set(typed.__annotations__) == options
    described = re.findall(
        r"^ {8}([\w, ]+):", inspect.getdoc(function).replace("\n", "\n    "), re.M
    )
    assert options <= {name for names in described for name in names.split(", ")}
