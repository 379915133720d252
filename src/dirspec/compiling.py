"""Compiling ahead of use, by running each method on a small graph."""

import subprocess
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from subprocess import DEVNULL
from typing import Any

from dirspec import api
from dirspec.datasets.generated import generate
from dirspec.graph.cycles.description import describe_cycles
from dirspec.graph.digraph import Graph
from dirspec.graph.instances import connected_triangle
from dirspec.methods import METHODS, Task
from dirspec.options import OBJECTIVES
from dirspec.refined.bounds import BOUNDS
from dirspec.support.compile import interpreting
from dirspec.support.compile.cache import on_first_miss
from dirspec.support.compile.jit import always_compile
from dirspec.support.errors import DirspecError

# A refined method needs these first, and they take as long to compile as all the rest.
_FIRST = "dirspec.graph.components", "dirspec.graph.toposort", "dirspec.ordering.spectral"
_TIGHT = Graph.from_edges(3, [0], [1], vertex_weights=[3, 4, 3])  # no halves are equally heavy
_REST = "import sys, dirspec.compiling as own; own.compile_rest(*sys.argv[1:])"


def _run(name: str) -> None:
    graph = connected_triangle(generate("mesh-matrix", 200))
    ours = "objective" in METHODS[name].options
    if METHODS[name].task is Task.ORDER:
        quickly: dict[str, Any] = {"effort": 0.2} if ours else {}
        for objective in OBJECTIVES if ours else [None]:
            api.order_metrics(
                graph, api.topological_order(graph, name, objective=objective, **quickly)
            )
    else:
        api.partition(graph, 2, name)
        if ours:
            api.partition(graph, 3, name, imbalance="least", objective="volume", effort=0)
            api.partition(graph, 2, name, objective="con", effort=0)
        if "transfer_cost" in METHODS[name].options:
            api.partition(graph, 3, name, objective="bottleneck", effort=0.1)
            api.partition(generate("workflow", 200), 4, name, objective="span", effort=0)
            api.partition(_TIGHT, 2, name, imbalance="least")


def compile_methods(methods: Iterable[str]) -> None:
    """Compile these methods, but for any that lacks a package or a program here."""
    always_compile()
    with warnings.catch_warnings(action="ignore"):
        for name in methods:
            with suppress(DirspecError):
                _run(name)


def compile_all(methods: Iterable[str] = METHODS) -> None:
    """Compile the methods, the feedback sets and the lower bounds."""
    compile_methods(methods)
    with warnings.catch_warnings(action="ignore"):
        describe_cycles(generate("tangle", 14_000))  # large enough for every stage
        for objective in BOUNDS:
            api.lower_bound(generate("mesh", 30), objective)


def compile_rest(name: str, objective: Any) -> None:
    """Compile what a call of this method needs after its spectral start."""
    always_compile()
    interpreting.left_to_python = _FIRST
    graph = connected_triangle(generate("mesh-matrix", 70))
    if METHODS[name].task is Task.ORDER:
        api.order_metrics(graph, api.topological_order(graph, name, objective=objective or None))
        api.lower_bound(graph, "cut_width")
    else:
        api.partition(graph, 2, name, objective=objective or None)


@contextmanager
def second_compiler(name: str, objective: str | None) -> Iterator[None]:
    """If the cache proves empty, let another process fill it too: Numba compiles on one core."""

    def start() -> None:
        command = [sys.executable, "-P", "-c", _REST, name, objective or ""]
        with suppress(OSError):  # this process then compiles it all
            child = subprocess.Popen(command, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL)
            cleanup.enter_context(child)
            cleanup.callback(child.kill)

    with ExitStack() as cleanup:
        on_first_miss.append(start)
        cleanup.callback(on_first_miss.remove, start)
        yield
