"""The job that runs one method on one instance, and always leaves a record."""

import os
from functools import partial
from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.verify import verify_order, verify_partition
from dirspec.methods import METHODS, Task
from dirspec.partitioning.balance import make_balance
from dirspec.running import bind
from dirspec.study.steps.isolation import KILLED, Outcome, isolated
from dirspec.study.store.instances import load_instance
from dirspec.study.store.records import save
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError, MethodError


def verify_result(graph: Graph, task: Task, result: Any) -> Ints:
    if task is Task.ORDER:
        return verify_order(graph, result)
    part = verify_partition(graph, result, acyclic=task is Task.ACYCLIC)
    if graph.n > 1 and np.unique(part).tolist() != [0, 1]:
        raise InputError("the partition does not have two parts, 0 and 1")
    return part


def attempt(graph: Graph, spec: dict[str, Any], seconds: float, megabytes: int = 0) -> Outcome:
    method = METHODS[spec["method"]]
    balance = make_balance(graph, imbalance=spec["imbalance"]) if "imbalance" in spec else None
    try:
        run = bind(method, spec["options"], spec["seed"], 1, balance)
    except Exception as error:  # such as a module that does not import
        return Outcome("crashed", 0.0, message=repr(error))
    outcome = isolated(partial(run, graph), seconds, megabytes)
    if outcome.status != "ok":
        return outcome
    try:
        return outcome._replace(result=verify_result(graph, method.task, outcome.result).tolist())
    except ValueError as error:
        return Outcome("invalid", outcome.seconds, message=str(error))


def run_method(spec: dict[str, Any], inputs: list[str], outputs: list[str]) -> None:
    """The limits come by the environment, since changing them must not rerun what has finished."""
    seconds, megabytes, retries = map(int, os.environ["DIRSPEC_LIMITS"].split())
    outcome = attempt(load_instance(inputs[0], spec["instance"]), spec, seconds, megabytes)
    if outcome.message == KILLED and retries > 0:
        raise MethodError(f"{spec['method']} was {KILLED}; the next attempt asks for more")
    save(outputs[0], {**spec, **outcome._asdict()})
