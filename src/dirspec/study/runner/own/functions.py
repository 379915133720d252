"""A user's Python function as a method."""

from functools import wraps
from typing import Any

from dirspec.graph.digraph import Graph
from dirspec.graph.verify import verify_permutation, whole_numbers
from dirspec.methods import Method, Task
from dirspec.partitioning.balance import Balance
from dirspec.running import bind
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
