"""Imports point one way, and a file loads only its own reader."""

import ast
import subprocess
import sys

from dirspec.formats.registry import REGISTRY

from support import ROOT

LAYERS = """
    __main__ cli dask onnx
    study.__main__ study.workflow study.submit study.resources study.requests study.upgrade
    study.jobs study.planning.settings study.planning.entries study.planning.graphs
    study.planning.collection study.planning.watched study.config
    study.steps study.command
    study.present study.verdicts study.analysis study.published study.outputs study.experiments
    study.study study.graph_files study.planning.functions study.scoring study.runner
    study.own_methods study.instances study.records study.user_files
    compiling api signatures
    running methods refined.orders.order refined.bounds refined.partitions refined.memory
    refined.jobs refined.stages refined.branching refined.orders refined.moves
    refined.problems refined.proofs refined.budget refined.tuning
    partitioning.spectral_acyclic ordering partitioning spectral datasets pictures objects formats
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


def test_a_file_loads_no_reader_but_its_own(write):
    program = f"""
import sys, dirspec
dirspec.read_graph({str(write("g.dot", "digraph { a -> b }"))!r})
print(*sys.modules)
"""
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    readers = {f"dirspec.{format.reader.partition(':')[0]}" for format in REGISTRY.values()}
    assert loaded & readers == {"dirspec.formats.dot"}
