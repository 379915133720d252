"""What `order`, `partition` and `score` say of a result: in sentences, or as JSON."""

import json
import math
from argparse import Namespace
from collections.abc import Mapping
from typing import Any

import numpy as np

from dirspec import api
from dirspec.cli.inputs import balance_of, cycle_rule
from dirspec.cli.printing import (
    changes,
    memory_remark,
    metric_lines,
    part_table,
    show,
    some,
    verdict,
)
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import is_acyclic, priority_order, require_acyclic
from dirspec.methods import METHODS, Origin
from dirspec.metrics.partition import part_times, plain, time_metrics
from dirspec.partitioning.kway import cut_order
from dirspec.refined.bounds import BOUNDS, bound_on
from dirspec.support.arrays import Ints, sums
from dirspec.support.errors import CycleError, counted

_OF_ORDERS = "mla", "bandwidth", "cut_width", "total_reuse", "peak_live", "peak_memory"
_OF_PARTITIONS = "cut", "backward", "volume", "wi"


def _as_json(arguments: Namespace, **content: Any) -> str:
    about = {"method": arguments.method, "objective": arguments.objective}
    return json.dumps(about | content, indent=2, ensure_ascii=False) + "\n"


def order_json(arguments: Namespace, graph: Graph, order: Ints) -> str:
    metrics = api.order_metrics(graph, order, dag=cycle_rule(arguments))
    return _as_json(arguments, metrics=metrics, order=[graph.names[v] for v in order.tolist()])


def order_summary(arguments: Namespace, graph: Graph, original: Ints, found: Ints) -> list[str]:
    basis = "the input's order" + ("" if (np.diff(original) > 0).all() else ", made valid")
    before, after = (
        api.order_metrics(graph, o, dag=cycle_rule(arguments)) for o in (original, found)
    )
    goal = arguments.objective or "mla"
    rough = graph.doubts.rough_sizes
    # Where different edges run backward, the other metrics cover different edges.
    shown = ["backward"] if after.get("backward") else list(dict.fromkeys([*_OF_ORDERS, goal]))
    lines = [f"against {arguments.start or basis}:", changes(before, after, shown)]
    if rough or goal == "peak_memory":
        lines.append(memory_remark(graph))
    if goal in BOUNDS and is_acyclic(graph) and not (rough and goal == "peak_memory"):
        lines.append(verdict(goal, after[goal], bound_on(graph, goal, found)))
    return lines


def graph_of_parts(graph: Graph, part: Ints) -> Graph:
    return graph.without_values().contract(part)


def acyclicity(graph: Graph, part: Ints) -> str:
    """Say whether the parts can run one after another."""
    if (part[graph.tail] <= part[graph.head]).all():
        return "The parts are acyclic: they can run in the order of their numbers."
    try:
        require_acyclic(graph_of_parts(graph, part))
    except CycleError as error:
        cycle = " -> ".join(map(str, [*error.cycle[:20], error.cycle[0]]))
        return (
            f"The parts are not acyclic, so they cannot run in turn: {cycle} is a cycle of parts."
        )
    return "The parts are acyclic, but must run in another order than that of their numbers."


def partition_json(
    arguments: Namespace, graph: Graph, part: Ints, bounds: Mapping[str, float]
) -> str:
    joined = graph_of_parts(graph, part)
    parts: list[dict[str, Any]] = [
        {"part": p, "tasks": [], "waits_for": []} for p in range(joined.n)
    ]
    order = (
        priority_order(graph.adjacency, np.zeros(graph.n))
        if is_acyclic(graph)
        else np.arange(graph.n)
    )
    for v in order.tolist():
        parts[part[v]]["tasks"].append(graph.names[v])
    for earlier, later in zip(joined.tail.tolist(), joined.head.tolist(), strict=True):
        parts[later]["waits_for"].append(earlier)
    return _as_json(
        arguments,
        metrics=api.partition_metrics(graph, part, transfer_cost=arguments.transfer_cost),
        lower_bounds={name: plain(bound) for name, bound in bounds.items() if is_acyclic(graph)},
        acyclic=is_acyclic(joined),
        parts=[entry for entry in parts if entry["tasks"]],
    )


def _stage_summary(arguments: Namespace, graph: Graph, part: Ints) -> list[str]:
    times = part_times(graph, part, arguments.transfer_cost or 0)
    asked = arguments.parts or 2
    lines = [f"times of the stages: {some([plain(time) for time in times])}"]
    lines += [] if graph.values is None else part_table(graph, part)
    used = len(np.unique(part))
    if used < asked and not arguments.parameter_limit:
        lines.append(
            f"this uses {counted(used, 'part')}, since no faster split into more was found"
        )
    whole = plain(graph.vertex_weight.sum())
    slowest = plain(times.max())
    return [
        *lines,
        "against one stage:",
        changes({"bottleneck": whole}, {"bottleneck": slowest}, ["bottleneck"]),
    ]


def _job_summary(arguments: Namespace, graph: Graph, part: Ints, bound: float) -> list[str]:
    cost = arguments.transfer_cost or 0
    times = part_times(graph, part, cost)
    whole = plain(graph.vertex_weight.sum())
    span = time_metrics(graph, part, cost)["span"]
    speed_up, most = (whole / time if time else 1 for time in (span, bound))
    most = math.ceil(100 * most - 1e-4) / 100  # so that rounding promises no less than is true
    return [
        f"times of the {counted(len(times), 'job')}: {some([plain(time) for time in times])}",
        "against one job:",
        changes({"span": whole}, {"span": span}, ["span"]),
        f"these parts allow a speed-up of {speed_up:.2f}, and no "
        f"{counted(arguments.parts or 2, 'part')} allow more than {most:.2f}",
    ]


def _cut_summary(arguments: Namespace, graph: Graph, original: Ints, part: Ints) -> list[str]:
    limited = arguments.capacity or arguments.parameter_limit
    arguments.parts = int(part.max()) + 1 if limited else arguments.parts
    balance = balance_of(arguments, graph)
    after = api.partition_metrics(graph, part)
    sizes = [plain(size) for size in sums(part, graph.vertex_weight, balance.parts)]
    counts = (graph.vertex_weight == 1).all()
    lines = [f"{'part sizes' if counts else 'work of the parts'}: {some(sizes)}"]
    lines += [] if graph.values is None else part_table(graph, part)
    if after["backward"] and not graph.symmetric:
        lines.append(acyclicity(graph, part))
    if METHODS[arguments.method].origin is not Origin.OURS and balance.overload(graph, part):
        lines.append(f"note: a part is over the bound; {arguments.method} promises no balance")
    if arguments.parameter_limit:  # even stretches of the input's order need not keep it
        return lines + metric_lines({n: show(after[n]) for n in _OF_PARTITIONS if n in after})
    before = api.partition_metrics(graph, cut_order(graph, original, balance.targets))
    shown = [*_OF_PARTITIONS, *(["con"] if arguments.objective == "con" else [])]
    return [*lines, "against cutting the input's order:", changes(before, after, shown)]


def partition_summary(
    arguments: Namespace, graph: Graph, original: Ints, part: Ints, bounds: Mapping[str, float]
) -> list[str]:
    """Describe a partition, and its distance to the optimum if the method has bounded that."""
    goal = arguments.objective or "cut"
    if goal == "bottleneck":
        lines = _stage_summary(arguments, graph, part)
    elif goal == "span" and is_acyclic(graph_of_parts(graph, part)):
        lines = _job_summary(arguments, graph, part, bounds["span"])
    else:
        lines = _cut_summary(arguments, graph, original, part)
    if goal in bounds and is_acyclic(graph):
        value = api.partition_metrics(graph, part, transfer_cost=arguments.transfer_cost)[goal]
        lines.append(verdict(goal, value, plain(bounds[goal])))
    return lines
