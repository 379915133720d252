"""A user's Python function, as a method or as the generator of a graph."""

import inspect
from functools import wraps
from typing import Any

from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.graph.verify import verify_permutation, whole_numbers
from dirspec.methods import Method, Task
from dirspec.objects.graphs import as_graph
from dirspec.partitioning.balance import Balance
from dirspec.running import bind
from dirspec.study.own_methods import Entry
from dirspec.study.runner.clock import untimed
from dirspec.study.runner.importing import import_function
from dirspec.support.arrays import Ints
from dirspec.support.errors import InvalidResultError


def run(method: Method, request: dict[str, Any], balance: Balance | None, graph: Graph) -> Ints:
    """Call the function. Each answer is checked before an order's components are put together."""
    with untimed():
        function = import_function(method.function)

    @wraps(function)
    def checked(graph: Graph, **arguments: Any) -> Ints:
        answer = function(graph, **arguments)
        try:
            if method.task is Task.ORDER:
                return verify_permutation(graph, answer)
            return whole_numbers(answer, "a partition")
        except ValueError as error:
            raise InvalidResultError(str(error)) from None

    return bind(method, request["options"], request["seed"], 1, balance, checked)(graph)


def call_generator(entry: Entry) -> Graph:
    """Call a graph's function with its options, and with the seed if it declares one."""
    function = import_function(entry["function"])
    options = entry.get("options", {})
    if "seed" in inspect.signature(function).parameters:
        options = {"seed": entry.get("seed", 1), **options}
    given = function(**options)
    weights = entry.get("weights")
    if isinstance(given, Graph) and weights is True:  # it has whatever weights it has
        weights = None
    elif not isinstance(given, Graph) and entry.get("attributes") is False:
        weights = False
    return as_graph(given, Request(weights, work=entry.get("work"), size=entry.get("size")))[0]
