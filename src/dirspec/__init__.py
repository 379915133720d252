"""Directed spectral partitioning: acyclic partitions and topological orders with locality.

>>> import dirspec
>>> diamond = dirspec.Graph.from_edges(4, [3, 3, 1, 2], [1, 2, 0, 0])
>>> order = dirspec.topological_order(diamond)
>>> dirspec.order_metrics(diamond, order)["mla"]
6
"""

import importlib
from typing import TYPE_CHECKING, Any

from dirspec.support.errors import CycleError, DirspecError, InputError, InputWarning, MethodError
from dirspec.support.forks import loading as _loading

if TYPE_CHECKING:
    from dirspec.api import (
        feedback_edges,
        lower_bound,
        order_metrics,
        partition,
        partition_metrics,
        topological_order,
    )
    from dirspec.formats.reading import read_graph
    from dirspec.graph.digraph import Graph
    from dirspec.graph.values import Value
    from dirspec.methods import METHODS

__version__ = "0.4.0"
__all__ = [
    "METHODS",
    "CycleError",
    "DirspecError",
    "Graph",
    "InputError",
    "InputWarning",
    "MethodError",
    "Value",
    "feedback_edges",
    "lower_bound",
    "order_metrics",
    "partition",
    "partition_metrics",
    "read_graph",
    "topological_order",
]
_HOMES = {
    "Graph": "graph.digraph",
    "Value": "graph.values",
    "METHODS": "methods",
    "read_graph": "formats.reading",
}


def _import_on_first_use(name: str) -> Any:
    """Import a public name late, so that `--help` and the Snakefile do not wait for Numba."""
    if name in ("dask", "onnx"):
        return importlib.import_module(f"dirspec.{name}")
    if name not in __all__:
        raise AttributeError(f"module 'dirspec' has no attribute '{name}'")
    with _loading:
        return getattr(importlib.import_module(f"dirspec.{_HOMES.get(name, 'api')}"), name)


if not TYPE_CHECKING:  # which would otherwise accept any misspelt name
    __getattr__ = _import_on_first_use


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
