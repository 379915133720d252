"""Calling a method of the registry on a `Graph`."""

import inspect
import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import require_acyclic
from dirspec.methods import Method, Task
from dirspec.options import SEED, SIZED_OBJECTIVES, THREADS, TIMED_OBJECTIVES, OrderObjective
from dirspec.ordering.per_component import order_components
from dirspec.partitioning.balance import Balance
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError, warn


def all_threads() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_objective(graph: Graph) -> OrderObjective:
    """Choose an order's default objective. It is the peak memory if the graph has real sizes."""
    has_sizes = graph.vertex_size is not None and not (
        graph.incidental_sizes or graph.doubts.no_sizes
    )
    return "peak_memory" if has_sizes else "mla"


def default_partitioner(graph: Graph, penalty: float | None) -> str:
    """Parts must be able to run in turn, unless a backward edge has a price or no meaning."""
    return "refined-dir" if penalty or graph.symmetric else "refined-acyc"


def _require_amounts(graph: Graph, task: Task, options: Mapping[str, Any]) -> None:
    """Refuse a call whose result would rest on sizes or work that the reader could not find."""
    if options.get("objective") in SIZED_OBJECTIVES:
        graph.doubts.require_sizes()
    if task is not Task.ORDER and graph.doubts.no_work:
        raise InputError(graph.doubts.no_work)
    if "parameter_limit" in options and not (graph.values and len(graph.values.parameters.size)):
        warn("the graph has no parameters, so their limit changes nothing")


def bind(
    method: Method,
    options: Mapping[str, Any],
    seed: int,
    threads: int | None,
    balance: Balance | None = None,
    function: Callable[..., Any] | None = None,
) -> Callable[[Graph], Ints]:
    """Check the arguments, and return the method as a function of the graph alone.

    `function` stands in for the one that the method names.
    """
    function = function or method.load()
    checked = method.check_options(options)
    if balance and balance.least and "capacity" not in method.options:
        raise InputError(
            f"{method.name} takes a number as its imbalance; the refined methods find the least"
        )
    offered = {
        "balance": balance,
        "seed": SEED.check("seed", seed) % 2**27,
        "threads": all_threads() if threads is None else THREADS.check("threads", threads),
    }
    declared = inspect.signature(function).parameters
    call = partial(function, **checked, **{k: v for k, v in offered.items() if k in declared})

    def run(graph: Graph) -> Ints:
        if method.task is not Task.BIPARTITION:
            require_acyclic(graph)
        _require_amounts(graph, method.task, checked)
        whole = graph.n < 2 or (balance and balance.parts == 1 and not checked.get("pins"))
        limited = checked.keys() & {"capacity", "parameter_limit"}
        if whole and not (graph.n and (limited or checked.get("objective") in TIMED_OBJECTIVES)):
            return np.zeros(graph.n, np.int32)
        if method.task is Task.ORDER and "threads" not in declared:
            return order_components(graph, call)  # threaded methods share out components themselves
        return np.asarray(call(graph))

    return run
