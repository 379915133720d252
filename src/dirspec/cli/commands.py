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
from dirspec.metrics.partition import plain
from dirspec.options import OBJECTIVES
from dirspec.partitioning.kway import cut_order
from dirspec.refined.bounds import BOUNDS, bound_on
from dirspec.running import all_threads
from dirspec.support.arrays import Ints, sums
from dirspec.support.compile.cache import cache_folder
from dirspec.support.errors import note

Command = Callable[[Namespace], None]
_SUMMED_UP = "cut", "backward", "volume", "wi"


def _call(arguments: Namespace) -> dict[str, Any]:
    """What `topological_order` and `partition` both take."""
    common = {"seed": arguments.seed, "threads": arguments.threads, "dag": cycle_rule(arguments)}
    return {"method": arguments.method, **common, **method_options(arguments)}


def _with_second_compiler(command: Command) -> Command:
    """For our own methods, which have much to compile, and unless one thread is asked for."""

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


def _own_order(graph: Graph) -> Ints:
    """The input's order; made topological, if there is no cycle."""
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
    own = _own_order(graph) if start is None else start
    write_outputs(arguments, graph, own, found, None)
    if not arguments.quiet:
        basis = "the input's order" + ("" if (np.diff(own) > 0).all() else ", made valid")
        before, after = (api.order_metrics(graph, order, dag=rule) for order in (own, found))
        # Where different edges run backward, the other metrics cover different edges.
        table = changes(before, after, ["backward"] if after.get("backward") else OBJECTIVES)
        lines, goal = [f"against {arguments.start or basis}:", table], arguments.objective or "mla"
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


def _partition_summary(arguments: Namespace, graph: Graph, own: Ints, part: Ints) -> list[str]:
    limited = arguments.capacity or arguments.parameter_limit
    free = limited or arguments.imbalance == "least"  # the method chose the limits
    arguments.parts = int(part.max()) + 1 if limited else arguments.parts
    balance, after = balance_of(arguments, graph), api.partition_metrics(graph, part)
    sizes = [plain(size) for size in sums(part, graph.vertex_weight, balance.parts)]
    lines = [f"part sizes: {show(sizes[:16])}{', ...' * (len(sizes) > 16)}"]
    lines += [] if graph.values is None else part_table(graph, part)
    if not free and balance.overload(graph, part):
        lines.append(f"note: a part is over the bound; {arguments.method} promises no balance")
    if arguments.parameter_limit:  # even stretches of the input's order need not keep it
        return [*lines, *(f"{name:6} {show(after[name])}" for name in _SUMMED_UP if name in after)]
    before = api.partition_metrics(graph, cut_order(graph, own, balance.targets))
    return [*lines, "against cutting the input's order:", changes(before, after, _SUMMED_UP)]


@_with_second_compiler
def partition(arguments: Namespace) -> None:
    check_outputs(arguments)
    named = arguments.method and find_method(arguments.method, Task.BIPARTITION, Task.ACYCLIC)
    graph = read_input(arguments, named, whole=True)
    if not arguments.method:
        acyclic = not arguments.penalty and (arguments.dag or is_acyclic(graph))
        arguments.method = "refined-acyc" if acyclic else "refined-dir"
    own = _own_order(graph)
    shape = {"parts": arguments.parts, "imbalance": arguments.imbalance, "sizes": arguments.sizes}
    part = api.partition(graph, **shape, **_constraints(arguments, graph), **_call(arguments))
    write_outputs(arguments, graph, own, own[np.argsort(part[own], kind="stable")], part)
    if not arguments.quiet and graph.n > 1:
        _summarise(arguments, graph, *_partition_summary(arguments, graph, own, part))


def score(arguments: Namespace) -> None:
    graph, rule = read_input(arguments, whole=True), cycle_rule(arguments)
    if arguments.order is not None:
        given = read_order(arguments.order, graph, topological=not rule)
        metrics = api.order_metrics(graph, given, dag=rule)
    else:
        metrics = api.partition_metrics(graph, read_partition(arguments.partition, graph))
    if graph.doubts.rough_sizes:
        note(f"memory and volume are estimates: {graph.doubts.rough_sizes}")
    print_reading(graph)
    print_facts(metrics, arguments.json)


def cycles(arguments: Namespace) -> None:
    graph = read_input(arguments, whole=True)
    found = describe_cycles(graph)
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


COMMANDS: dict[str, Command] = {
    command.__name__: command
    for command in (info, order, partition, score, compare, cycles, study, methods, compile)
}
