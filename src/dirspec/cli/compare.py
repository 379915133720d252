"""`dirspec compare`: every method that applies, in one table."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

from dirspec import api
from dirspec.cli.inputs import balance_of, cycle_rule, method_options, read_input
from dirspec.cli.printing import print_reading, print_table
from dirspec.datasets.generated import generate
from dirspec.graph.dag_rules import apply_rule
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import is_acyclic
from dirspec.methods import METHODS, Method, Task
from dirspec.options import OBJECTIVES, OPTIONS, SEED, THREADS
from dirspec.partitioning.balance import make_balance
from dirspec.running import bind, default_objective
from dirspec.support.arrays import Ints
from dirspec.support.compile import jit
from dirspec.support.errors import DirspecError
from dirspec.support.progress import progress

_WIDE = "median", "max", "bottleneck", "span"  # these metrics would not fit the width of a terminal


def _warm_up(method: Method) -> None:
    """Load most of the method's code, so that a large graph seldom has to run twice."""
    mesh = generate("mesh", 200)
    with suppress(DirspecError):
        bind(method, {"effort": 0} if "effort" in method.options else {}, 1, 1, make_balance(mesh))(
            mesh
        )


def _timed(run: Callable[[Graph], Ints], graph: Graph) -> tuple[Ints, float]:
    """The result, and the seconds of a run that had no code to import, compile or load."""
    while True:
        before = (jit.compilations, len(sys.modules))
        began = time.perf_counter()
        result = run(graph)
        if before == (jit.compilations, len(sys.modules)):
            return result, time.perf_counter() - began


def _trial(arguments: Namespace, graph: Graph, method: Method) -> dict[str, Any]:
    options = {
        name: value for name, value in method_options(arguments).items() if name in method.options
    }
    options.update(method.presets)
    if (options.get("objective") in OBJECTIVES) != (method.task is Task.ORDER):
        options.pop("objective", None)  # it is meant for the other task
    if method.task is Task.ORDER and "objective" in method.options:
        options["objective"] = options.get("objective") or default_objective(graph)
    balance = None if method.task is Task.ORDER else balance_of(arguments, graph)
    row: dict[str, Any] = {"method": method.name, "task": method.task}
    try:
        run = bind(method, options, arguments.seed, arguments.threads, balance)
        _warm_up(method)
        result, seconds = _timed(run, graph)
    except DirspecError as error:
        print(f"dirspec: {method.name} gave no result: {error}", file=sys.stderr)
        return {**row, "status": "failed"}
    row["seconds"] = round(seconds, 3)
    if method.task is Task.ORDER:
        return {**row, **api.order_metrics(graph, result)}
    return {**row, **api.partition_metrics(graph, result, transfer_cost=arguments.transfer_cost)}


def compare(arguments: Namespace) -> None:
    whole = read_input(arguments, whole=True)
    graph = apply_rule(whole, cycle_rule(arguments)).dag
    balance_of(arguments, graph)
    given = {"seed": arguments.seed, "threads": arguments.threads, **method_options(arguments)}
    for name, value in given.items():
        if value is not None:
            {**OPTIONS, "seed": SEED, "threads": THREADS}[name].check(name, value)
    acyclic = is_acyclic(graph)
    left_out = {"spectral-dir-chung"} if acyclic else set()  # no DAG is strongly connected
    left_out |= set() if balance_of(arguments, graph).parts == 2 else {"exact-acyc"}
    left_out |= set() if find_spec("dask") else {"dask", "dask-run"}
    chosen = [
        method
        for method in METHODS.values()
        if (acyclic or method.task is Task.BIPARTITION) and method.name not in left_out
        if arguments.executable or "executable" not in method.options
    ]
    rows = []
    jit.always_compile()
    with progress("comparing", len(chosen)) as advance:
        for method in chosen:
            rows.append(_trial(arguments, graph, method))
            advance(1)
    if not arguments.json:
        shown = {arguments.objective}
        rows = [
            {k: v for k, v in row.items() if k in shown or not k.startswith(_WIDE)} for row in rows
        ]
    print_reading(whole)
    print_table(rows, arguments.json)
