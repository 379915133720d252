"""Algorithm 1: the direction-incentivised spectral bi-partition, and its variants."""

from collections.abc import Callable
from functools import partial

import numpy as np

from dirspec.graph.components import components
from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Balance, Bounds
from dirspec.partitioning.kway import cut_order, sides
from dirspec.partitioning.recursion import bisect_recursively
from dirspec.spectral.chung import chung_vector
from dirspec.spectral.p_laplacian import p_vector
from dirspec.spectral.priority import orient_sides
from dirspec.spectral.solve import EXACT, ZERO, solve, whole
from dirspec.support.arrays import Floats, Ints, Mask
from dirspec.support.errors import InputError

Embedding = Callable[[Graph], Floats]


def eigenvector(graph: Graph, gamma: float, tolerance: float = EXACT) -> Floats:
    return solve(whole(graph), gamma, tolerance)


def _even_subset(sizes: Ints) -> Mask:
    """The subset of `sizes` whose sum is nearest half of all, from below.

    Equal sizes are bundled in powers of two, which leaves O(√n) items for the subset sum.
    """
    bundles = []
    for size in np.unique(sizes):
        equal = np.flatnonzero(sizes == size)
        bundles += np.split(equal, (1 << np.arange(1, len(equal).bit_length())) - 1)
    up_to_half = (2 << int(sizes.sum()) // 2) - 1
    reachable = [1]  # bit s is set if the bundles so far can make the sum s
    for bundle in bundles:
        reachable.append((reachable[-1] | reachable[-1] << int(sizes[bundle].sum())) & up_to_half)
    chosen = np.zeros(len(sizes), bool)
    rest = reachable.pop().bit_length() - 1
    for bundle in reversed(bundles):
        if not reachable.pop() >> rest & 1:
            chosen[bundle] = True
            rest -= int(sizes[bundle].sum())
    return chosen


def spectral_split(graph: Graph, embed: Embedding) -> tuple[Mask, Floats]:
    """Algorithm 1. Returns S, and the vector x turned so that S is where it is positive."""
    found = components(graph)
    if len(found.sizes) > 1:  # any split of whole components is optimal
        x = np.empty(graph.n)
        x[found.vertices] = np.repeat(np.where(_even_subset(found.sizes), 1.0, -1.0), found.sizes)
        return x * x[0] > 0, x * x[0]
    x = embed(graph)
    in_s = x > ZERO
    orient_sides(in_s, x, graph.surplus)
    return in_s, x


def _partition(graph: Graph, balance: Balance, embed: Embedding) -> Ints:
    """Algorithm 1 for two parts; for other requests, x is cut at the targets and not at 0."""
    if balance.is_bisection:
        return sides(spectral_split(graph, embed)[0])

    def bisect(piece: Graph, bounds: Bounds) -> Mask:
        order = np.argsort(-spectral_split(piece, embed)[1], kind="stable")
        targets = np.array([(bounds.low + bounds.high) / 2, np.inf])
        return np.asarray(cut_order(piece, order, targets) == 0)

    return bisect_recursively(graph, balance, bisect)


def spectral_partition(graph: Graph, *, balance: Balance, gamma: float = 0.5) -> Ints:
    """Split by the signs of the lowest eigenvector of L − (γ/|E|) ddᵀ."""
    return _partition(graph, balance, partial(eigenvector, gamma=gamma))


def p_partition(graph: Graph, *, balance: Balance, gamma: float = 0.5, p: float = 1.5) -> Ints:
    """Split by the signs of a minimiser of the p-Laplacian with its alignment term."""
    return _partition(graph, balance, partial(p_vector, gamma=gamma, p=p))


def chung_partition(graph: Graph, *, balance: Balance, gamma: float = 0.5) -> Ints:
    """Split by Chung's directed Laplacian with its alignment term."""
    x = chung_vector(graph, gamma)
    if balance.parts > 2:
        raise InputError("spectral-dir-chung makes two parts; use spectral-dir for more")
    return _partition(graph, balance, lambda _: x)
