"""Imports point one way, and what earlier releases named can still be imported."""

import ast
import pkgutil
import subprocess
import sys

import pytest

from dirspec import METHODS
from dirspec.support.moved import MOVED

from support import ROOT

LAYERS = """
    __main__ cli benchmarks
    dask study.__main__ study.steps study.present study.analysis study.readings
    study.sources study.scoring study.attempts study.own study.tries study.downloading
    study.isolation study.command study.plan study.store study.cluster compiling api signatures
    running methods options refined.orders.order refined.bounds refined.partitions refined.memory
    refined.orders refined.moves refined.problems refined.budget refined.tuning ordering
    partitioning spectral datasets formats metrics graph support
""".split()  # noqa: SIM905
SOURCE = ROOT / "src/dirspec"


def layer(module):
    return next(i for i, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}."))


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_point_down_the_layers():
    paths = [path for path in SOURCE.rglob("*.py") if path.name != "__init__.py"]
    assert len(paths) > 100
    for path in paths:
        module = ".".join(path.relative_to(SOURCE).with_suffix("").parts)
        for name in imports(path):
            if name.startswith("dirspec.") and name != "dirspec.__version__":
                assert layer(name.removeprefix("dirspec.")) >= layer(module), (module, name)


def test_only_the_compile_layer_imports_numba():
    for path in SOURCE.rglob("*.py"):
        uses = any(name.startswith(("numba", "llvmlite")) for name in imports(path))
        assert not uses or path.parent.name == "compile", path


def test_the_imports_that_the_manuals_have_shown():
    program = """
from dirspec.arrays import Ints
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.methods import Method, Task
from dirspec.partitioning.refined.partition import refined_partition
from dirspec.support.jit import allocator, helper, kernel
from dirspec.support import jit, lanes
from dirspec.refined.peaks import search
assert jit.kernel is kernel and search.PeakSearch
import dirspec.errors
assert dirspec.errors.InputError is dirspec.InputError
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize(
    ("method", "stored"),
    [
        ("refined-top", "dirspec.ordering.refined.order:refined_order"),
        ("refined-acyc", "dirspec.partitioning.refined.partition:refined_partition"),
        ("refined-acyc", "dirspec.refined.acyclic.partition:refined_partition"),
        ("refined-dir", "dirspec.refined.directed.partition:refined_directed"),
        ("spectral-dir-acyc", "dirspec.partitioning.spectral_acyclic:spectral_acyclic"),
    ],
)
def test_the_functions_that_stored_records_name(method, stored):
    assert pkgutil.resolve_name(stored) is METHODS[method].load()


def test_every_moved_module_has_a_home():
    assert all(pkgutil.resolve_name(f"dirspec.{home}") for home in MOVED.values())
