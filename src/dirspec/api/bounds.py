"""The public function that bounds the best order or partition from below."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from dirspec.api.orders import topological_order
from dirspec.api.partitions import partition
from dirspec.formats.request import Request
from dirspec.graph.dag_rules import apply_rule
from dirspec.graph.toposort import priority_order, require_acyclic
from dirspec.metrics.partition import plain
from dirspec.objects.given import Given
from dirspec.options import (
    OPTIONS,
    OrderObjective,
    unknown_option,
)
from dirspec.refined.bounds import BOUNDS, bound_on
from dirspec.refined.proofs import proved_bounds
from dirspec.signatures import PartitionOptions
from dirspec.support.errors import InputError, unknown
from dirspec.support.forks import forks_await_first_call

# How to ask `partition` for the search that bounds each of these.
_PROVERS: dict[str, dict[str, Any]] = {
    "cut": {"method": "exact-acyc"},
    "bottleneck": {"method": "refined-acyc", "objective": "bottleneck"},
    "span": {"method": "refined-acyc", "objective": "span", "effort": 0},
}


@forks_await_first_call
def lower_bound(
    graph: Any,
    objective: str,
    effort: float = 1.0,
    *,
    weights: bool | str | None = None,
    dag: str | None = None,
    columns: Sequence[Any] | None = None,
    reverse: bool = False,
    work: str | None = None,
    size: str | None = None,
    **request: Any,
) -> float:
    """A value that no topological order, or no acyclic partition, gets below.

    A result that equals it is optimal. With fractional weights it may lie a rounding error lower.

    Args:
        graph, weights, dag, columns, reverse, work, size: As for `topological_order`. Under a rule,
            the bound is for its DAG.
        objective: Of an order: "mla", "cut_width", "bandwidth" or "peak_memory". Of a partition:
            "cut", in two parts, "bottleneck" or "span".
        effort: How long it searches for a higher bound, from 0 to 1000. A higher effort does not
            raise the bounds on "bandwidth", "peak_memory" and "span".
        imbalance, sizes: For "cut", as in `partition`.
        parts, transfer_cost, groups, pins, parameter_limit: For "bottleneck", as in `partition`.
            The first three are also for "span".

    >>> diamond = [("a", "b"), ("a", "c"), ("b", "d"), ("c", "d")]
    >>> lower_bound(diamond, "peak_memory"), lower_bound(diamond, "cut", imbalance=0)
    (3, 2)
    """
    effort = OPTIONS["effort"].check("effort", effort)
    if objective in _PROVERS:
        request |= {"weights": weights, "dag": dag, "columns": columns, "reverse": reverse}
        request |= {"work": work, "size": size}
        request |= {"effort": effort, **_PROVERS[objective]}
        with proved_bounds() as proved:
            partition(graph, **request)
        return plain(proved.get(objective, 0))
    if objective not in BOUNDS:
        raise unknown("objective with a bound", objective, [*BOUNDS, *_PROVERS])
    for name in request:
        if name not in PartitionOptions.__annotations__ and name != "parts":
            raise unknown_option(name, ["effort"])
        raise InputError(f"{name} is for a partition, and {objective} is of an order")
    read_options = Request(weights, columns, reverse=reverse, work=work, size=size)
    given = Given.of(graph, read_options, dag)
    if given.rule == "components":
        raise InputError("there is no bound on orders with cycles in them; use dag='feedback'")
    ours = apply_rule(given.graph, given.rule).dag
    require_acyclic(ours)
    order = priority_order(ours.adjacency, np.zeros(ours.n))
    if effort and objective in ("mla", "cut_width"):  # its cuts show where the search is needed
        order = topological_order(ours, objective=cast(OrderObjective, objective), effort=0)
    return bound_on(ours, objective, order, effort)
