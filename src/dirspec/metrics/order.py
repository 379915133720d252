"""The order metrics of section 4, and the distributions behind them."""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.metrics.partition import plain
from dirspec.metrics.reuse import reuse_distances
from dirspec.support.arrays import Floats, Ints, exactly, inverse, sums

PAPER_ORDER_METRICS = {
    "bandwidth": "Bandwidth",
    "mla": "Linear arrangement (MLA)",
    "median_edge_length": "Median edge length",
    "max_reuse": "Maximum reuse distance",
    "total_reuse": "Total reuse distance",
    "median_reuse": "Median reuse distance",
    "cut_width": "Cut width",
    "median_edge_cut": "Median edge cut",
}
ORDER_METRICS = {
    **PAPER_ORDER_METRICS,
    "peak_live": "Peak live values",
    "peak_memory": "Peak memory",
}


class Distributions(NamedTuple):
    edge_length: Ints
    reuse_distance: Ints
    edge_cut: Floats


def edge_lengths(graph: Graph, order: Ints) -> Ints:
    position = inverse(order)
    return position[graph.head] - position[graph.tail]


def edge_cuts(graph: Graph, order: Ints) -> Floats:
    """The weight of the edges over each of the n − 1 gaps."""
    return np.cumsum(graph.surplus[order])[:-1]


def _last_readers(graph: Graph, order: Ints) -> Ints:
    """The position of each vertex's last reader, or its own."""
    position = inverse(order)
    last_reader = position.copy()
    np.maximum.at(last_reader, graph.tail, position[graph.head])
    return last_reader


def live_values(graph: Graph, order: Ints) -> Floats:
    """The size of the vertices before each gap that have a reader after it."""
    freed = sums(_last_readers(graph, order), graph.size, graph.n)
    return np.cumsum(graph.size[order] - freed)[:-1]


def memory(graph: Graph, order: Ints) -> Floats:
    """The size of the results held in each step: from their own to that of their last reader."""
    return np.append(0, live_values(graph, order))[: graph.n] + graph.size[order]


def peak_memory(graph: Graph, order: Ints) -> float:
    """Without rounding on the way, however far apart the sizes are."""
    if graph.size.sum() < 2**53 and not (graph.size % 1).any():
        return int(memory(graph, order).max(initial=0))
    (sizes, unit), change = exactly(graph.size), [0] * (graph.n + 1)
    for size, made, last in zip(sizes, inverse(order), _last_readers(graph, order), strict=True):
        change[made] += size
        change[last + 1] -= size
    return plain(max(accumulate(change)) * unit)


def distributions(graph: Graph, order: Ints) -> Distributions:
    reuse = reuse_distances(graph, order)
    return Distributions(edge_lengths(graph, order), reuse, edge_cuts(graph, order))


def _median(values: np.ndarray) -> float:
    return float(np.median(values)) if len(values) else 0.0


def score_order(graph: Graph, order: Ints) -> dict[str, float]:
    """All metrics. Edge weights count in `mla` and the cuts, sizes in the two peaks."""
    length, reuse, cut = distributions(graph, order)
    scores = {
        "bandwidth": length.max(initial=0),
        "mla": (length * graph.weight).sum(),
        "median_edge_length": _median(length),
        "max_reuse": reuse.max(initial=0),
        "total_reuse": reuse.sum(dtype=np.int64),
        "median_reuse": _median(reuse),
        "cut_width": cut.max(initial=0),
        "median_edge_cut": _median(cut),
        "peak_live": live_values(graph, order).max(initial=0),
        "peak_memory": peak_memory(graph, order),
    }
    return {name: plain(value) for name, value in scores.items()}
