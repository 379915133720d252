"""One call of a method, apart from the job's own process, and the check of its result."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

from dirspec.graph.digraph import Graph
from dirspec.methods import METHODS, Method, Origin
from dirspec.partitioning.balance import USUAL_IMBALANCE, Balance, make_balance
from dirspec.running import bind
from dirspec.study.own_methods import own_method, runner_of
from dirspec.study.runner.isolation import Outcome
from dirspec.study.runner.limits import Limits
from dirspec.study.runner.verifying import verify_result
from dirspec.support.arrays import Ints
from dirspec.support.errors import DirspecError

# The seconds of a first call above which its imports are no notable share. Our methods import for
# about 0.2 s, but a user's function may import anything.
_REPEAT_OURS_WITHIN = 2
_REPEAT_FUNCTION_WITHIN = 30


def _balance(graph: Graph, method: Method, request: dict[str, Any]) -> Balance | None:
    imbalance = request.get("imbalance")
    if imbalance == "least" and method.origin is not Origin.OURS:
        imbalance = USUAL_IMBALANCE  # since it cannot look for the least
    return None if imbalance is None else make_balance(graph, request.get("parts", 2), imbalance)


def _bind(graph: Graph, method: Method, request: dict[str, Any]) -> Callable[[Graph], Ints]:
    balance = _balance(graph, method, request)
    if not method.entry:
        return bind(method, request["options"], request["seed"], 1, balance)
    return partial(import_module(runner_of(method.entry)).run, method, request, balance)


def call_method(graph: Graph, request: dict[str, Any], limits: Limits) -> Outcome:
    """Run the requested method in a child process, and verify its result.

    `request` has the config's `entry`, if the method is not one of ours.
    """
    entry = request.get("entry")
    if entry:
        method = own_method(request["method"], entry | {"options": request["options"]})
    else:
        method = replace(METHODS[request["method"]], function=request["function"])
    try:
        run = _bind(graph, method, request)
    except Exception as error:  # such as a module that does not import
        return Outcome(
            "crashed", 0.0, message=str(error) if isinstance(error, DirspecError) else repr(error)
        )
    within = _REPEAT_OURS_WITHIN
    if entry:
        within = _REPEAT_FUNCTION_WITHIN if "function" in entry else 0
    # Each call gets a copy of the graph, so that none profits from what another has cached.
    outcome = limits.call(lambda: run(replace(graph)), within)
    if outcome.status != "ok":
        return outcome
    try:
        result = verify_result(graph, method.task, outcome.result, request)
    except ValueError as error:
        return outcome._replace(status="invalid", result=None, message=str(error))
    return outcome._replace(result=result.tolist())
