import math
from functools import cache, partial
from numbers import Real
from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.study.runner.importing import import_function
from dirspec.study.runner.limits import Limits
from dirspec.study.store.checksums import file_checksums
from dirspec.study.store.instances import load_instance
from dirspec.study.store.notes import add_to_note
from dirspec.study.store.records import load, save
from dirspec.support.errors import InvalidResultError


def _value(metric: dict[str, Any], graph: Graph, result: list[int]) -> float:
    value = import_function(metric["function"])(graph, np.array(result), **metric["options"])
    if not isinstance(value, Real | np.bool_) or not math.isfinite(value):
        raise InvalidResultError(f"it gave {value!r:.60}, and no finite number")
    return float(value)


def measure_graph(
    *,
    graph: str,
    records: list[str],
    metric: dict[str, Any],
    output: str,
    watched: list[str] | None = None,
    time_limit: float = 3600,
    memory_limit: int = 0,
    attempt: int = 1,
    granted: int = 0,
) -> None:
    """Apply one of the config's metrics to each run on a graph, each time in a child process.

    A call that fails loses its own value, and no other.
    """
    files, instance = (
        file_checksums(watched or []),
        cache(partial(load_instance, graph, names=True)),
    )
    values, failures = {}, {}
    for path in records:
        record, run = load(path), path.rpartition("/")[2].removesuffix(".json")
        if record["status"] == "ok":
            call = partial(_value, metric, instance(record["instance"]), record["result"])
            outcome = Limits(time_limit, memory_limit, attempt, granted).call(call)
            files = file_checksums(outcome.modules) | files
            if outcome.status == "ok":
                values[run] = outcome.result
            else:
                failures[run] = outcome.message
    add_to_note(output, files=files)
    save(output, {"values": values, "failures": failures, "watched": files})
