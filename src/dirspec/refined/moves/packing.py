"""Any partition within the limits. That is as hard as bin packing, so the search can miss."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from dirspec.graph.heap import new_heap, pop, push
from dirspec.graph.toposort import priority_order
from dirspec.partitioning.balance import Balance, tolerance
from dirspec.refined.moves.beam import Effort, Line, beam_search
from dirspec.refined.moves.stretches import best_stretches
from dirspec.refined.problems.parameters import parameters_read
from dirspec.refined.problems.problem import ANY_PART, Problem
from dirspec.support.arrays import Floats, Ints, inverse
from dirspec.support.compile.jit import kernel
from dirspec.support.compile.loops import fill, wide

_STEPS = 10_000_000  # of greedy attempts, before giving up
_ATTEMPTS = 12, 2000  # the least and the most
_MISFITS = 1000  # vertices that are skipped before a part is closed, which keeps the time linear
_LOADS, _LOAD_STEPS = 16, 10_000  # for each closed set of a narrow beam; see `Effort`
_BONUSES = 0.05, 0.01, 0.3  # for placing heavy vertices early, which leaves light ones to fill gaps
_WIDENING = 4  # from one pair of beam searches to the next
_MOST_CELLS = 20_000_000  # of a beam's closed sets, each of which has one for every vertex


@kernel
def _fill(line: Line, key: Floats, part: Ints) -> int:
    """Fill each part in turn with the ready vertices of least key that fit.

    Returns how many parts it took; 0 on failure.
    """
    (out_start, children, in_start, _), work, low, high, reads, limits, room, reserve = line
    holder = np.empty(len(reads.size), np.int32)  # the last part to hold each parameter
    fill(holder, wide(-1))
    n = len(work)
    k = len(limits)
    waiting = np.empty(n, np.int32)
    deferred = np.empty(n, np.int64)
    heap = new_heap(n)
    held = 0
    ready = wide(0)
    left = n
    for v in range(n):
        waiting[v] = in_start[v + 1] - in_start[v]
        deferred[held] = v
        held += waiting[v] == 0
    for p in range(k):
        for v in deferred[:held]:
            ready = push(heap, ready, key[v], v)
        held = 0
        load = 0.0
        stored = 0.0
        before = left
        while ready > 0 and left > reserve[p] and (held < _MISFITS or left == before):
            u = heap.items[0]
            ready = pop(heap, ready)
            if p > high[u]:
                return 0
            parameters = reads.parameter[reads.start[u] : reads.start[u + 1]]
            more = 0.0
            for parameter in parameters:
                more += reads.size[parameter] * (holder[parameter] != p)
            if load + work[u] > limits[p] or stored + more > room[p] or p < low[u]:
                deferred[held] = u
                held += 1
                continue
            part[u] = p
            load += work[u]
            stored += more
            left -= 1
            for parameter in parameters:
                holder[parameter] = p
            for v in children[out_start[u] : out_start[u + 1]]:
                waiting[v] -= 1
                if waiting[v] == 0:
                    ready = push(heap, ready, key[v], wide(v))
        if left == 0 or left == before:
            return (p + 1) * (left < before)
    return 0


class Packer:
    """Fills the parts one by one, like bins.

    It tries `order` first, and then ever more the weights and chance, from both ends by turns.
    """

    def __init__(self, problem: Problem, order: Ints | None) -> None:
        self.problem = problem
        self.graph = problem.precedence
        self.given = priority_order(self.graph.adjacency, np.zeros(self.graph.n))
        self.order = self.given if order is None else order
        self.reads = parameters_read(problem.parameters, self.graph.n)

    def attempts(self) -> Iterator[tuple[Floats, bool]]:
        """Yield the vertices' keys for each greedy attempt, and whether it fills backwards."""
        graph = self.graph
        rng = np.random.default_rng(1)
        heaviness = graph.vertex_weight / max(graph.vertex_weight.max(), 1e-300)
        yield inverse(self.given).astype(np.float64), False
        for turn in range(int(np.clip(_STEPS // (graph.n + graph.m), *_ATTEMPTS))):
            backward = turn % 2 == 1
            place = inverse(self.order)
            disorder = graph.n * 4.0 ** (turn // 2 % 6 - 4) * (turn > 1)
            chance = rng.random(graph.n) * rng.random() ** 3 - 3 * rng.random() * heaviness
            yield (graph.n - place if backward else place) + disorder * chance, backward

    def _line(self, backward: bool, limits: Floats, room: Floats | None, every: bool) -> Line:
        graph = self.graph
        low = self.problem.low
        high = self.problem.high
        last = len(limits) - 1
        if backward:
            low, high = np.maximum(last - high, 0), np.where(low > 0, last - low, ANY_PART)
        # Each later part needs a vertex, and one that is pinned to a still later part cannot serve.
        parts = np.arange(last + 1)
        late = np.cumsum(np.bincount(low, minlength=last + 1)[::-1])[::-1]
        needed = np.maximum.accumulate(np.append(late + parts, last + 1)[::-1])[::-1]
        fixed = np.maximum(np.bincount(low[low == high], minlength=last + 1), 1)
        reserve = np.maximum(needed[1:] - parts - 1, fixed.sum() - np.cumsum(fixed)) * every
        room = np.full(last + 1, np.inf) if room is None else room
        if backward:
            limits = limits[::-1].copy()
            room = room[::-1].copy()
        adjacency = graph.adjacency.reversed() if backward else graph.adjacency
        return Line(adjacency, graph.vertex_weight, low, high, self.reads, limits, room, reserve)

    def _urgent_first(self, line: Line, key: Floats) -> Floats:
        return key + 20.0 * self.graph.n * np.minimum(line.high, len(line.limits) - 1)

    def fill(
        self,
        key: Floats,
        backward: bool,
        limits: Floats,
        parameter_limits: Floats | None,
        every: bool = True,
    ) -> Ints | None:
        """Try once to fill the parts greedily, in the order of a key.

        Unless `every` part must be used, the last ones may stay empty.
        """
        if backward and not every and self.problem.pinned:
            return None  # pins count from the first part
        line = self._line(backward, limits, parameter_limits, every)
        part = np.empty_like(self.given)
        used = _fill(line, self._urgent_first(line, key), part)
        return None if not used else used - 1 - part if backward else part

    def search(self, limits: Floats, parameter_limits: Floats | None, steps: float) -> Ints | None:
        """Ever wider beam searches, from both ends by turns, for about so many steps."""
        graph = self.graph
        work = self.graph.vertex_weight
        rng = np.random.default_rng(1)
        heaviness = work / max(limits.max(), 1e-300)
        width = 1.0
        cost = len(limits) * (3.0 * (graph.n + graph.m) + _LOAD_STEPS)  # of a beam of width 1
        rank = graph.n * work / max(work.max(), 1e-300)
        for turn in count():
            backward = turn % 2 == 1
            width = min(width, steps / cost / (1 if backward else 2), _MOST_CELLS / graph.n)
            if width < 1:
                break
            line = self._line(backward, limits, parameter_limits, every=True)
            key = self._urgent_first(line, -rank * (1 + rng.random(graph.n) / 2))
            worth = heaviness * (1 + _BONUSES[turn // 2 % len(_BONUSES)] * heaviness)
            effort = Effort(int(width), _LOADS, _LOAD_STEPS * int(width**0.25))
            part, taken, complete = beam_search(line, key, worth, effort)
            if part is not None:
                return len(limits) - 1 - part if backward else part
            if complete:
                break
            steps = steps - taken
            width = width * (_WIDENING if backward else 1)
        return None


def pack(problem: Problem, balance: Balance, order: Ints | None = None) -> Ints | None:
    """A partition within the limits, if one is found."""
    packer = Packer(problem, order)
    limits = balance.limits * (1 + tolerance(problem.graph))
    held = balance.parameter_limits
    if problem.graph.vertex_weight.max() > limits.max():
        return None
    for key, backward in packer.attempts():
        part = packer.fill(key, backward, limits, held)
        if part is not None:
            return part
    if np.ptp(limits) or (held is not None and np.ptp(held)):
        # A roomy part can take the only vertices that fit a narrow one. Stretches never do.
        return best_stretches(problem, packer.given, balance.limits, np.zeros(0, int), held)
    return None
