"""Any partition within the limits; the lightest limits; and the fewest parts.

These are as hard as bin packing, so the search is limited and can miss.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency
from dirspec.graph.heap import new_heap, pop, push
from dirspec.graph.toposort import priority_order
from dirspec.partitioning.balance import Balance
from dirspec.refined.parts.problem import ANY_PART, Problem
from dirspec.support.arrays import Floats, Ints, inverse, sums, wide
from dirspec.support.errors import InputError, counted
from dirspec.support.jit import kernel

_WORK = 10_000_000  # vertices and edges visited before giving up
_ATTEMPTS = 12, 2000  # the least and the most
_MISFITS = 1000  # vertices passed over before a part is closed, which keeps the time linear
_PRECISION = 1e-13  # of the least limit, which then rounds to the weight of a part


class _Attempt(NamedTuple):
    adjacency: Adjacency
    work: Floats
    key: Floats
    low: Ints
    high: Ints


@kernel
def _fill(attempt: _Attempt, limits: Floats, reserve: Ints, part: Ints) -> int:
    """Fill each part in turn with the ready vertices of least key that fit.

    After part p, `reserve[p]` vertices must be left. Returns how many parts it took; 0 on failure.
    """
    (out_start, children, in_start, _), work, key, low, high = attempt
    n, k = len(work), len(limits)
    waiting, deferred, heap = np.empty(n, np.int32), np.empty(n, np.int64), new_heap(n)
    held, ready, left = 0, wide(0), n
    for v in range(n):
        waiting[v], deferred[held] = in_start[v + 1] - in_start[v], v
        held += waiting[v] == 0
    for p in range(k):
        for v in deferred[:held]:
            ready = push(heap, ready, key[v], v)
        held, load, before = 0, 0.0, left
        while ready > 0 and left > reserve[p] and (held < _MISFITS or left == before):
            u = heap.items[0]
            ready = pop(heap, ready)
            if p > high[u]:
                return 0
            if load + work[u] > limits[p] or p < low[u]:
                deferred[held] = u
                held += 1
                continue
            part[u], load, left = p, load + work[u], left - 1
            for v in children[out_start[u] : out_start[u + 1]]:
                waiting[v] -= 1
                if waiting[v] == 0:
                    ready = push(heap, ready, key[v], wide(v))
        if left == 0 or left == before:
            return (p + 1) * (left < before)
    return 0


class _Packer:
    """Tries `order` first, and then ever more the weights and chance, from both ends by turns."""

    def __init__(self, problem: Problem, order: Ints | None) -> None:
        self.problem, self.graph = problem, problem.precedence
        self.given = priority_order(self.graph.adjacency, np.zeros(self.graph.n))
        self.order = self.given if order is None else order

    def attempts(self) -> Iterator[tuple[Floats, bool]]:
        """The keys of each, and whether it fills the last part first."""
        graph, rng = self.graph, np.random.default_rng(1)
        heaviness = graph.vertex_weight / max(graph.vertex_weight.max(), 1e-300)
        yield inverse(self.given).astype(np.float64), False
        for turn in range(int(np.clip(_WORK // (graph.n + graph.m), *_ATTEMPTS))):
            backward, place = turn % 2 == 1, inverse(self.order)
            disorder = graph.n * 4.0 ** (turn // 2 % 6 - 4) * (turn > 1)
            chance = rng.random(graph.n) * rng.random() ** 3 - 3 * rng.random() * heaviness
            yield (graph.n - place if backward else place) + disorder * chance, backward

    def fill(self, key: Floats, backward: bool, limits: Floats, every: bool = True) -> Ints | None:
        graph, low, high, last = self.graph, self.problem.low, self.problem.high, len(limits) - 1
        if backward and not every and self.problem.pinned:
            return None  # pins count from the first part
        if backward:
            low, high = np.maximum(last - high, 0), np.where(low > 0, last - low, ANY_PART)
        urgent = key + 20.0 * graph.n * np.minimum(high, last)
        adjacency = graph.adjacency.reversed() if backward else graph.adjacency
        attempt = _Attempt(adjacency, graph.vertex_weight, urgent, low, high)
        part = np.empty_like(low)
        # Each later part needs a vertex, and one that is pinned to a still later part cannot serve.
        parts = np.arange(last + 1)
        late = np.cumsum(np.bincount(low, minlength=last + 1)[::-1])[::-1]
        needed = np.maximum.accumulate(np.append(late + parts, last + 1)[::-1])[::-1]
        fixed = np.maximum(np.bincount(low[low == high], minlength=last + 1), 1)
        reserve = np.maximum(needed[1:] - parts - 1, fixed.sum() - np.cumsum(fixed)) * every
        used = _fill(
            attempt, np.ascontiguousarray(limits[::-1] if backward else limits), reserve, part
        )
        return None if not used else used - 1 - part if backward else part


def _check_pins(problem: Problem, parts: int) -> None:
    if problem.low.max() >= parts:
        raise InputError(
            f"a pin names part {problem.low.max()}, but the parts are 0 to {parts - 1}"
        )
    if problem.graph.n < parts:
        raise InputError(f"the groups leave {counted(problem.graph.n, 'piece')} for {parts} parts")


def lightest(problem: Problem, balance: Balance) -> tuple[Balance, Ints]:
    """The least limits found, in proportion to the targets, and a partition within them."""
    packer, work = _Packer(problem, None), problem.graph.vertex_weight
    shares = balance.targets / balance.targets.max() if work.any() else np.ones(balance.parts)
    least = max(float(work.max()), float(balance.targets.max()))
    least = least if (work % 1).any() or np.ptp(shares) else math.ceil(least - 1e-9)
    best, heaviest = None, 2 * float(work.sum()) / shares.min() + 1
    for key, backward in packer.attempts():
        low, limit = least * (1 - _PRECISION), heaviest * (1 - 10 * _PRECISION)
        while heaviest - low > 20 * _PRECISION * heaviest:
            if (part := packer.fill(key, backward, shares * limit)) is not None:
                best, heaviest = part, float((sums(part, work, balance.parts) / shares).max())
            elif limit >= heaviest * (1 - 10 * _PRECISION):
                break
            else:
                low = limit
            limit = (low + heaviest) / 2
        if best is not None and heaviest <= least * (1 + 30 * _PRECISION):
            break
    if best is None:
        raise InputError("found no partition that keeps the pins and leaves no part empty")
    imbalance = heaviest / balance.targets.max() - 1 if heaviest else 0.0
    return balance._replace(limits=shares * heaviest, imbalance=imbalance, least=False), best


def fewest(problem: Problem, capacity: float) -> tuple[Balance, Ints]:
    """As few parts as were found to hold the graph, and such a partition."""
    graph, packer, best = problem.graph, _Packer(problem, None), None
    _check_pins(problem, graph.n)
    if graph.vertex_weight[v := int(graph.vertex_weight.argmax())] > capacity:
        weight = f"{graph.vertex_weight[v]:.12g}"
        raise InputError(f"vertex {graph.names[v]} weighs {weight}; raise the capacity to that")
    total, limits = float(graph.vertex_weight.sum()), np.full(graph.n, capacity * (1 + 1e-12))
    least = max(math.ceil(total / capacity - 1e-9), int(problem.low.max()) + 1)
    for key, backward in packer.attempts():
        part = packer.fill(key, backward, limits, every=False)
        if part is None and problem.pinned:
            part = packer.fill(key, backward, limits[:least])
        if part is not None and (best is None or part.max() < best.max()):
            best = part
        if best is not None and best.max() < least:
            break
    if best is None:
        raise InputError("found no partition within the capacity that keeps the pins")
    parts = int(best.max()) + 1
    imbalance = capacity * parts / total - 1 if total else 0.0
    return Balance(np.full(parts, total / parts), np.full(parts, capacity), imbalance), best


def pack(problem: Problem, balance: Balance, order: Ints | None = None) -> Ints | None:
    """A partition within the limits, if one is found."""
    packer = _Packer(problem, order)
    if problem.graph.vertex_weight.max() <= balance.limits.max() * (1 + 1e-9):
        for key, backward in packer.attempts():
            if (part := packer.fill(key, backward, balance.limits * (1 + 1e-10))) is not None:
                return part
    return None


def _fitting(problem: Problem, balance: Balance) -> Ints:
    """A partition within the limits; or an error that says which limits could be met."""
    if (part := pack(problem, balance)) is not None:
        return part
    graph, (possible, part) = problem.graph, lightest(problem, balance)
    if not balance.overload(graph, part):
        return part
    heaviest = int(graph.vertex_weight.argmax())
    raise InputError(
        f"found no partition whose parts weigh at most {balance.limits.max():.12g}; the heaviest "
        f"vertex, {graph.names[heaviest]}, weighs {graph.vertex_weight[heaviest]:.12g}. The least "
        f"imbalance found is {math.ceil(possible.imbalance * 1000 + 1e-6) / 1000:g}: raise the "
        'imbalance to that, ask for fewer parts, or use --imbalance least (imbalance="least")'
    )


def settle(
    problem: Problem, balance: Balance, capacity: float | None
) -> tuple[Balance, Callable[[], Ints]]:
    """The limits that a request comes to, and a call for some partition within them."""
    if capacity is not None:
        balance, part = fewest(problem, capacity)
        return balance, part.copy
    _check_pins(problem, balance.parts)
    if balance.least:
        balance, part = lightest(problem, balance)
        return balance, part.copy
    if problem.pinned or problem.graph.vertex_weight.max() > balance.limits.max():
        return balance, _fitting(problem, balance).copy  # a refusal should come before the search
    return balance, partial(_fitting, problem, balance)
