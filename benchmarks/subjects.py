"""What the benchmark times."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from tempfile import NamedTemporaryFile
from typing import Any, NamedTuple

import numpy as np

from benchmarks import peers
from dirspec import api
from dirspec.formats.reading import read_graph
from dirspec.formats.results import format_matrix
from dirspec.graph.digraph import Graph
from dirspec.methods import METHODS, Origin, Task, default_methods
from dirspec.options import OBJECTIVES
from dirspec.ordering.rivals import given_order
from dirspec.partitioning.spectral import eigenvector

YARDSTICK = "nested_dissection"
BISECTION = "dirspec"
METIS_PARTS = "pymetis recursive"
FEEDBACK = "feedback_edges"
KWAY_SIZE, THREADS_SIZE = 50_000, 100_000  # of the meshes for many parts, and for two threads
SHAPE_SIZE, HUB_SIZE = 200_000, 20_000  # of the graphs with little choice and their mesh; of a hub
_SMALL, _MEDIUM = 20_000, 200_000  # vertices up to which the slowest subjects are worth the wait
_UP_TO = {
    "kahip": _SMALL / 10,
    "multilevel-rec": _SMALL / 4,
    **{name: _SMALL for name in METHODS if "classic" in name},  # the same code as with "dir"
    **dict.fromkeys(
        ["spectral-dir-acyc", "fm-spec-dir-acyc", "spectral-dir", "refined-dir"], _MEDIUM
    ),
}


class Subject(NamedTuple):
    name: str
    kind: str  # yardstick, order, partition, bisection or other
    prepare: Callable[[Graph], Callable[[], Any]]
    up_to: float = math.inf
    instance: str = "layout"
    repeated: bool = False  # even if it is slow


def _afresh(function: Callable[[Graph], Any]) -> Callable[[Graph], Callable[[], Any]]:
    """Wrap a function of a graph so that the benchmark can time it again and again.

    Each call gets a copy without the cached adjacency, so that building it is timed.
    """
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
    label = " ".join([name, *(f"{option}={value}" for option, value in options.items())])
    return Subject(label, "order" if ordering else "partition", _afresh(call), up_to)


def _general(every_objective: bool) -> Iterator[Subject]:
    yield Subject("as given", "order", _afresh(given_order))
    for method in default_methods(with_dagp=False):
        yield _method(method.name, _UP_TO.get(method.name, math.inf))
        if method.origin is Origin.OURS:
            yield _method(method.name, _MEDIUM, effort=0)
    for objective in OBJECTIVES[1:] if every_objective else []:
        yield _method("refined-top", objective=objective)
    yield Subject("networkx.topological_sort", "order", peers.networkx_order, _MEDIUM)
    yield Subject("dask.order", "order", peers.dask_order, _MEDIUM)
    yield Subject("scoring an order", "other", _scoring)
    yield Subject("reading Matrix Market", "other", _reading)


def _bisections() -> Iterator[Subject]:
    """Yield our solver for the Fiedler vector and its three peers, for the benchmark to time.

    The peers cannot add the rank-one term, so all four solve the classic problem.
    """
    solvers = {
        BISECTION: _afresh(partial(eigenvector, gamma=0.0, tolerance=peers.TOLERANCE)),
        "eigsh shift-invert": peers.shift_invert,
        "lobpcg with PyAMG": peers.lobpcg_amg,
        "networkx.fiedler_vector": peers.networkx_fiedler,
    }
    return (Subject(name, "bisection", solve, _MEDIUM) for name, solve in solvers.items())


def _with_threads(general: Iterator[Subject]) -> Iterator[Subject]:
    """Yield the things to time, and add a run on two threads for each of the main methods.

    Each time on two threads follows that on one, since a machine's speed drifts.
    """
    orders: dict[str, dict[str, Any]] = {"spectral-dir-top": {}, "refined-top": {}}
    yield from (subject for subject in general if subject.name not in orders)
    for name, options in (orders | {"refined-acyc": {"parts": 8}}).items():
        yield _method(name, **options)._replace(repeated=True)
        yield _method(name, **options, threads=2)._replace(repeated=True)


def subjects(group: str, size: int | None) -> Iterator[Subject]:
    """All that is timed on one graph of a family.

    Some families are there for one question, and get only its subjects.
    """
    cyclic = group == "tangle"
    yield Subject(
        YARDSTICK, "yardstick", peers.nested_dissection, instance="directed" if cyclic else "layout"
    )
    if cyclic:
        yield Subject(
            FEEDBACK,
            "other",
            _afresh(lambda graph: len(api.feedback_edges(graph))),
            instance="directed",
        )
    elif group.startswith("trace-"):
        yield from (_method("refined-acyc"), _method("refined-acyc", parts=16))
    elif group in ("pairs", "fork-join", "nested-skips"):
        yield _method("refined-top")
    elif group in ("diamonds", "chain-of-values"):
        yield _method("refined-top", objective="peak_memory")
    elif group == "star" and size == HUB_SIZE:
        yield _method("refined-acyc", objective="volume")
    elif (group, size) == ("mesh", SHAPE_SIZE):
        yield from (_method("refined-top"), _method("refined-top", objective="peak_memory"))
    elif (group, size) == ("mesh", KWAY_SIZE):
        for parts in 32, 1000:
            yield Subject(
                f"{METIS_PARTS} parts={parts}", "partition", partial(peers.metis_parts, parts)
            )
            yield _method("refined-acyc", parts=parts)
        yield _method("refined-acyc", parts=32, effort=0)
    else:
        general = _general(every_objective=group == "mesh" or size is None)
        yield from _with_threads(general) if (group, size) == ("mesh", THREADS_SIZE) else general
        yield from _bisections() if size else []
