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
from dirspec.cli.inputs import cycle_rule, method_options, read_input
from dirspec.cli.outputs import check_outputs, write_outputs
from dirspec.cli.printing import (
    metric_lines,
    print_cycles,
    print_facts,
    print_reading,
    print_table,
    show,
    what_counted,
)
from dirspec.cli.summaries import (
    acyclicity,
    graph_of_parts,
    order_json,
    order_summary,
    partition_json,
    partition_summary,
)
from dirspec.compiling import compile_all, second_compiler
from dirspec.formats.numbers import is_count
from dirspec.formats.results import (
    format_order,
    format_partition,
    read_assignments,
    read_order,
    read_partition,
)
from dirspec.formats.source import naming
from dirspec.graph.components import components
from dirspec.graph.cycles.description import describe_cycles
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import is_acyclic, levels, priority_order, require_acyclic
from dirspec.methods import METHODS, Origin, Task, find_method
from dirspec.metrics.partition import plain
from dirspec.options import OPTIONS
from dirspec.refined.proofs import proved_bounds
from dirspec.running import all_threads, default_objective, default_partitioner
from dirspec.support.arrays import Ints
from dirspec.support.compile.cache import cache_folder
from dirspec.support.errors import warn

Command = Callable[[Namespace], None]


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
    edges = f"{graph.m // 2:,} undirected edges" if graph.undirected else f"{graph.m:,} edges"
    size = f"{graph.n:,} vertices, {edges}"
    print(f"{arguments.method}: {size}", what_counted(graph), *lines, sep="\n", file=sys.stderr)


def info(arguments: Namespace) -> None:
    graph = read_input(arguments)
    acyclic = is_acyclic(graph)
    facts = {
        "vertices": graph.n,
        "edges": graph.m,
        **({"undirected_edges": graph.m // 2} if graph.undirected else {}),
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
        "counted": what_counted(graph),
        **({"reading": graph.reading} if graph.reading else {}),
    }
    print_facts(facts, arguments.json)


@_with_second_compiler
def order(arguments: Namespace) -> None:
    check_outputs(arguments)
    method = find_method(arguments.method, Task.ORDER)
    graph = read_input(arguments, method, whole=True)
    rule = cycle_rule(arguments)
    start = read_order(arguments.start, graph, topological=not rule) if arguments.start else None
    if "objective" in method.options:
        arguments.objective = arguments.objective or default_objective(graph)
    found = api.topological_order(graph, start=start, **_call(arguments))
    original = _input_order(graph) if start is None else start
    result = order_json(arguments, graph, found) if arguments.json else format_order(graph, found)
    write_outputs(arguments, graph, original, found, None, result)
    if not arguments.quiet:
        _summarise(arguments, graph, *order_summary(arguments, graph, original, found))


def _constraints(arguments: Namespace, graph: Graph) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if arguments.groups:
        groups = defaultdict(list)
        for v, group in read_assignments(arguments.groups, graph).items():
            groups[group].append(str(graph.names[v]))
        found["groups"] = list(groups.values())
    if arguments.pins:
        pins = read_assignments(arguments.pins, graph)
        found["pins"] = {
            str(graph.names[v]): int(part) if is_count(part) else part for v, part in pins.items()
        }
    return found


@_with_second_compiler
def partition(arguments: Namespace) -> None:
    check_outputs(arguments)
    named = arguments.method and find_method(arguments.method, Task.BIPARTITION, Task.ACYCLIC)
    graph = read_input(arguments, named, whole=True)
    if not arguments.method:
        directed = default_partitioner(graph, arguments.penalty) == "refined-dir"
        by_rule = arguments.dag and not arguments.penalty
        arguments.method = "refined-dir" if directed and not by_rule else "refined-acyc"
        if not (directed or by_rule):
            with naming(arguments.graph):
                require_acyclic(graph)
    original = _input_order(graph)
    shape = {"parts": arguments.parts, "imbalance": arguments.imbalance, "sizes": arguments.sizes}
    with proved_bounds() as bounds:
        part = api.partition(graph, **shape, **_constraints(arguments, graph), **_call(arguments))
    in_turn = original[np.argsort(part[original], kind="stable")]
    result = (
        partition_json(arguments, graph, part, bounds)
        if arguments.json
        else format_partition(graph, part)
    )
    write_outputs(arguments, graph, original, in_turn, part, result)
    if not arguments.quiet and graph.n > 1:
        _summarise(arguments, graph, *partition_summary(arguments, graph, original, part, bounds))


def score(arguments: Namespace) -> None:
    graph = read_input(arguments, whole=True)
    rule = cycle_rule(arguments)
    if arguments.order is not None:
        given = read_order(arguments.order, graph, topological=not rule)
        metrics = api.order_metrics(graph, given, dag=rule)
        facts = {}
        remarks = []
    else:
        part = read_partition(arguments.partition, graph)
        metrics = api.partition_metrics(graph, part, transfer_cost=arguments.transfer_cost)
        facts = {"acyclic": is_acyclic(graph_of_parts(graph, part))}
        remarks = [acyclicity(graph, part)]
    if graph.doubts.rough_sizes:
        warn(f"memory and volume are estimates: {graph.doubts.rough_sizes}")
    print_reading(graph)
    if arguments.json:
        print_facts(metrics | facts, as_json=True)
    else:
        print(what_counted(graph), file=sys.stderr)
        print(*metric_lines({name: show(v) for name, v in metrics.items()}), *remarks, sep="\n")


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
