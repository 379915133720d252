"""From the arguments to the graph, the options and the balance."""

import os
from argparse import Namespace
from contextlib import suppress
from typing import Any
from zipfile import BadZipFile

import numpy as np

from dirspec.formats.reading import read_graph
from dirspec.formats.source import naming
from dirspec.graph.dag_rules import CYCLE_RULES
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import require_acyclic
from dirspec.methods import Method, Task
from dirspec.options import OPTIONS
from dirspec.partitioning.balance import Balance, make_balance
from dirspec.support.errors import InputError

_READING = "format", "encoding", "columns", "labels", "reverse", "vertices", "work", "size", "sheet"


def _entry(text: str) -> int | float | str:
    for kind in int, float:
        with suppress(ValueError):
            return kind(text)
    return text


def _arrays(path: str) -> dict[str, Any]:
    try:
        with np.load(path) as stored:
            return {name: stored[name].tolist() for name in stored}
    except (ValueError, TypeError, EOFError, BadZipFile):
        raise InputError(f"{path}: a sample is NAME=VALUES, or a file from numpy.savez") from None


def _sample(arguments: Namespace) -> dict[str, Any] | bool:
    sample: dict[str, Any] = {}
    for setting in arguments.sample or []:
        name, _, text = setting.partition("=")
        if os.path.isfile(setting) or not text:
            sample |= _arrays(setting)
        else:
            sample[name] = list(map(_entry, text.split(","))) if "," in text else _entry(text)
    return sample or bool(arguments.measure)


def input_options(arguments: Namespace) -> dict[str, Any]:
    how = {name: getattr(arguments, name) for name in _READING}
    weights = arguments.weights_from or arguments.weights
    dimensions = dict(arguments.dim or [])
    return how | {"weights": weights, "dimensions": dimensions, "sample": _sample(arguments)}


def read_input(arguments: Namespace, method: Method | None = None, *, whole: bool = False) -> Graph:
    """Read the graph, and check the options and the graph against the method.

    With `whole`, a rule for cycles is left to the call that follows, so that all edges stay.
    """
    if method:
        method.check_options(method_options(arguments))
    how = input_options(arguments)
    graph = read_graph(
        arguments.graph, dag=None if whole and cycle_rule(arguments) else arguments.dag, **how
    )
    if method and method.task is not Task.BIPARTITION and not arguments.dag:
        with naming(arguments.graph):
            require_acyclic(graph)
    return graph


def cycle_rule(arguments: Namespace) -> str | None:
    return arguments.dag if arguments.dag in CYCLE_RULES else None


def method_options(arguments: Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name, None) for name in OPTIONS}


def balance_of(arguments: Namespace, graph: Graph) -> Balance:
    return make_balance(graph, arguments.parts, arguments.imbalance, arguments.sizes)
