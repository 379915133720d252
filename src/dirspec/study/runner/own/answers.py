"""Reading what another program answered."""

import os
from typing import Any

import numpy as np

from dirspec.formats.results import read_order, read_partition
from dirspec.formats.source import decode, read_bytes
from dirspec.graph.digraph import Graph
from dirspec.methods import Method, Task
from dirspec.partitioning.balance import Balance
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError, InvalidResultError, MethodError


def _bare_parts(path: str, graph: Graph) -> Ints | None:
    """A part on each line and no names, as METIS writes them; None for any other file."""
    lines = [line.strip() for line in decode(read_bytes(path)).strip().split("\n")]
    if not all(line.isdecimal() and len(line) < 10 for line in lines):
        return None
    if len(lines) != graph.n:
        raise InputError(f"{path}: the partition has {len(lines)} entries for {graph.n} vertices")
    return np.array(lines, np.int64)


def read_answer(path: str, graph: Graph, task: Task, shown: str) -> Ints:
    """An order or a partition, as the command `dirspec` writes them. Messages call it `shown`."""
    if not os.path.isfile(path):
        raise MethodError(f"{shown} is missing")
    try:
        if task is Task.ORDER:
            return read_order(path, graph)
        bare = _bare_parts(path, graph)
        return read_partition(path, graph) if bare is None else bare
    except InputError as error:
        raise InvalidResultError(str(error).replace(path, shown)) from None


def run(method: Method, request: dict[str, Any], balance: Balance | None, graph: Graph) -> Ints:
    """Read the stored result that stands for a run."""
    return read_answer(method.function, graph, method.task, method.function)
