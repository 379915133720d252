"""How the parts, imbalance, sizes and limits that a caller asks for fit together."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Balance, make_balance
from dirspec.support.errors import InputError, note

LIMITS = "capacity", "parameter_limit"


def requested_balance(
    graph: Graph,
    parts: int | None,
    imbalance: float | str | None,
    sizes: Sequence[float] | None,
    options: Mapping[str, Any],
) -> Balance:
    """Make the balance that `partition` was asked for. A limit may set the number of parts."""
    capacity, limit = (options.get(name) for name in LIMITS)
    unasked = parts is None and sizes is None
    counts = [len(amounts) for amounts in (capacity, limit) if isinstance(amounts, tuple)]
    if capacity is not None and (
        (counts and parts not in (None, *counts)) or sizes is not None or imbalance == "least"
    ):
        raise InputError("capacity sets the number of parts; leave parts, sizes and imbalance out")
    if counts and unasked:
        parts, imbalance = counts[0], "least" if imbalance is None else imbalance
    balance = make_balance(graph, parts, imbalance, sizes)
    return balance._replace(open_ended=unasked and limit is not None and not counts)


def most_stages(
    graph: Graph,
    parts: int | None,
    imbalance: float | str | None,
    sizes: Sequence[float] | None,
    options: Mapping[str, Any],
) -> int | None:
    """Check a request for the least bottleneck, and return how many parts it can use."""
    if sizes is not None or options["capacity"] is not None:
        raise InputError("the bottleneck sets the work of each part; leave sizes and capacity out")
    if imbalance is not None:
        note("the bottleneck sets the work of each part, so the imbalance is passed over")
    return min(parts, max(graph.n, 2)) if isinstance(parts, Integral) else parts
