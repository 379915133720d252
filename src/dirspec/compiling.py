"""Compiling ahead of use, by running each method on a small graph."""

import warnings
from collections.abc import Iterable
from contextlib import suppress

from dirspec import api
from dirspec.datasets.generated import generate
from dirspec.graph.cycles.description import describe_cycles
from dirspec.graph.instances import connected_triangle
from dirspec.methods import METHODS, Origin, Task
from dirspec.options import OBJECTIVES
from dirspec.refined.bounds import BOUNDS
from dirspec.support.errors import DirspecError
from dirspec.support.jit import always_compile


def _run(name: str) -> None:
    graph = connected_triangle(generate("mesh-matrix", 200))
    ours = METHODS[name].origin is Origin.OURS
    if METHODS[name].task is Task.ORDER:
        for objective in OBJECTIVES if ours else [None]:
            api.order_metrics(graph, api.topological_order(graph, name, objective=objective))
    else:
        api.partition(graph, 2, name)
        if ours:
            api.partition(graph, 3, name, imbalance="least", objective="volume", effort=0)


def compile_all(methods: Iterable[str] = METHODS) -> None:
    """A method that cannot run here, for want of a package or a program, is passed over."""
    always_compile()
    with warnings.catch_warnings(action="ignore"):
        for name in methods:
            with suppress(DirspecError):
                _run(name)
        describe_cycles(generate("tangle", 14_000))  # large enough for every stage
        for objective in BOUNDS:
            api.lower_bound(generate("mesh", 30), objective)
