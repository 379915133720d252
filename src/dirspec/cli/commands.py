"""What each subcommand does."""

import sys
from argparse import Namespace
from collections import defaultdict
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from dirspec import api
from dirspec.cli.compare import compare
from dirspec.cli.inputs import balance_of, cycle_rule, method_options, read_input
from dirspec.cli.outputs import check_outputs, write_outputs
from dirspec.cli.printing import (
    changes,
    memory_remark,
    part_table,
    print_cycles,
    print_facts,
    print_reading,
    print_table,
    show,
    some,
    verdict,
)
from dirspec.compiling import compile_all, second_compiler
from dirspec.formats.numbers import is_count
from dirspec.formats.results import read_assignments, read_order, read_partition
from dirspec.graph.components import components
from dirspec.graph.cycles.description import describe_cycles
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import is_acyclic, levels, priority_order
from dirspec.methods import METHODS, Origin, Task, find_method
from dirspec.metrics.partition import part_times, plain
from dirspec.options import OPTIONS
from dirspec.partitioning.kway import cut_order
from dirspec.refined.bounds import BOUNDS, bound_on
from dirspec.refined.proofs import proved_bounds
from dirspec.running import all_threads
from dirspec.support.arrays import Ints, sums
from dirspec.support.compile.cache import cache_folder
from dirspec.support.errors import counted, note

Command = Callable[[Namespace], None]
_OF_ORDERS = "mla", "bandwidth", "cut_width", "total_reuse", "peak_live", "peak_memory"
_SUMMED_UP = "cut", "backward", "volume", "wi"


def _call(arguments: Namespace) -> dict[str, Any]:
    """The keywords that `topological_order` and `partition` both take from the command line."""
    common = {"seed": arguments.seed, "threads": arguments.threads, "dag": cycle_rule(arguments)}
    return {"method": arguments.method, **common, **method_options(arguments)}


def _with_second_compiler(command: Command) -> Command:
    """Let a second process help a command to compile our methods, if it may use two threads."""

    @wraps(command)
    def run(arguments: Namespace) -> None:
        method = METHODS.get(arguments.method or "refined-acyc")
        if not (
            method and method.origin is Origin.OURS and (arguments.threads or all_threads()) > 1
        ):
            return command(arguments)
        with second_compiler(method.name, arguments.objective):
            return command(arguments)

    return run


def _input_order(graph: Graph) -> Ints:
    """The input's own order of the vertices, mended to be topological if the graph is a DAG."""
    acyclic = is_acyclic(graph)
    return priority_order(graph.adjacency, np.zeros(graph.n)) if acyclic else np.arange(graph.n)


def _summarise(arguments: Namespace, graph: Graph, *lines: str) -> None:
    print_reading(graph)
    size = f"{graph.n:,} vertices, {graph.m:,} edges"
    print(f"{arguments.method}: {size}", *lines, sep="\n", file=sys.stderr)


def info(arguments: Namespace) -> None:
    graph = read_input(arguments)
    acyclic = is_acyclic(graph)
    facts = {
        "vertices": graph.n,
        "edges": graph.m,
        "acyclic": acyclic,
        "components": len(components(graph).sizes),
        "sources": graph.n - len(np.unique(graph.head)),
        "sinks": graph.n - len(np.unique(graph.tail)),
        **({"longest_path": int(levels(graph.adjacency).max(initial=0))} if acyclic else {}),
        "edge_weight": plain(graph.weight.sum()),
        "vertex_weight": plain(graph.vertex_weight.sum()),
        "loops": graph.dropped.loops,
        "repeats": graph.dropped.repeats,
        "stored_zeros": graph.dropped.zeros,
        **({"reading": graph.reading} if graph.reading else {}),
    }
    print_facts(facts, arguments.json)


@_with_second_compiler
def order(arguments: Namespace) -> None:
    check_outputs(arguments)
    method = find_method(arguments.method, Task.ORDER)
    graph, rule = read_input(arguments, method, whole=True), cycle_rule(arguments)
    start = read_order(arguments.start, graph, topological=not rule) if arguments.start else None
    found = api.topological_order(graph, start=start, **_call(arguments))
    original = _input_order(graph) if start is None else start
    write_outputs(arguments, graph, original, found, None)
    if not arguments.quiet:
        basis = "the input's order" + ("" if (np.diff(original) > 0).all() else ", made valid")
        before, after = (api.order_metrics(graph, order, dag=rule) for order in (original, found))
        # Where different edges run backward, the other metrics cover different edges.
        goal = arguments.objective or "mla"
        shown = ["backward"] if after.get("backward") else list(dict.fromkeys([*_OF_ORDERS, goal]))
        lines = [f"against {arguments.start or basis}:", changes(before, after, shown)]
        rough = graph.doubts.rough_sizes
        if rough or goal == "peak_memory":
            lines.append(memory_remark(graph))
        if goal in BOUNDS and is_acyclic(graph) and not (rough and goal == "peak_memory"):
            lines.append(verdict(goal, after[goal], bound_on(graph, goal, found)))
        _summarise(arguments, graph, *lines)


def _constraints(arguments: Namespace, graph: Graph) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if arguments.groups:
        groups = defaultdict(list)
        for v, group in read_assignments(arguments.groups, graph).items():
            groups[group].append(v)
        found["groups"] = list(groups.values())
    if arguments.pins:
        pins = read_assignments(arguments.pins, graph)
        found["pins"] = {v: int(part) if is_count(part) else part for v, part in pins.items()}
    return found


def _stage_summary(arguments: Namespace, graph: Graph, part: Ints) -> list[str]:
    cost = 1.0 if arguments.transfer_cost is None else arguments.transfer_cost
    times, asked = part_times(graph, part, cost), arguments.parts or 2
    lines = [f"times of the stages: {some([plain(time) for time in times])}"]
    lines += [] if graph.values is None else part_table(graph, part)
    if (used := len(np.unique(part))) < asked and not arguments.parameter_limit:
        lines.append(
            f"this uses {counted(used, 'part')}, since no faster split into more was found"
        )
    whole, slowest = plain(graph.vertex_weight.sum()), plain(times.max())
    return [
        *lines,
        "against one stage:",
        changes({"bottleneck": whole}, {"bottleneck": slowest}, ["bottleneck"]),
    ]


def _partition_summary(arguments: Namespace, graph: Graph, original: Ints, part: Ints) -> list[str]:
    if arguments.objective == "bottleneck":
        return _stage_summary(arguments, graph, part)
    limited = arguments.capacity or arguments.parameter_limit
    free = limited or arguments.imbalance == "least"  # the method chose the limits
    arguments.parts = int(part.max()) + 1 if limited else arguments.parts
    balance, after = balance_of(arguments, graph), api.partition_metrics(graph, part)
    sizes = [plain(size) for size in sums(part, graph.vertex_weight, balance.parts)]
    counts = (graph.vertex_weight == 1).all()
    lines = [f"{'part sizes' if counts else 'work of the parts'}: {some(sizes)}"]
    lines += [] if graph.values is None else part_table(graph, part)
    if not free and balance.overload(graph, part):
        lines.append(f"note: a part is over the bound; {arguments.method} promises no balance")
    if arguments.parameter_limit:  # even stretches of the input's order need not keep it
        return [*lines, *(f"{name:6} {show(after[name])}" for name in _SUMMED_UP if name in after)]
    before = api.partition_metrics(graph, cut_order(graph, original, balance.targets))
    shown = [*_SUMMED_UP, *["con"] * (arguments.objective == "con")]
    return [*lines, "against cutting the input's order:", changes(before, after, shown)]


def _verdicts(
    arguments: Namespace, graph: Graph, part: Ints, bounds: dict[str, float]
) -> list[str]:
    """How far the objective can be from its optimum, if the method has bounded that."""
    goal = arguments.objective or "cut"
    if goal not in bounds or not is_acyclic(graph):
        return []
    value = api.partition_metrics(graph, part, transfer_cost=arguments.transfer_cost)[goal]
    return [verdict(goal, value, plain(bounds[goal]))]


@_with_second_compiler
def partition(arguments: Namespace) -> None:
    check_outputs(arguments)
    named = arguments.method and find_method(arguments.method, Task.BIPARTITION, Task.ACYCLIC)
    graph = read_input(arguments, named, whole=True)
    if not arguments.method:
        acyclic = not arguments.penalty and (arguments.dag or is_acyclic(graph))
        arguments.method = "refined-acyc" if acyclic else "refined-dir"
    original = _input_order(graph)
    shape = {"parts": arguments.parts, "imbalance": arguments.imbalance, "sizes": arguments.sizes}
    with proved_bounds() as bounds:
        part = api.partition(graph, **shape, **_constraints(arguments, graph), **_call(arguments))
    write_outputs(
        arguments, graph, original, original[np.argsort(part[original], kind="stable")], part
    )
    if not arguments.quiet and graph.n > 1:
        lines = _partition_summary(arguments, graph, original, part)
        _summarise(arguments, graph, *lines, *_verdicts(arguments, graph, part, bounds))


def score(arguments: Namespace) -> None:
    graph, rule = read_input(arguments, whole=True), cycle_rule(arguments)
    if arguments.order is not None:
        given = read_order(arguments.order, graph, topological=not rule)
        metrics = api.order_metrics(graph, given, dag=rule)
    else:
        part = read_partition(arguments.partition, graph)
        metrics = api.partition_metrics(graph, part, transfer_cost=arguments.transfer_cost)
    if graph.doubts.rough_sizes:
        note(f"memory and volume are estimates: {graph.doubts.rough_sizes}")
    print_reading(graph)
    print_facts(metrics, arguments.json)


def cycles(arguments: Namespace) -> None:
    graph = read_input(arguments, whole=True)
    found = describe_cycles(graph, OPTIONS["effort"].check("effort", arguments.effort))
    print_reading(graph)
    print_cycles(found, arguments.json)


def methods(arguments: Namespace) -> None:
    fields = "name", "task", "origin", "label", "options"
    rows = [{field: getattr(method, field) for field in fields} for method in METHODS.values()]
    print_table(rows, arguments.json)


def compile(arguments: Namespace) -> None:
    compile_all()
    folder = cache_folder()
    print(
        f"The compiled code is in {folder}."
        if folder
        else "No cache can be written; set DIRSPEC_CACHE.",
        file=sys.stderr,
    )


def study(arguments: Namespace) -> None:
    from dirspec.cli import study  # only this command needs the study

    study.study(arguments)


def forget(arguments: Namespace) -> None:
    from dirspec.cli import forget

    forget.forget(arguments)


COMMANDS: dict[str, Command] = {
    command.__name__: command
    for command in (info, order, partition, score, compare, cycles, study, forget, methods, compile)
}
