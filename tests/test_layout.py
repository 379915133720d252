"""Imports point one way, and what earlier releases named can still be imported."""

import ast
import pkgutil
import subprocess
import sys

import pytest

from dirspec import METHODS
from dirspec.formats.registry import REGISTRY

from support import ROOT

LAYERS = """
    __main__ cli benchmarks dask onnx
    study.__main__ study.steps study.present study.analysis study.interpretations
    study.sources study.scoring study.snakemake.build study.snakemake.submissions
    study.snakemake.terminal study.snakemake.failed_jobs study.runner study.snakemake
    study.command study.plan study.store compiling api signatures
    running methods refined.orders.order refined.bounds refined.partitions refined.memory
    refined.stages refined.branching refined.orders refined.moves refined.problems refined.proofs
    refined.budget refined.tuning
    partitioning.spectral_acyclic ordering partitioning spectral datasets formats
    options metrics graph support.compile support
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
import dirspec
assert dirspec.errors.InputError is dirspec.InputError
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_each_old_name_is_its_new_module_and_warns_where_it_is_imported():
    program = """
import sys, warnings
import dirspec
from dirspec.support.moved import MOVED
assert not any(f"dirspec.{old}" in sys.modules for old in MOVED)
for old, new in MOVED.items():
    with warnings.catch_warnings(record=True, action="always") as caught:
        exec(compile(f"import dirspec.{old}", "mine.py", "exec"))
    assert eval(f"dirspec.{old}") is sys.modules[f"dirspec.{new}"], old
    ours = [w for w in caught if f"is now dirspec.{new}" in str(w.message)]
    assert [(w.category, w.filename) for w in ours] == [(DeprecationWarning, "mine.py")], old
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_file_loads_no_reader_but_its_own(write):
    program = f"""
import sys, dirspec
dirspec.read_graph({str(write("g.dot", "digraph { a -> b }"))!r})
print(*sys.modules)
"""
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    readers = {f"dirspec.{format.reader.partition(':')[0]}" for format in REGISTRY.values()}
    assert loaded & readers == {"dirspec.formats.dot"}


@pytest.mark.parametrize(
    ("method", "stored"),
    [
        ("refined-top", "dirspec.ordering.refined.order:refined_order"),
        ("refined-acyc", "dirspec.partitioning.refined.partition:refined_partition"),
        ("refined-acyc", "dirspec.refined.acyclic.partition:refined_partition"),
        ("refined-dir", "dirspec.refined.directed.partition:refined_directed"),
        ("spectral-dir-acyc", "dirspec.partitioning.spectral_acyclic:spectral_acyclic"),
        ("spectral-dir-acyc", "dirspec.ordering.spectral_acyclic:spectral_acyclic"),
    ],
)
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_the_functions_that_stored_records_name(method, stored):
    assert pkgutil.resolve_name(stored) is METHODS[method].load()
