"""Recursive bisection, for partitions and for orders."""

from collections.abc import Callable
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Balance, Bounds
from dirspec.support.arrays import Ints, Mask

Bisector = Callable[[Graph, Bounds], Mask]


class Divisible(Protocol):
    """What can be split recursively: a graph, or a problem on one."""

    def subgraph(self, vertices: Ints, /) -> Self: ...


Content = TypeVar("Content", bound=Divisible)


class Piece(NamedTuple, Generic[Content]):
    """Some vertices, what they induce, and the consecutive parts that they fill."""

    members: Ints
    content: Content
    parts: slice


def split_recursively(
    whole: Piece[Content],
    bisect: Callable[[list[Piece[Content]]], list[Mask | None]],
    *,
    by_level: bool = False,
    part_per_vertex: bool = False,
) -> Ints:
    """Bisect, then split the first side among the lower parts and the second among the higher.

    `bisect` gives the first side of each piece, or none to leave it whole. It gets one piece at a
    time, depth first; or `by_level` all of a level, to treat side by side. Each side fills half of
    the parts, or with `part_per_vertex` as many as it has vertices.
    """
    part = np.zeros(len(whole.members), np.int32)
    pending = [whole]
    while pending:
        batch, pending = (pending, []) if by_level else (pending[:1], pending[1:])
        halves = []
        for (members, content, parts), first in zip(batch, bisect(batch), strict=True):
            if first is None:
                continue
            lower = int(first.sum()) if part_per_vertex else (parts.stop - parts.start) // 2
            part[members[~first]] = middle = parts.start + lower
            for side, start, stop in (first, parts.start, middle), (~first, middle, parts.stop):
                if min(stop - start, side.sum()) > 1:
                    inner = content.subgraph(np.flatnonzero(side))
                    halves.append(Piece(members[side], inner, slice(start, stop)))
        pending = halves + pending
    return part


def bisect_recursively(graph: Graph, balance: Balance, bisect: Bisector) -> Ints:
    """A partition for `balance`, from a function that bisects within bounds."""

    def within_bounds(pieces: list[Piece[Graph]]) -> list[Mask | None]:
        return [bisect(piece, balance.select(parts).bounds(piece)) for _, piece, parts in pieces]

    if balance.parts == 1 or graph.n < 2:
        return np.zeros(graph.n, np.int32)
    whole = Piece(np.arange(graph.n), graph, slice(0, balance.parts))
    return split_recursively(whole, within_bounds)
