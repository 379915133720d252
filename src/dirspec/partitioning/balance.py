"""What sizes a partition's parts may have."""

import math
from collections.abc import Collection, Sequence
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.verify import most_parts
from dirspec.support.arrays import Floats, Ints, Mask, sums
from dirspec.support.errors import InputError

USUAL_IMBALANCE = 0.03


class Bounds(NamedTuple):
    """The least and greatest weight of a bisection's first side."""

    low: float
    high: float

    def violation(self, weight: float) -> float:
        return max(self.low - weight, weight - self.high, 0.0)


def tolerance(graph: Graph) -> float:
    """The share by which a sum of the work may pass a limit, for rounding alone.

    Whole weights add up exactly, so there it only allows for a limit that was itself computed,
    and never comes to a whole unit of work.
    """
    work = graph.vertex_weight
    total = float(graph.vertex_weight.sum())
    return 1e-10 if (work % 1).any() or total >= 2**53 else 0.25 / max(total, 2.0**49)


class Balance(NamedTuple):
    """Each part's target weight and its limit."""

    targets: Floats
    limits: Floats
    imbalance: float
    prescribed: bool = False
    least: bool = False  # the limits are still to be found, as low as they can be
    open_ended: bool = False  # no number of parts was asked for, so a limit may set it
    parameter_limits: Floats | None = None

    @property
    def parts(self) -> int:
        return len(self.targets)

    @property
    def is_bisection(self) -> bool:
        """Whether this is the paper's task: two parts of the same target."""
        return self.parts == 2 and not self.prescribed

    def select(self, parts: slice) -> "Balance":
        held = None if self.parameter_limits is None else self.parameter_limits[parts]
        targets = self.targets[parts]
        limits = self.limits[parts]
        return self._replace(targets=targets, limits=limits, parameter_limits=held)

    def bounds(self, graph: Graph, first: int | None = None, all_slack: bool = False) -> Bounds:
        """Bounds for splitting `graph` between the `first` parts, by default half, and the rest.

        Unless it may use `all_slack`, the split leaves later bisections their share of the slack.
        """
        weight = float(graph.vertex_weight.sum())
        first = first or self.parts // 2
        least = float(graph.vertex_weight.min())
        high = min(self.limits[:first].sum(), weight - (self.parts - first) * least)
        low = max(weight - self.limits[first:].sum(), first * least)
        aim = weight * self.targets[:first].sum() / max(self.targets.sum(), 1e-300)
        aim = min(max(aim, low), high)
        used = 1 if all_slack else 1 / math.ceil(math.log2(self.parts))
        heaviest = float(graph.vertex_weight.max())
        low = max(low, aim - max((aim - low) * used, heaviest))
        high = min(high, aim + max((high - aim) * used, heaviest))
        give = min(tolerance(graph), 1e-12) * weight
        return Bounds(float(low - give), float(high + give))

    def overload(self, graph: Graph, part: Ints) -> float:
        """By how much the worst part exceeds its limit."""
        size = sums(part, graph.vertex_weight, self.parts)
        return float(np.max(size - self.limits * (1 + 2 * tolerance(graph)), initial=0))


def make_balance(
    graph: Graph,
    parts: int | None = None,
    imbalance: float | str | None = None,
    sizes: Sequence[float] | None = None,
    may_stay_empty: bool = False,
) -> Balance:
    """Check a request. A part may exceed its target by `imbalance`, or by rounding up.

    `sizes` that add up to the number of unweighted vertices are met exactly. By default there are
    two parts, or one for each size, and the imbalance is 0.03.
    """
    imbalance = USUAL_IMBALANCE if imbalance is None else imbalance
    if imbalance == "least":
        return make_balance(graph, parts, 0.0, sizes, may_stay_empty)._replace(least=True)
    if not isinstance(imbalance, Real) or not 0 <= float(imbalance) < math.inf:
        raise InputError(f'imbalance must be a number from 0 up or "least", not {imbalance!r}')
    most = most_parts(graph) if may_stay_empty else max(graph.n, 2)
    if parts is not None and not (isinstance(parts, Integral) and 1 <= parts <= most):
        raise InputError(
            f"parts must be a whole number from 1 to the {graph.n} vertices, not {parts!r}"
        )
    weight = float(graph.vertex_weight.sum())
    unweighted = bool((graph.vertex_weight == 1).all())
    targets = np.full(parts or 2, weight / (parts or 2))
    if sizes is not None:
        targets = _targets(sizes, parts, weight, graph.n)
        if unweighted and np.array_equal(targets, sizes) and not (targets % 1).any():
            imbalance = 0.0
    limits = targets * (1 + imbalance)
    if not (graph.vertex_weight % 1).any():
        limits = np.maximum(np.floor(limits + 1e-9), np.ceil(targets - 1e-9))
    return Balance(targets, limits, float(imbalance), sizes is not None)


def _targets(sizes: Sequence[float], parts: int | None, weight: float, n: int) -> Floats:
    if not isinstance(sizes, Collection) or getattr(sizes, "ndim", 1) != 1:
        raise InputError(f"sizes must list a size for each part, not {sizes!r}; or give parts")
    if not len(sizes) or not all(isinstance(size, Real) and size > 0 for size in sizes):
        raise InputError(f"sizes must be positive numbers, not {sizes!r}")
    if parts not in (None, len(sizes)):
        raise InputError(f"{len(sizes)} sizes do not fit {parts} parts; leave parts out")
    if len(sizes) > max(n, 2):
        raise InputError(f"{len(sizes)} sizes do not fit a graph of {n} vertices")
    given = np.array(sizes, np.float64)
    if math.isclose(given.sum(), weight):
        return given
    if math.isclose(given.sum(), 1, rel_tol=1e-3):
        return given / given.sum() * weight
    raise InputError(
        f"the sizes add up to {given.sum():g}; give counts that add up to the graph's "
        f"{weight:.12g}, or shares that add up to 1"
    )


def excess_and_cut(graph: Graph, bounds: Bounds, first: Mask) -> tuple[float, float]:
    """Score an acyclic bisection: first by its distance from the bounds, and then by its cut."""
    members = first.nonzero()[0]
    if not 0 < len(members) < graph.n:
        return math.inf, math.inf
    weight = float(graph.vertex_weight[members].sum())
    return bounds.violation(weight), float(graph.surplus[members].sum())
