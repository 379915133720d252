"""Any acyclic partition within the limits, for vertex weights that defeat recursive bisection.

Whether one exists is as hard as bin packing, so the search is limited and can miss.
"""

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.graph.heap import new_heap, pop, push
from dirspec.partitioning.balance import Balance
from dirspec.support.arrays import Floats, Ints, inverse, wide
from dirspec.support.errors import InputError
from dirspec.support.jit import kernel

_WORK = 20_000_000  # vertices and edges visited before giving up
_ATTEMPTS = 3000


def fits(graph: Graph, part: Ints, balance: Balance) -> bool:
    return not balance.overload(graph, part) and len(np.unique(part)) == balance.parts


def require_room(graph: Graph, balance: Balance) -> None:
    heaviest = int(graph.vertex_weight.argmax())
    if graph.vertex_weight[heaviest] > balance.limits.max() * (1 + 1e-9):
        raise InputError(
            f"vertex {graph.names[heaviest]} weighs {graph.vertex_weight[heaviest]:g}, and no part "
            f"may exceed {balance.limits.max():g}; raise the imbalance or ask for fewer parts"
        )


@kernel
def _fill(adjacency: Adjacency, size: Floats, key: Floats, limits: Floats, part: Ints) -> bool:
    """Fill each part in turn with the ready vertices of least key that fit. Returns success."""
    n = len(size)
    waiting, deferred, heap = np.empty(n, np.int32), np.empty(n, np.int64), new_heap(n)
    held, ready, left = 0, wide(0), n
    for v in range(n):
        waiting[v], deferred[held] = adjacency.in_start[v + 1] - adjacency.in_start[v], v
        held += waiting[v] == 0
    for p in range(len(limits)):
        for v in deferred[:held]:
            ready = push(heap, ready, key[v], v)
        held, room, before = 0, limits[p], left
        while ready > 0 and left >= len(limits) - p:  # each later part needs a vertex
            u = heap.items[0]
            ready = pop(heap, ready)
            if size[u] > room:
                deferred[held] = u
                held += 1
                continue
            part[u], room, left = p, room - size[u], left - 1
            for v in adjacency.children[adjacency.out_start[u] : adjacency.out_start[u + 1]]:
                waiting[v] -= 1
                if waiting[v] == 0:
                    ready = push(heap, ready, key[v], wide(v))
        if left == before:
            return False
    return left == 0


def pack(graph: Graph, balance: Balance, order: Ints, rng: np.random.Generator) -> Ints:
    """Follow `order` at first, then ever more the weights and chance."""
    part, limits = np.empty(graph.n, np.int32), balance.limits * (1 + 1e-10)
    heaviness = graph.vertex_weight / max(graph.vertex_weight.max(), 1e-300)
    attempts = int(np.clip(_WORK // (graph.n + graph.m), 12, _ATTEMPTS))
    for attempt in range(attempts):
        disorder = graph.n * 2.0 ** min(attempt - 8, 2) * (attempt > 0)
        key = inverse(order) + disorder * (rng.random(graph.n) - 3 * rng.random() * heaviness)
        if _fill(graph.adjacency, graph.vertex_weight, key, limits, part):
            return part
    raise InputError(
        f"found no partition whose parts weigh at most {balance.limits.max():g}; "
        "raise the imbalance or ask for fewer parts"
    )
