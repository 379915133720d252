"""Section 3's acyclic partitioners: Algorithm 1, then Algorithm 2, and optionally FM.

Any other request than two equal parts is answered from Algorithm 4's order, as the paper remarks.
"""

from functools import partial

from dirspec.graph.digraph import Graph
from dirspec.ordering.spectral import spectral_order
from dirspec.partitioning.acyclic_fix import acyclic_fix
from dirspec.partitioning.balance import Balance, Bounds
from dirspec.partitioning.fm import refine_fm
from dirspec.partitioning.kway import best_prefix, cut_order, sides
from dirspec.partitioning.recursion import bisect_recursively
from dirspec.partitioning.spectral import eigenvector, spectral_split
from dirspec.support.arrays import Ints, Mask

_PASSES = 5


def _fixed_split(
    graph: Graph, balance: Balance, gamma: float, spectral_priority: bool, beta: float | None
) -> Mask:
    in_s, x = spectral_split(graph, partial(eigenvector, gamma=gamma))
    beta = beta or (1 - balance.imbalance) / 2
    return acyclic_fix(graph, in_s, beta, x if spectral_priority else None)


def refine_from(graph: Graph, first: Mask, bounds: Bounds) -> Mask:
    """Refine a bisection by FM. A side may reach the bounds, or the larger side of the start."""
    weights = [float(graph.vertex_weight[side].sum()) for side in (first, ~first)]
    widened = Bounds(min(bounds.low, *weights), max(bounds.high, *weights))
    return refine_fm(graph, first, widened, passes=_PASSES)


def spectral_acyclic(
    graph: Graph,
    *,
    balance: Balance,
    gamma: float = 0.5,
    spectral_priority: bool = False,
    beta: float | None = None,
    threads: int = 1,
) -> Ints:
    """Bisect by Algorithm 1, and make the result acyclic by Algorithm 2.

    The result need not be balanced. β is (1 − imbalance)/2 by default.

    More parts, or prescribed sizes, are stretches of Algorithm 4's order, as the paper remarks.
    """
    if not balance.is_bisection:
        order = spectral_order(
            graph, gamma=gamma, spectral_priority=spectral_priority, threads=threads
        )
        return cut_order(graph, order, balance.targets)
    return sides(_fixed_split(graph, balance, gamma, spectral_priority, beta))


def fm_spectral_acyclic(
    graph: Graph,
    *,
    balance: Balance,
    gamma: float = 0.5,
    spectral_priority: bool = False,
    beta: float | None = None,
) -> Ints:
    """`spectral_acyclic`, refined by up to five passes of acyclic FM."""

    def bisect(piece: Graph, bounds: Bounds) -> Mask:
        if balance.is_bisection:
            first = _fixed_split(piece, balance, gamma, spectral_priority, beta)
            return refine_from(piece, first, bounds)
        order = spectral_order(piece, gamma=gamma, spectral_priority=spectral_priority)
        return refine_fm(piece, best_prefix(piece, order, bounds), bounds, passes=_PASSES)

    return bisect_recursively(graph, balance, bisect)
