"""The public functions that verify and score an order or a partition."""

from collections.abc import Sequence
from typing import Any

from dirspec.formats.request import Request
from dirspec.graph.dag_rules import CYCLE_RULES, apply_rule
from dirspec.graph.digraph import Graph
from dirspec.graph.verify import verify_order, verify_partition, verify_permutation
from dirspec.metrics.order import score_order
from dirspec.metrics.partition import plain, score_partition, time_metrics
from dirspec.objects.given import Given
from dirspec.options import (
    OPTIONS,
    naming_misspelt_keywords,
)
from dirspec.support.arrays import inverse
from dirspec.support.errors import warn
from dirspec.support.forks import forks_await_first_call


def _warn_of_unknown_sizes(graph: Graph) -> None:
    if graph.doubts.no_sizes:
        warn(f"memory and volume are left out, since {graph.doubts.no_sizes}")


@forks_await_first_call
@naming_misspelt_keywords
def order_metrics(
    graph: Any,
    order: Any,
    *,
    weights: bool | str | None = None,
    dag: str | None = None,
    columns: Sequence[Any] | None = None,
    reverse: bool = False,
    work: str | None = None,
    size: str | None = None,
) -> dict[str, float]:
    """Verify a topological order, and return the paper's eight metrics and the two peaks.

    Args:
        graph, weights, columns, reverse, work, size: As for `topological_order`.
        order: Each vertex once, by index or by name.
        dag: With a rule, `backward` is the weight of the edges that run backward. "feedback" and
            "components" take any order, and the other metrics then cover the remaining edges.

    Raises:
        InputError: If a vertex is missing or repeated, or an edge runs backward.

    >>> import numpy as np
    >>> order_metrics(np.triu(np.ones((3, 3))), [0, 1, 2])["bandwidth"]
    2
    >>> order_metrics(np.ones((3, 3)), [0, 1, 2], dag="feedback")["backward"]
    3
    """
    read_options = Request(weights, columns, reverse=reverse, work=work, size=size)
    given = Given.of(graph, read_options, dag)
    ours = given.graph
    order = given.order_in(order)
    _warn_of_unknown_sizes(ours)
    if given.rule is None:
        return score_order(ours, verify_order(ours, order))
    if given.rule in CYCLE_RULES:
        order = verify_permutation(ours, order)
        position = inverse(order)
        scores = score_order(ours.with_edges(position[ours.tail] < position[ours.head]), order)
    else:
        made = apply_rule(ours, given.rule)
        narrowed = made.narrow_order(order)
        scores = score_order(made.dag, narrowed)
        ours = ours.select(made.members)
        position = inverse(narrowed)
    backward = ours.weight[position[ours.tail] > position[ours.head]].sum()
    return {**scores, "backward": 0 if ours.undirected else plain(backward)}


@forks_await_first_call
@naming_misspelt_keywords
def partition_metrics(
    graph: Any,
    parts: Any,
    *,
    transfer_cost: float | None = None,
    weights: bool | str | None = None,
    dag: str | None = None,
    columns: Sequence[Any] | None = None,
    reverse: bool = False,
    work: str | None = None,
    size: str | None = None,
) -> dict[str, float]:
    """Verify a partition, and return its metrics.

    They are `cut`, `backward`, `volume`, `con`, `rce`, `wi`, `rmce`, `bottleneck` and, if the
    parts are acyclic, `span`.

    Args:
        graph, weights, columns, reverse, work, size: As for `topological_order`.
        parts: The part of each vertex, as a sequence or as a dict by name.
        transfer_cost: For `bottleneck` and `span`, as in `partition`.
        dag: Under "feedback" and "components" all edges count, and under a triangle only its own.

    Raises:
        InputError: If a vertex has no part.

    >>> import numpy as np
    >>> partition_metrics(np.eye(4, k=1), [0, 0, 1, 1])["cut"]
    1
    """
    read_options = Request(weights, columns, reverse=reverse, work=work, size=size)
    given = Given.of(graph, read_options, dag)
    _warn_of_unknown_sizes(given.graph)
    made = apply_rule(given.graph, None if given.rule in CYCLE_RULES else given.rule)
    part = verify_partition(made.dag, given.partition_in(parts, made.members))
    cost = OPTIONS["transfer_cost"].check("transfer_cost", transfer_cost or 0)
    scores = score_partition(made.dag, part)
    if not (made.dag.doubts.no_sizes or made.dag.doubts.no_work):
        scores |= time_metrics(made.dag, part, cost)
    return scores
