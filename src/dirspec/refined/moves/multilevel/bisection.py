"""Coarsen, bisect the coarsest graph several times, and refine on the way back."""

import numpy as np

from dirspec.partitioning.balance import Bounds
from dirspec.refined.moves.multilevel.fm import improve
from dirspec.refined.moves.multilevel.links import Links, coarsen, cost_of
from dirspec.support.arrays import Ints, Mask

_COARSEST = 60  # vertices: enough to show the graph's shape, and few enough to try often
_GROWTH = 3.5  # a cluster's limit, over the mean work of the vertices that it is made of
_STALLED = 0.9  # coarsening ends when a level keeps this share of the vertices
_SEEDS = 6  # from which a side is grown on the coarsest graph
_PATIENCE = 25, 300  # moves without a gain: a thirtieth of the vertices, within these


def excess_and_cost(links: Links, bounds: Bounds, first: Mask) -> tuple[float, float]:
    """What ranks bisections: the distance from the bounds, then the cost."""
    work, cost = cost_of(links, first)
    return (bounds.violation(work), cost) if first.any() and not first.all() else (np.inf, np.inf)


def _refine(links: Links, first: Mask, bounds: Bounds, coarse: bool) -> Mask:
    """Refine one level by FM. Coarse levels get wider bounds, which finer ones meet cheaply."""
    heaviest = float(links.work.max())
    give = coarse * max(heaviest - (bounds.high - bounds.low), 0.0) / 2
    patience = min(max(len(first) // 30, _PATIENCE[0]), _PATIENCE[1])
    improve(links, first, Bounds(bounds.low - give, bounds.high + give), heaviest, patience)
    return first


def _grow(links: Links, bounds: Bounds, coarse: bool, rng: np.random.Generator) -> Mask:
    vertices = np.arange(len(links.work))
    seeds = rng.integers(len(vertices), size=_SEEDS)
    sides = (
        _refine(links, (vertices == v) ^ bool(i % 2), bounds, coarse) for i, v in enumerate(seeds)
    )
    give = coarse * float(links.work.max())
    loose = Bounds(bounds.low - give, bounds.high + give)
    return min(sides, key=lambda first: excess_and_cost(links, loose, first))


def bisect(
    links: Links, bounds: Bounds, rng: np.random.Generator, start: Mask | None = None
) -> Mask:
    """Bisect by coarsening, and by refining on the way back. Return the first side.

    Given a `start`, clusters stay within its sides, and the result improves on it.
    """
    total = float(links.work.sum())
    hierarchy = list[tuple[Links, Ints]]()
    side = np.zeros(len(links.work), np.int32) if start is None else start.astype(np.int32)
    while len(side) > _COARSEST:
        n = len(side)
        limit = total * min(_GROWTH / n, 1.5 / _COARSEST)
        coarse, cluster = coarsen(links, side, limit, int(rng.integers(2**27)))
        if len(coarse.work) > _STALLED * n:
            break
        hierarchy.append((links, cluster))
        links = coarse
        finer = side
        side = np.empty(len(coarse.work), np.int32)
        side[cluster] = finer
    if start is None:
        first = _grow(links, bounds, bool(hierarchy), rng)
    else:
        first = _refine(links, side > 0, bounds, bool(hierarchy))
    while hierarchy:
        links, cluster = hierarchy.pop()
        first = _refine(links, first[cluster], bounds, bool(hierarchy))
    return first
