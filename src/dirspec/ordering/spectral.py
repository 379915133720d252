"""Algorithm 4: the spectral topological order."""

from typing import NamedTuple

import numpy as np

from dirspec.graph.components import components
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import levels, priority_order
from dirspec.ordering.direction_fix import direction_fix
from dirspec.ordering.parts import Scratch, Span, new_scratch, separate
from dirspec.spectral.form import Part
from dirspec.spectral.priority import swap_if_backward
from dirspec.spectral.solve import ZERO, solve_into, whole
from dirspec.support.arrays import Floats, Ints, Mask, inverse
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.progress import progress
from dirspec.support.threads import interruptibly, work_off

TOLERANCE = 1e-3  # only the signs of x matter, and its mean square is 1
LOPSIDED_SHARE = 1 / 16  # a side below this is rare on meshes, and the rule beside hubs
LOPSIDED_LIMIT = 16  # lopsided splits in a part's ancestry before the safeguard acts
_GRAIN = 8000  # vertices that one call orders without returning for Ctrl-C or another thread


class Settings(NamedTuple):
    gamma: float
    by_vector: bool
    tolerance: float
    lopsided_limit: int
    finest: int = 1  # parts up to this size are left as they are


@helper
def _mark_above(x: Floats, threshold: float, early: Mask) -> int:
    size = 0
    for v in range(len(x)):
        early[v] = x[v] > threshold
        size += early[v]
    return size


@helper
def _mark_upper_half(x: Floats, early: Mask) -> int:
    """Mark the larger half of x, by bisecting on the threshold; ties go by position."""
    low, high = -float(len(x)), float(len(x))
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if _mark_above(x, middle, early) > len(x) // 2 else (low, middle)
    size = _mark_above(x, high, early)
    for v in range(len(x)):
        if size < len(x) // 2 and not early[v] and x[v] > low:
            early[v] = True
            size += 1
    return size


@helper
def _choose_sides(span: Span, settings: Settings, scratch: Scratch) -> tuple[int, int]:
    """Mark S = {x > 0}. Returns its size, and the count of lopsided splits with this one."""
    k = span.stop - span.start
    early = scratch.early
    x = scratch.x[:k]
    size = _mark_above(x, ZERO, early)
    if span.lopsided < 0 and swap_if_backward(early, x, scratch.d):
        size = k - size
    lopsided = max(span.lopsided, 0)
    if min(size, k - size) >= LOPSIDED_SHARE * k:
        return size, lopsided
    if lopsided >= settings.lopsided_limit or size == 0 or size == k:
        return _mark_upper_half(x, early), lopsided
    return size, lopsided + 1


@helper
def _split(
    parts: Part, order: Ints, span: Span, settings: Settings, scratch: Scratch
) -> tuple[Span, Span]:
    """The body of Algorithm 4's loop: replace a part L by S ≺ T."""
    start, stop, e0, e1, _ = span
    before = parts.before[start:stop]
    after = parts.after[start:stop]
    vertex = order[start:stop]
    part = Part(parts.tail[e0:e1], parts.head[e0:e1], parts.weight[e0:e1], before, after)
    x = scratch.x[: stop - start]
    d = scratch.d[: stop - start]

    solve_into(part, settings.gamma, settings.tolerance, x, d, scratch.dense)
    size, lopsided = _choose_sides(span, settings, scratch)
    direction_fix(part, vertex, size, settings.by_vector, scratch)
    in_s, in_t = separate(part, vertex, scratch)

    first = Span(start, start + size, e0, e0 + in_s, lopsided)
    return first, Span(start + size, stop, e0 + in_s, e0 + in_s + in_t, lopsided)


@helper
def _interchangeable(parts: Part, span: Span) -> bool:
    """Whether every order of the part is as good as any other: one vertex, or a star's leaves."""
    if span.edge_stop > span.edge_start:
        return False
    for v in range(span.start + 1, span.stop):
        if parts.before[v] != parts.before[v - 1] or parts.after[v] != parts.after[v - 1]:
            return False
    return True


@helper
def _work_off(
    parts: Part, order: Ints, spans: Ints, count: int, settings: Settings, scratch: Scratch
) -> int:
    """Split the `count` parts on the stack `spans`, and their sides, until a large one is split.

    Returns how many are left. The smaller side goes on top, so the stack grows by at most log₂ n.
    """
    while count > 0:
        count -= 1
        top = spans[count]
        span = Span(top[0], top[1], top[2], top[3], top[4])
        if span.stop - span.start <= settings.finest or _interchangeable(parts, span):
            continue
        first, second = _split(parts, order, span, settings, scratch)
        larger = first.stop - first.start > second.stop - second.start
        for i in range(5):
            spans[count, i] = first[i] if larger else second[i]
            spans[count + 1, i] = second[i] if larger else first[i]
        count += 2
        if span.stop - span.start > _GRAIN:
            break
    return count


@kernel
def _order_parts(
    parts: Part, order: Ints, spans: Ints, count: int, settings: Settings, scratch: Scratch
) -> int:
    return _work_off(parts, order, spans, count, settings, scratch)


def _lay_out(graph: Graph) -> tuple[Part, Ints, list[Ints]]:
    """Make each component a part. Returns all parts, their vertices, and batches of spans."""
    order, start = components(graph)
    degree = np.diff(graph.adjacency.out_start)[order]
    first_edge = np.append(0, np.cumsum(degree))
    edges = np.repeat(graph.adjacency.out_start[order] - first_edge[:-1], degree)
    edges += np.arange(graph.m)
    local = (np.arange(graph.n) - np.repeat(start[:-1], np.diff(start))).astype(np.int32)
    parts = whole(graph)
    tail = np.repeat(local, degree)
    head = local[inverse(order)][graph.head[edges]]
    parts = parts._replace(tail=tail, head=head, weight=parts.weight[edges])
    edge_start = first_edge[start]
    roots = np.full(len(start) - 1, -1)
    spans = np.column_stack([start[:-1], start[1:], edge_start[:-1], edge_start[1:], roots])
    new_batch = np.diff(start[:-1] // _GRAIN).astype(bool) | (np.diff(start)[1:] > _GRAIN)
    return parts, order, np.split(spans, np.flatnonzero(new_batch) + 1)


def _work(spans: Ints) -> float:
    sizes = spans[:, 1] - spans[:, 0]
    return float((sizes * np.log2(sizes)).sum())


def order_recursively(graph: Graph, settings: Settings, threads: int) -> Ints:
    """Split parts until all are single vertices, independent ones on separate threads."""
    parts, order, batches = _lay_out(graph)

    def run(batch: Ints) -> tuple[list[Ints], float]:
        k = (batch[:, 1] - batch[:, 0]).max()
        m = (batch[:, 3] - batch[:, 2]).max()
        stack = np.concatenate([batch, np.empty((64, 5), np.int64)])
        arguments = parts, order, stack, len(batch), settings, new_scratch(k, m)
        count = interruptibly(_order_parts, *arguments) if k > _GRAIN else _order_parts(*arguments)
        left = stack[:count]
        return [span[np.newaxis] for span in left], _work(batch) - _work(left)

    with progress("spectral order", sum(map(_work, batches))) as advance:
        for done in work_off(run, batches, threads if graph.n > _GRAIN else 1):
            advance(done)
    return order


def spectral_order(
    graph: Graph, *, gamma: float = 0.5, spectral_priority: bool = False, threads: int = 1
) -> Ints:
    """Order a DAG by recursive spectral bisection, each part pulled by its neighbours."""
    settings = Settings(float(gamma), bool(spectral_priority), TOLERANCE, LOPSIDED_LIMIT)
    return order_recursively(graph, settings, threads)


def rough_order(
    graph: Graph, gamma: float, threads: int, finest: int, by_vector: bool = False
) -> Ints:
    """Make a quick start for a search: Algorithm 4 solved loosely, down to the `finest` parts."""
    level = levels(graph.adjacency)
    if level.max(initial=0) == graph.n - 1:  # a path through all vertices leaves only one order
        return inverse(level)
    settings = Settings(float(gamma), by_vector, 10 * TOLERANCE, LOPSIDED_LIMIT, finest)
    return priority_order(graph.adjacency, inverse(order_recursively(graph, settings, threads)))
