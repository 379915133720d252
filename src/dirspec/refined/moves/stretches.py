"""The cheapest way to cut an order into stretches within the limits (Kernighan 1971)."""

from typing import NamedTuple

import numpy as np

from dirspec.graph.values import NO_VALUES, Values
from dirspec.partitioning.balance import tolerance
from dirspec.refined.problems.problem import Problem
from dirspec.support.arrays import Floats, Ints, inverse, starts, sums
from dirspec.support.compile.jit import kernel

_PLACES = 1500  # where a stretch may end; in a longer order, those with the lowest cuts nearby


class _Line(NamedTuple):
    """The nets along an order, from which the cost of a stretch follows.

    By position, for each member of a net but its first: the one before, and the net's size.
    """

    start: Ints
    previous: Ints
    size: Floats
    load: Floats  # before each position


class _Reads(NamedTuple):
    """For each read of a parameter, by position: the read before it or −1, and its size."""

    start: Ints
    previous: Ints
    size: Floats
    limits: Floats  # of each part


@kernel
def _extend(
    line: _Line, reads: _Reads, places: Ints, limits: Floats, cost: Floats, origin: Ints
) -> None:
    """Fill the table of the dynamic program that cuts an order into stretches.

    `cost[p, j]` becomes the least cost of p stretches up to `places[j]`, or stays NaN if barred.
    """
    longest = limits.max()
    for i in range(len(places) - 1):
        first, last = len(limits), 0  # the parts that can begin here
        for p in range(len(limits)):
            if cost[p, i] < np.inf:
                first = min(first, p)
                last = p + 1
        paid = held = 0.0
        for j in range(i + 1, len(places)):
            load = line.load[places[j]] - line.load[places[i]]
            if load > longest or first >= last:
                break
            for member in range(line.start[places[j - 1]], line.start[places[j]]):
                paid += line.size[member] * (line.previous[member] < places[i])
            for read in range(reads.start[places[j - 1]], reads.start[places[j]]):
                held += reads.size[read] * (reads.previous[read] < places[i])
            for p in range(first, last):
                if (
                    load <= limits[p]
                    and held <= reads.limits[p]
                    and cost[p, i] + paid < cost[p + 1, j]
                ):
                    cost[p + 1, j] = cost[p, i] + paid
                    origin[p + 1, j] = i


def _reads(parameters: Values | None, position: Ints, limits: Floats) -> _Reads:
    stored = parameters or NO_VALUES
    value, at = stored.read_in(position)
    previous = np.where(np.diff(value, prepend=-1) == 0, np.roll(at, 1), np.int32(-1))
    by_position = np.argsort(at, kind="stable")
    size = stored.size[value[by_position]]
    return _Reads(starts(at, len(position)), previous[by_position], size, limits)


def best_stretches(
    problem: Problem,
    order: Ints,
    limits: Floats,
    known: Ints,
    parameter_limits: Floats | None = None,
) -> Ints | None:
    """Cut an order into the cheapest stretches within the limits, by dynamic programming.

    Returns the partition, if there is one. The `known` positions are among those that are tried.
    """
    n = len(order)
    k = len(limits)
    nets = problem.nets
    position = inverse(order)
    key = np.sort(nets.net.astype(np.int64) << 32 | position[nets.vertex])
    later = np.flatnonzero(np.diff(key >> 32) == 0) + 1
    later = later[np.argsort(key[later] & 0xFFFFFFFF, kind="stable")]
    at = key[later] & 0xFFFFFFFF
    previous = key[later - 1] & 0xFFFFFFFF
    size = nets.size[key[later] >> 32]
    load = np.append(0, np.cumsum(problem.graph.vertex_weight[order]))

    step = -(-n // max(_PLACES, 4 * k))
    cuts = np.cumsum(sums(previous, size, n) - sums(at, size, n))
    rows = np.pad(cuts, (0, -n % step), constant_values=np.inf).reshape(-1, step)
    places = np.unique([0, n, *known, *(1 + rows.argmin(axis=1) + step * np.arange(len(rows)))])
    count = np.arange(k + 1)[:, np.newaxis]
    lowest = np.append(-1, np.maximum.accumulate(problem.low[order]))[places]
    highest = np.append(np.minimum.accumulate(problem.high[order][::-1])[::-1], k)[places]
    cost = np.where((lowest < count) & (count <= highest), np.inf, np.nan)
    cost[0, 0] = 0
    origin = np.zeros(cost.shape, np.int32)
    room = np.full(k, np.inf) if parameter_limits is None else parameter_limits
    line = _Line(starts(at, n), previous, size, load)
    reads = _reads(problem.parameters, position, room)
    _extend(line, reads, places, limits * (1 + tolerance(problem.graph)), cost, origin)
    if not cost[k, -1] < np.inf:
        return None
    ends = [len(places) - 1]
    for p in range(k, 1, -1):
        ends.append(origin[p, ends[-1]])
    return np.searchsorted(places[ends[::-1]], position, side="right").astype(np.int32)
