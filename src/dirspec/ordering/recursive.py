"""Orders by recursive acyclic bisection: the paper's dagP-rec, and our stand-in for it."""

from dataclasses import replace
from functools import partial

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.partitioning.balance import make_balance
from dirspec.partitioning.dagp import dagp_bisect, find_executable
from dirspec.partitioning.multilevel.bisection import multilevel_bisect
from dirspec.partitioning.recursion import Bisector, Piece, split_recursively
from dirspec.support.arrays import Ints, Mask
from dirspec.support.progress import progress

IMBALANCE = 0.3  # the paper's, for dagP-rec


def order_by_bisection(graph: Graph, bisect: Bisector) -> Ints:
    """Order a DAG by bisecting it recursively.

    Parts with under three vertices, or with no edge, need no partitioner.
    """

    def first_sides(pieces: list[Piece[Graph]]) -> list[Mask | None]:
        ((_, part, _),) = pieces
        if part.n < 3 or part.m == 0:
            advance(part.n)
            return [None]
        first = bisect(part, make_balance(part, imbalance=IMBALANCE).bounds(part))
        advance(int(first.sum() in (1, part.n - 1)))
        return [first]

    unweighted = replace(graph, vertex_weight=np.ones(graph.n))
    whole = Piece(np.arange(graph.n), unweighted, slice(0, graph.n))
    with progress("recursive bisection", graph.n) as advance:
        part = split_recursively(whole, first_sides, part_per_vertex=True)
    return priority_order(graph.adjacency, part)


def multilevel_order(graph: Graph, *, seed: int = 1) -> Ints:
    """Recursive bisection by our implementation of dagP's method."""
    return order_by_bisection(graph, partial(multilevel_bisect, seed=seed))


def dagp_order(
    graph: Graph, *, seed: int = 1, executable: str | None = None, timeout: float = 3600
) -> Ints:
    """Recursive bisection by the user's dagP."""
    run = partial(dagp_bisect, seed=seed, executable=find_executable(executable), timeout=timeout)
    return order_by_bisection(
        graph, lambda part, bounds: run(part, bounds._replace(high=(1 + IMBALANCE) * part.n / 2))
    )
