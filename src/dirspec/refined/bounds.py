"""What no topological order can get below."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from dirspec.graph.components import component_labels, distances, split_components
from dirspec.graph.digraph import Graph
from dirspec.graph.series import in_series
from dirspec.metrics.order import edge_cuts, edge_lengths
from dirspec.metrics.partition import plain
from dirspec.refined import tuning
from dirspec.refined.branching.profile import CutProfile
from dirspec.refined.budget import budget_for
from dirspec.refined.memory.flows import Flows
from dirspec.refined.memory.search import Model, PeakSearch
from dirspec.refined.memory.tasks import cut_tasks, memory_tasks
from dirspec.refined.tuning import PROOF
from dirspec.support.arrays import Ints, common_unit, starts, sums

_STATES = 60_000  # steps of an exact search in Python: a tenth of a second
_BETWEEN_UP_TO = 12_000  # vertices; the sets of ancestors and descendants take n² bits
_CUTS_UP_TO = 20_000  # vertices; in a larger graph, flows would reach too few of them to matter
_FLOWING = 60_000_000  # visits to vertices and edges: a few tenths of a second


def _parents(graph: Graph) -> list[int]:
    masks = [0] * graph.n
    for u, v in zip(graph.tail.tolist(), graph.head.tolist(), strict=True):
        masks[v] |= 1 << u
    return masks


def _shortest_lengths(graph: Graph) -> Ints:
    """The least length of each edge, which spans all vertices on paths between its ends."""
    if graph.n > _BETWEEN_UP_TO:
        return np.ones(graph.m, np.int64)
    edges = list(zip(graph.tail.tolist(), graph.head.tolist(), strict=True))
    above, below = [0] * graph.n, [0] * graph.n
    for u, v in edges:
        above[v] |= above[u] | 1 << u
    for u, v in reversed(edges):
        below[u] |= below[v] | 1 << v
    return np.array([1 + (below[u] & above[v]).bit_count() for u, v in edges], np.int64)


def _ranks(owner: Ints, key: np.ndarray, n: int) -> Ints:
    """Rank the edges of each vertex by falling key. `owner` says whose each edge is."""
    by_key = np.lexsort((-key, owner))
    rank = np.empty(len(owner), np.int64)
    rank[by_key] = np.arange(len(owner)) - starts(owner, n)[owner[by_key]]
    return rank


def quick_bound(graph: Graph, objective: str, block: Ints) -> float:
    """A lower bound that takes the time of a sort. The graph is numbered as `in_series` does."""
    if objective == "bandwidth":
        return float(max(np.bincount(ends).max() for ends in (graph.tail, graph.head)))
    if objective not in ("mla", "cut_width"):
        return 0.0
    cuts = np.cumsum(graph.surplus[np.lexsort((graph.surplus, block))])[:-1]  # edges aside
    least = (
        (cuts.sum(), graph.weight.sum()) if objective == "mla" else (cuts.max(), graph.weight.max())
    )
    return float(max(least))


def _least_sum(graph: Graph, rise: list[int]) -> int | None:
    """The least sum of the cuts over all orders, if the graph is narrow enough to try them."""
    if graph.n > _BETWEEN_UP_TO:
        return None
    parents = _parents(graph)
    start, children, _, _ = graph.adjacency
    left = _STATES
    layer = {
        0: (0, 0, [v for v in range(graph.n) if not parents[v]])
    }  # the sum, the cut, the ready
    for _ in range(graph.n):
        before = layer
        layer = {}
        for done, (total, cut, ready) in before.items():
            for v in ready:
                after = done | 1 << v
                new = cut + rise[v]
                if after not in layer or total + new < layer[after][0]:
                    freed = [
                        w
                        for w in children[start[v] : start[v + 1]].tolist()
                        if not parents[w] & ~after
                    ]
                    layer[after] = total + new, new, [w for w in ready if w != v] + freed
                left -= 1 + len(ready) // 20
                if left < 0:
                    return None
    return next(iter(layer.values()))[0]


def _mla(graph: Graph) -> Fraction | float:
    shortest = _shortest_lengths(graph)
    vertices = np.arange(graph.n)
    bound: Fraction | float = 0.0
    for owner in graph.tail, graph.head:  # the children of a vertex, like its parents, stand apart
        lengths = shortest, 1 + _ranks(owner, graph.weight, graph.n)
        least = np.maximum(*(sums(owner, graph.weight * length, graph.n) for length in lengths))
        bound = max(
            bound, math.fsum(least) * (1 - 1e-13 * bool((least % 1).any() or least.sum() > 2**52))
        )
    if graph.n > _CUTS_UP_TO or bound >= edge_cuts(graph, vertices).sum():
        return bound
    tasks, unit = cut_tasks(graph)
    exact = _least_sum(graph, tasks.rise)
    if exact is not None:
        return exact * unit
    flows = Flows(tasks, _FLOWING)
    cuts = 0  # the sum is that of the cuts before each vertex
    for v in range(graph.n):
        cuts += max(flows.start(v) or 0, 0) if flows.left > 0 else 0
    return max(bound, cuts * unit)


def _fits(graph: Graph, width: int) -> bool:
    """Whether an order of this bandwidth may exist: false only after a finished search."""
    parents = _parents(graph)
    start, children, _, _ = graph.adjacency
    left = _STATES
    needs = [
        sum(1 << w for w in children[start[v] : start[v + 1]].tolist()) for v in range(graph.n)
    ]
    pending = [(0, tuple[int, ...]())]  # the placed vertices, and the last `width` of them
    seen = set()
    while pending and left > graph.n:
        left -= graph.n
        done, recent = pending.pop()
        if done.bit_count() == graph.n:
            return True
        for v in (v for v in range(graph.n) if not (done >> v & 1 or parents[v] & ~done)):
            after = done | 1 << v
            last = (*recent, v)
            if len(last) <= width or not needs[last[0]] & ~after:
                state = after, last[len(last) > width :]
                pending += [] if state in seen else [state]
                seen.add(state)
    return bool(pending)


def _bandwidth(graph: Graph) -> int:
    shortest = _shortest_lengths(graph)
    reached = edge_lengths(graph, np.arange(graph.n)).max()
    bound = max(
        int((shortest + _ranks(ends, shortest, graph.n)).max()) for ends in (graph.tail, graph.head)
    )
    label = component_labels(graph)
    degree = np.bincount(np.append(graph.tail, graph.head))
    for centre in degree.argmax(), graph.n // 2:  # t steps reach at most t widths to each side
        near = np.bincount(distances(graph, np.array([centre]))[label == label[centre]])
        bound = max(
            bound, int((-(-np.cumsum(near[1:]) // (2 * np.arange(1, len(near))))).max(initial=0))
        )
    while bound < reached and graph.n**2 < _STATES and not _fits(graph, bound):
        bound += 1
    return bound


def _peak(model: Model) -> Callable[[Graph], Fraction]:
    def bound(graph: Graph) -> Fraction:
        search = PeakSearch(model, 1, 1)
        search.run(graph, np.arange(graph.n, dtype=np.int32), PROOF)
        return search.bound

    return bound


BOUNDS: dict[str, Callable[[Graph], Fraction | float]] = {
    "mla": _mla,
    "bandwidth": _bandwidth,
    "cut_width": _peak(cut_tasks),
    "peak_memory": _peak(memory_tasks),
}


def _by_branching(graph: Graph, objective: str, effort: float) -> float:
    """Bound each component by its `CutProfile`, with steps in proportion to its size."""
    found = []
    steps = tuning.profile_steps(effort)
    with budget_for(graph, steps, f"bounding {objective}") as whole:
        for _, piece in split_components(graph):
            budget = whole.separate(steps * tuning.extent(piece) / tuning.extent(graph), piece)
            if piece.m < 2 or budget.sweeps < tuning.PROFILE_FROM:
                found.append(
                    math.fsum(piece.weight) if objective == "mla" else piece.weight.max(initial=0)
                )
            elif objective == "mla":
                profile = CutProfile(piece)
                profile.raise_sum(budget)
                found.append(profile.total())
            else:
                profile = CutProfile(piece)
                profile.raise_peak(budget)
                found.append(profile.peak())
    exact = bool(common_unit(np.array(found)) and common_unit(graph.weight))
    return float(math.fsum(found) if objective == "mla" else max(found)) * (
        1 if exact else 1 - 1e-15
    )


def bound_on(graph: Graph, objective: str, order: Ints, effort: float = 0) -> float:
    """A lower bound on an objective. Any topological `order` will do, and a good one saves time.

    With an `effort` above 0, `mla` and `cut_width` are also bounded by branch and bound.
    """
    if objective == "peak_memory":
        graph.doubts.require_sizes()
        return plain(BOUNDS[objective](graph.subgraph(order)))
    if graph.m == 0:
        return 0
    _, local, block = in_series(graph.without_values(), order)
    exact = not (graph.weight % 1).any() and graph.weight.sum() * graph.n < 2**53
    bound = max(BOUNDS[objective](local), quick_bound(local, objective, block) * exact)
    if effort and objective in ("mla", "cut_width"):
        cuts = edge_cuts(local, np.arange(local.n))
        if bound < (cuts.sum() if objective == "mla" else cuts.max()):
            bound = max(bound, _by_branching(local, objective, effort))
    return plain(bound)
