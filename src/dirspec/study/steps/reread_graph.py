import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from dirspec.graph.digraph import Graph
from dirspec.metrics.partition import score_partition
from dirspec.partitioning.acyclic_fix import acyclic_fix
from dirspec.partitioning.kway import sides
from dirspec.partitioning.spectral import eigenvector
from dirspec.study.readings import READINGS, Reading
from dirspec.study.scoring import Row, fix_row
from dirspec.study.store.records import save
from dirspec.support.errors import InputError


def _row(graph: Graph, reading: Reading, method: str, gamma: float) -> Row:
    """Algorithms 1 and 2."""
    in_s = eigenvector(graph, gamma, reading.tolerance) > reading.zero
    in_s = ~in_s if graph.surplus[in_s].sum() < 0 else in_s
    about = {"method": method, "seed": 1, "status": "ok", "seconds": 0.0, "message": ""}
    before, after = sides(in_s), sides(acyclic_fix(graph, in_s, reading.beta))
    return fix_row(
        graph, *((about | score_partition(graph, part), part) for part in (before, after))
    )


def _rows(entry: dict[str, Any]) -> Iterator[Row]:
    instances = {}
    for name, reading in READINGS.items():
        if reading.instance not in instances:
            instances[reading.instance] = reading.instance(entry)
        graph = instances[reading.instance]
        for method, gamma in ("dir", reading.gamma(graph)), ("classic", 0.0):
            yield {"reading": name} | _row(graph, reading, f"spectral-{method}-acyc", gamma)


def reread_graph(*, entry: dict[str, Any], output: str) -> None:
    """Measure the acyclic fix under each other reading of the paper."""
    rows = []
    with warnings.catch_warnings(action="ignore"), suppress(InputError):  # build_graph reports it
        rows = list(_rows(entry))
    save(output, {"rows": rows})
