import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.metrics.partition import score_partition
from dirspec.partitioning.acyclic_fix import acyclic_fix
from dirspec.partitioning.balance import make_balance
from dirspec.partitioning.kway import sides
from dirspec.partitioning.spectral_acyclic import refine_from
from dirspec.spectral.priority import orient_sides
from dirspec.study.records import Request, save
from dirspec.study.scoring import Row, fix_row
from dirspec.study.verdicts.interpretations import INTERPRETATIONS, Interpretation
from dirspec.support.arrays import Ints, Mask
from dirspec.support.errors import InputError

_IMBALANCE = 0.8  # the paper's


def _scored(graph: Graph, method: str, first: Mask) -> tuple[Row, Ints]:
    about = {"method": method, "seed": 1, "status": "ok", "seconds": 0.0, "message": ""}
    return about | score_partition(graph, sides(first)), sides(first)


def _section_3(graph: Graph, interpretation: Interpretation) -> Iterator[Row]:
    """Yield the rows of the paper's section 3: both spectral bisections, their fixes, and FM."""
    for form, gamma in ("dir", interpretation.gamma(graph)), ("classic", 0.0):
        x = interpretation.solve(graph, gamma)
        in_s = x > interpretation.zero
        orient_sides(in_s, x, graph.surplus)
        fixed = acyclic_fix(graph, in_s, interpretation.beta)
        method = f"spectral-{form}-acyc"
        yield fix_row(graph, _scored(graph, method, in_s), _scored(graph, method, fixed))
        if form == "dir":
            bounds = make_balance(graph, 2, _IMBALANCE).bounds(graph)
            yield _scored(graph, "fm-spec-dir-acyc", refine_from(graph, fixed, bounds))[0]


def _is_same(one: Graph, other: Graph) -> bool:
    """Whether two graphs are equal, perhaps after turning all edges round."""
    return one.n == other.n and any(
        all(
            map(
                np.array_equal,
                (one.tail, one.head, one.weight),
                (oriented.tail, oriented.head, oriented.weight),
            )
        )
        for oriented in (other, other.reversed())
    )


def _rows(entry: dict[str, Any]) -> Iterator[Row]:
    instance = cache(lambda make: make(entry))
    for name, interpretation in INTERPRETATIONS.items():
        graph = instance(interpretation.instance)
        about = {
            "reading": name,
            "same_instance": _is_same(graph, instance(Interpretation().instance)),
        }
        yield from (about | row for row in _section_3(graph, interpretation))


def reread_graph(
    request: Request, *, name: str, entry: dict[str, Any], download: str, output: str
) -> None:
    """Run section 3 under each other interpretation of the paper."""
    rows = []
    with warnings.catch_warnings(action="ignore"), suppress(InputError):  # import_graph reports it
        rows = list(_rows(entry | {"path": download}))
    save(output, {"name": name, "rows": rows}, request)
