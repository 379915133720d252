"""One call of a method that a config adds. It runs in the child process, imports and all."""

from typing import Any

from dirspec.graph.digraph import Graph
from dirspec.methods import Method
from dirspec.partitioning.balance import Balance
from dirspec.running import bind
from dirspec.study.isolation import untimed
from dirspec.study.own.answers import read_answer
from dirspec.study.own.commands import run_command
from dirspec.study.own.functions import load_function
from dirspec.support.arrays import Ints


def run_own(method: Method, request: dict[str, Any], balance: Balance | None, graph: Graph) -> Ints:
    options, seed = request["options"], request["seed"]
    if "results" in method.entry:
        return read_answer(method.function, graph, method.task, method.function)
    if "command" in method.entry:
        shape = {"parts": balance.parts, "imbalance": balance.imbalance} if balance else {}
        values = {"name": method.entry["name"], "seed": seed, **shape, **options}
        return run_command(method, values, graph)
    with untimed():
        function = load_function(method)
    return bind(method, options, seed, 1, balance, function)(graph)
