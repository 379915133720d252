"""What the benchmark times."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from tempfile import NamedTemporaryFile
from typing import Any, NamedTuple

import numpy as np

from dirspec import api
from dirspec.benchmarks import peers
from dirspec.formats.reading import read_graph
from dirspec.formats.results import format_matrix
from dirspec.graph.digraph import Graph
from dirspec.methods import METHODS, Origin, Task, default_methods
from dirspec.options import OBJECTIVES
from dirspec.ordering.rivals import given_order
from dirspec.partitioning.spectral import eigenvector

YARDSTICK, BISECTION = "nested_dissection", "dirspec"
_SMALL, _MEDIUM = 20_000, 200_000  # vertices up to which the slowest subjects are worth the wait
_UP_TO = {
    "kahip": _SMALL / 10,
    "multilevel-rec": _SMALL,
    **{name: _SMALL for name in METHODS if "classic" in name},  # the same code as with "dir"
    **dict.fromkeys(["spectral-dir-acyc", "fm-spec-dir-acyc"], _MEDIUM),
}


class Subject(NamedTuple):
    name: str
    kind: str  # yardstick, order, partition, bisection or other
    prepare: Callable[[Graph], Callable[[], Any]]
    up_to: float = math.inf


def _afresh(function: Callable[[Graph], Any]) -> Callable[[Graph], Callable[[], Any]]:
    """Each call gets a copy without the cached adjacency, so that building it is timed."""
    return lambda graph: lambda: function(replace(graph))


def _scoring(graph: Graph) -> Callable[[], Any]:
    order = given_order(graph)
    return lambda: api.order_metrics(replace(graph), order)


def _reading(graph: Graph) -> Callable[[], Any]:
    file = NamedTemporaryFile("w", suffix=".mtx")  # noqa: SIM115 - it lives as long as the call
    weighted = replace(graph, weight=np.random.default_rng(1).random(graph.m))
    file.write(format_matrix(weighted, np.arange(graph.n)))
    file.flush()
    return lambda: read_graph(file.name).m


def _method(name: str, up_to: float = math.inf, **options: Any) -> Subject:
    ordering = METHODS[name].task is Task.ORDER
    function: Any = api.topological_order if ordering else api.partition
    call = partial(function, method=name, **{"threads": 1, **options})
    settings = [
        f"{option}={'all' if value is None else value}" for option, value in options.items()
    ]
    return Subject(
        " ".join([name, *settings]), "order" if ordering else "partition", _afresh(call), up_to
    )


def subjects() -> Iterator[Subject]:
    yield Subject(YARDSTICK, "yardstick", peers.nested_dissection)
    yield Subject("as given", "order", _afresh(given_order))
    for method in default_methods(with_dagp=False):
        yield _method(method.name, _UP_TO.get(method.name, math.inf))
        if method.origin is Origin.OURS:
            yield _method(method.name, effort=0)
    yield _method("spectral-dir-top", threads=None)
    yield from (_method("refined-top", _SMALL, objective=objective) for objective in OBJECTIVES[1:])
    yield Subject("networkx.topological_sort", "order", peers.networkx_order, _MEDIUM)
    yield Subject("dask.order", "order", peers.dask_order, _MEDIUM)
    # The peers cannot add the rank-one term, so all four solve the classic problem.
    yield Subject(
        BISECTION, "bisection", _afresh(partial(eigenvector, gamma=0.0, tolerance=peers.TOLERANCE))
    )
    yield Subject("eigsh shift-invert", "bisection", peers.shift_invert)
    yield Subject("lobpcg with PyAMG", "bisection", peers.lobpcg_amg)
    yield Subject("networkx.fiedler_vector", "bisection", peers.networkx_fiedler)
    yield Subject("scoring an order", "other", _scoring)
    yield Subject("reading Matrix Market", "other", _reading)
