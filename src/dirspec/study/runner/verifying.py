"""The check of a method's answer. The run makes it, and scoring makes it again."""

from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.verify import verify_order, verify_partition
from dirspec.methods import Task
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError


def verify_result(graph: Graph, task: Task, result: Any, request: dict[str, Any]) -> Ints:
    """Check an answer. Only a search for the least span may use fewer parts than it was given."""
    if task is Task.ORDER:
        return verify_order(graph, result)
    part = verify_partition(graph, result, acyclic=task is Task.ACYCLIC)
    parts = request.get("parts", 2)
    if request.get("options", {}).get("objective") == "span":
        parts = min(parts, int(part.max(initial=0)) + 1)
    if graph.n > 1 and np.unique(part).tolist() != list(range(parts)):
        raise InputError(f"the partition does not have the parts 0 to {parts - 1}")
    return part
