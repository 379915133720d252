"""The order metrics of section 4, and the distributions behind them."""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.metrics.memory import live_values, peak_memory
from dirspec.metrics.memory import memory as memory
from dirspec.metrics.partition import plain
from dirspec.metrics.reuse import reuse_distances
from dirspec.support.arrays import Floats, Ints, inverse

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


def distributions(graph: Graph, order: Ints) -> Distributions:
    reuse = reuse_distances(graph, order)
    return Distributions(edge_lengths(graph, order), reuse, edge_cuts(graph, order))


def _median(values: np.ndarray) -> float:
    return float(np.median(values)) if len(values) else 0.0


def score_order(graph: Graph, order: Ints) -> dict[str, float]:
    """Compute all metrics of an order.

    Edge weights count in `mla` and in the cuts. Sizes count in the two peaks, if they are known.
    """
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
    }
    if not graph.doubts.no_sizes:
        scores["peak_live"] = live_values(graph, order).max(initial=0)
        scores["peak_memory"] = peak_memory(graph, order)
    return {name: plain(value) for name, value in scores.items()}
