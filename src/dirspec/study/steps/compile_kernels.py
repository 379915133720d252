"""The job that compiles the kernels once, before the jobs that need them."""

from typing import Any

from dirspec.datasets.generated import generate
from dirspec.graph.instances import INSTANCES
from dirspec.methods import METHODS, Task
from dirspec.metrics.order import score_order
from dirspec.ordering.dfs import dfs_order
from dirspec.study.steps.run_method import attempt
from dirspec.study.store.records import save

_SECONDS = 5  # beside compiling; a method that hangs here will say so in its own runs


def compile_kernels(spec: dict[str, Any], inputs: list[str], outputs: list[str]) -> None:
    graph = INSTANCES["acyclic"](generate("mesh", 200))
    score_order(graph, dfs_order(graph))
    statuses = {}
    for name in spec["methods"]:
        balance = {} if METHODS[name].task is Task.ORDER else {"imbalance": 0.5}
        run = {"method": name, "options": {}, "seed": 1, **balance}
        statuses[name] = attempt(graph, run, _SECONDS).status
    save(outputs[0], statuses)
