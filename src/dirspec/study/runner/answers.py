"""Reading what another program answered: a file of the user's, or dagP's that we ship."""

import csv
import os
from pathlib import Path
from typing import Any

import numpy as np

from dirspec.formats.results import read_order, read_partition
from dirspec.formats.source import decode, read_bytes
from dirspec.graph.digraph import Graph
from dirspec.methods import Method, Task
from dirspec.partitioning.balance import Balance
from dirspec.study.instances import content_checksum
from dirspec.study.own_methods import SHIPPED
from dirspec.support.arrays import Ints
from dirspec.support.errors import AbsentError, InputError, InvalidResultError, MethodError

_SHIPPED_FOLDER = Path(__file__).parents[2] / "datasets/dagp"  # its README has their origin
_SHIPPED_IMBALANCE = 0.8


def _bare_parts(path: str, graph: Graph) -> Ints | None:
    """Read a partition as METIS writes it, with a part on each line. None for any other file."""
    lines = [line.strip() for line in decode(read_bytes(path)).strip().split("\n")]
    if not all(line.isdecimal() and len(line) < 10 for line in lines):
        return None
    if len(lines) != graph.n:
        raise InputError(f"{path}: the partition has {len(lines)} entries for {graph.n} vertices")
    return np.array(lines, np.int64)


def read_answer(path: str, graph: Graph, task: Task, shown: str) -> Ints:
    """Read an order or a partition in the form that the command `dirspec` writes.

    Messages call the file `shown`.
    """
    if not os.path.isfile(path):
        raise MethodError(f"{shown} is missing")
    try:
        if task is Task.ORDER:
            return read_order(path, graph)
        bare = _bare_parts(path, graph)
        return read_partition(path, graph) if bare is None else bare
    except InputError as error:
        raise InvalidResultError(str(error).replace(path, shown)) from None


def _shipped_answer(name: str, balance: Balance | None, graph: Graph) -> Ints:
    """Read the answer that dagP found on the very same instance."""
    if balance and (balance.parts, balance.imbalance) != (2, _SHIPPED_IMBALANCE):
        raise AbsentError(f"dagP's stored bisections are for an imbalance of {_SHIPPED_IMBALANCE}")
    checksum = content_checksum(graph)
    for row in csv.DictReader((_SHIPPED_FOLDER / "answers.csv").read_text().splitlines()):
        if (row["method"], row["sha256"]) == (name, checksum):
            return np.loadtxt(_SHIPPED_FOLDER / row["file"], np.int64, ndmin=1)
    raise AbsentError("dagP has no stored answer for a graph with this checksum")


def _within_component(path: str, graph: Graph, all_names: list[str], task: Task) -> Ints:
    """Read a partition of the whole graph, and keep that of the instance."""
    whole = Graph.from_edges(len(all_names), [], [], names=all_names)
    part = read_answer(path, whole, task, path)
    part = part[[whole.index_of[name] for name in graph.names]]
    if part.min() == part.max():
        raise InvalidResultError(
            f"{path} does not split the graph's largest component, which is all that is bisected"
        )
    return part


def run(method: Method, request: dict[str, Any], balance: Balance | None, graph: Graph) -> Ints:
    """Read the stored result that stands for a run."""
    path = method.function
    if path == SHIPPED:
        return _shipped_answer(method.name, balance, graph)
    try:
        return read_answer(path, graph, method.task, path)
    except InvalidResultError:
        if len(request["all_names"]) <= graph.n:
            raise
    try:
        return _within_component(path, graph, request["all_names"], method.task)
    except InvalidResultError as error:
        raise InvalidResultError(
            f"{error}. A stored partition is of the whole graph, or of its largest component"
        ) from None
