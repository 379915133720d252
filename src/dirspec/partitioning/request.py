"""How the parts, imbalance, sizes and limits that a caller asks for fit together."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

from dirspec.graph.digraph import Graph
from dirspec.options import TIMED_OBJECTIVES
from dirspec.partitioning.balance import USUAL_IMBALANCE, Balance, make_balance
from dirspec.support.arrays import Ints, sums
from dirspec.support.errors import InputError, warn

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
        parts = counts[0]
        imbalance = "least" if imbalance is None else imbalance
    may_stay_empty = options.get("objective") in TIMED_OBJECTIVES
    balance = make_balance(graph, parts, imbalance, sizes, may_stay_empty)
    return balance._replace(open_ended=unasked and limit is not None and not counts)


def most_stages(
    graph: Graph,
    parts: int | None,
    imbalance: float | str | None,
    sizes: Sequence[float] | None,
    options: Mapping[str, Any],
) -> int | None:
    """Check a request for the least bottleneck or span, and return how many parts it can use."""
    if sizes is not None or options["capacity"] is not None or imbalance not in (None, "least"):
        raise InputError(
            f"the {options['objective']} sets the work of each part; leave imbalance, sizes and "
            "capacity out"
        )
    devices = options["pins"] or options["parameter_limit"]  # for which a part's number matters
    return min(parts, max(graph.n, 2)) if isinstance(parts, Integral) and not devices else parts


def warn_of_imbalance(graph: Graph, balance: Balance, part: Ints) -> None:
    """Say how even the parts are, where the usual imbalance could not be kept."""
    excess = (sums(part, graph.vertex_weight, balance.parts) / balance.targets).max() - 1
    warn(
        f"found no parts within the usual imbalance of {USUAL_IMBALANCE}; in the most even ones "
        f"that were found, the heaviest is {excess:.1%} over its share"
    )
