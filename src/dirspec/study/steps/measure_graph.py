import math
from functools import cache, partial
from numbers import Real
from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.study.instances import load_instance
from dirspec.study.records import Request, load, save
from dirspec.study.runner.importing import import_function
from dirspec.study.runner.limits import Limits
from dirspec.study.user_files import file_checksums
from dirspec.support.errors import InvalidResultError


def _value(function: str, options: dict[str, Any], graph: Graph, result: list[int]) -> float:
    value = import_function(function)(graph, np.array(result), **options)
    if not isinstance(value, Real | np.bool_) or not math.isfinite(value):
        raise InvalidResultError(f"it gave {value!r:.60}, and no finite number")
    return float(value)


def measure_graph(
    request: Request,
    *,
    name: str,
    metric: str,
    function: str,
    options: dict[str, Any],
    runs: list[str],
    graph: str,
    records: list[str],
    output: str,
    time_limit: float = 3600,
    memory_limit: int = 0,
    attempt: int = 1,
    granted: int = 0,
) -> None:
    """Apply one of the config's metrics to each run on a graph, each time in a child process.

    `runs` has the key of each of the `records`. A call that fails loses only its own value.
    """
    files = file_checksums(request.files)
    instance = cache(partial(load_instance, graph, names=True))
    limits = Limits(time_limit, memory_limit, attempt, granted)
    values = {}
    failures = {}
    for run, record in zip(runs, map(load, records), strict=True):
        if record["status"] != "ok":
            continue
        given = instance(record["instance"])
        outcome = limits.call(partial(_value, function, options, given, record["result"]))
        files = file_checksums(outcome.modules) | files
        if outcome.status == "ok":
            values[run] = outcome.result
        else:
            failures[run] = outcome.message
    found = {"values": values, "failures": failures, "watched": files}
    save(output, {"name": name, "metric": metric, **found}, request)
