"""What each subcommand does."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from dirspec import api
from dirspec.cli.outputs import check_outputs, write_outputs
from dirspec.cli.printing import changes, print_cycles, print_facts, print_table, show
from dirspec.datasets.generated import generate
from dirspec.formats.reading import naming, read_graph
from dirspec.formats.results import read_order, read_partition
from dirspec.graph.components import components
from dirspec.graph.cycles.description import describe_cycles
from dirspec.graph.dag_rules import CYCLE_RULES, apply_rule
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import is_acyclic, levels, priority_order, require_acyclic
from dirspec.methods import METHODS, Method, Task, find_method
from dirspec.metrics.partition import plain
from dirspec.options import OBJECTIVES, OPTIONS, SEED, THREADS
from dirspec.partitioning.balance import Balance, make_balance
from dirspec.partitioning.kway import cut_order
from dirspec.running import bind
from dirspec.support.arrays import Ints, sums
from dirspec.support.errors import DirspecError
from dirspec.support.progress import progress

_READING = "format", "encoding", "columns", "labels", "reverse", "vertices"


def _read(arguments: Namespace, method: Method | None = None, *, whole: bool = False) -> Graph:
    """The graph, once the options are known to fit the method; and then the graph too.

    With `whole`, a rule for cycles is left to the call that follows, so that all edges stay.
    """
    if method:
        method.check_options(_options(arguments))
    how = {name: getattr(arguments, name) for name in _READING}
    how |= {"weights": arguments.weights_from or arguments.weights}
    how |= {"dimensions": dict(arguments.dim or [])}
    graph = read_graph(
        arguments.graph, dag=None if whole and _rule(arguments) else arguments.dag, **how
    )
    if method and method.task is not Task.BIPARTITION and not arguments.dag:
        with naming(arguments.graph):
            require_acyclic(graph)
    return graph


def _rule(arguments: Namespace) -> str | None:
    return arguments.dag if arguments.dag in CYCLE_RULES else None


def _call(arguments: Namespace) -> dict[str, Any]:
    """What `topological_order` and `partition` both take."""
    common = {"seed": arguments.seed, "threads": arguments.threads, "dag": _rule(arguments)}
    return {"method": arguments.method, **common, **_options(arguments)}


def _own_order(graph: Graph) -> Ints:
    """The input's order; made topological, if there is no cycle."""
    acyclic = is_acyclic(graph)
    return priority_order(graph.adjacency, np.zeros(graph.n)) if acyclic else np.arange(graph.n)


def _options(arguments: Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name, None) for name in OPTIONS}


def _balance(arguments: Namespace, graph: Graph) -> Balance:
    return make_balance(graph, arguments.parts, arguments.imbalance, arguments.sizes)


def _summarise(arguments: Namespace, graph: Graph, *lines: str) -> None:
    size = f"{graph.n:,} vertices, {graph.m:,} edges"
    print(f"{arguments.method}: {size}", *lines, sep="\n", file=sys.stderr)


def info(arguments: Namespace) -> None:
    graph = _read(arguments)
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
    }
    print_facts(facts, arguments.json)


def order(arguments: Namespace) -> None:
    check_outputs(arguments)
    method = find_method(arguments.method, Task.ORDER)
    graph, rule = _read(arguments, method, whole=True), _rule(arguments)
    start = read_order(arguments.start, graph, topological=not rule) if arguments.start else None
    found = api.topological_order(graph, start=start, **_call(arguments))
    write_outputs(arguments, graph, found, None)
    if not arguments.quiet:
        own = _own_order(graph) if start is None else start
        basis = "the input's order" + ("" if (np.diff(own) > 0).all() else ", made valid")
        before, after = (api.order_metrics(graph, order, dag=rule) for order in (own, found))
        # Where different edges run backward, the other metrics cover different edges.
        table = changes(before, after, ["backward"] if after.get("backward") else OBJECTIVES)
        _summarise(arguments, graph, f"against {arguments.start or basis}:", table)


def partition(arguments: Namespace) -> None:
    check_outputs(arguments)
    named = arguments.method and find_method(arguments.method, Task.BIPARTITION, Task.ACYCLIC)
    graph = _read(arguments, named, whole=True)
    if not arguments.method:
        acyclic = not arguments.penalty and (arguments.dag or is_acyclic(graph))
        arguments.method = "refined-acyc" if acyclic else "refined-dir"
    balance, own = _balance(arguments, graph), _own_order(graph)
    shape = {"parts": arguments.parts, "imbalance": arguments.imbalance, "sizes": arguments.sizes}
    part = api.partition(graph, **shape, **_call(arguments))
    write_outputs(arguments, graph, own[np.argsort(part[own], kind="stable")], part)
    if not arguments.quiet and graph.n > 1:
        before = api.partition_metrics(graph, cut_order(graph, own, balance.targets))
        table = changes(before, api.partition_metrics(graph, part), ["cut", "backward", "wi"])
        sizes = [plain(size) for size in sums(part, graph.vertex_weight, balance.parts)]
        lines = [f"part sizes: {show(sizes[:16])}{', ...' * (len(sizes) > 16)}"]
        if balance.overload(graph, part):
            lines.append(f"note: a part is over the bound; {arguments.method} promises no balance")
        _summarise(arguments, graph, *lines, "against cutting the input's order:", table)


def score(arguments: Namespace) -> None:
    graph, rule = _read(arguments, whole=True), _rule(arguments)
    if arguments.order is not None:
        given = read_order(arguments.order, graph, topological=not rule)
        metrics = api.order_metrics(graph, given, dag=rule)
    else:
        metrics = api.partition_metrics(graph, read_partition(arguments.partition, graph))
    print_facts(metrics, arguments.json)


def cycles(arguments: Namespace) -> None:
    print_cycles(describe_cycles(_read(arguments, whole=True)), arguments.json)


def _warm_up(method: Method) -> None:
    """Compile or load the method's code, which is no part of its time."""
    grid = generate("stencil-2d", 9)
    with suppress(DirspecError):
        bind(method, {}, 1, 1, make_balance(grid))(grid)


def _trial(arguments: Namespace, graph: Graph, method: Method) -> dict[str, Any]:
    options = {name: value for name, value in _options(arguments).items() if name in method.options}
    options.update(method.presets)
    balance = None if method.task is Task.ORDER else _balance(arguments, graph)
    row: dict[str, Any] = {"method": method.name, "task": method.task}
    try:
        run = bind(method, options, arguments.seed, arguments.threads, balance)
        _warm_up(method)
        began = time.perf_counter()
        result = run(graph)
    except DirspecError as error:
        print(f"dirspec: {method.name} gave no result: {error}", file=sys.stderr)
        return {**row, "status": "failed"}
    row["seconds"] = round(time.perf_counter() - began, 3)
    measure = api.order_metrics if method.task is Task.ORDER else api.partition_metrics
    return {**row, **measure(graph, result)}


def compare(arguments: Namespace) -> None:
    graph = apply_rule(_read(arguments, whole=True), _rule(arguments)).dag
    _balance(arguments, graph)
    given = {"seed": arguments.seed, "threads": arguments.threads, **_options(arguments)}
    for name, value in given.items():
        if value is not None:
            {**OPTIONS, "seed": SEED, "threads": THREADS}[name].check(name, value)
    acyclic = is_acyclic(graph)
    left_out = {"spectral-dir-chung"} if acyclic else set()  # no DAG is strongly connected
    chosen = [
        method
        for method in METHODS.values()
        if (acyclic or method.task is Task.BIPARTITION) and method.name not in left_out
        if arguments.executable or "executable" not in method.options
    ]
    rows = []
    with progress("comparing", len(chosen)) as advance:
        for method in chosen:
            rows.append(_trial(arguments, graph, method))
            advance(1)
    if not arguments.json:  # medians and maxima of reuse would not fit the width of a terminal
        rows = [
            {k: v for k, v in row.items() if not k.startswith(("median", "max"))} for row in rows
        ]
    print_table(rows, arguments.json)


def methods(arguments: Namespace) -> None:
    fields = "name", "task", "origin", "label", "options"
    rows = [{field: getattr(method, field) for field in fields} for method in METHODS.values()]
    print_table(rows, arguments.json)


COMMANDS: dict[str, Callable[[Namespace], None]] = {
    command.__name__: command
    for command in (info, order, partition, score, compare, cycles, methods)
}
