"""The partition metrics of sections 2 and 3."""

from fractions import Fraction

from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Floats, Ints, exactly, sums

PARTITION_METRICS = {
    "cut": "Cut edges",
    "backward": "Backward cut edges",
    "volume": "Communication volume",
    "con": "Conductance (CON)",
    "rce": "Ratio of cut edges (RCE)",
    "wi": "Weight imbalance (WI)",
    "rmce": "Ratio of misaligned cut edges (RMCE)",
}


def plain(value: float | Fraction) -> float:
    """A Python number, whole where it can be, so that counts print as counts."""
    return int(value) if value % 1 == 0 else float(value)


def _ratio(part: float, whole: float) -> float:
    return float(part / whole) if whole else 0.0


def transfers(graph: Graph, part: Ints) -> tuple[Floats, Ints]:
    """For each time that a value goes to another part, its size and the part that sends it."""
    results = graph.results
    home = part[results.producer]
    value, _ = results.with_reads(home[results.value] != part[results.reader]).read_in(part)
    return results.size[value], home[value]


def volume(graph: Graph, part: Ints) -> float:
    """Each value's size, times the number of other parts that read it."""
    sizes, unit = exactly(transfers(graph, part)[0])
    return plain(sum(sizes) * unit)


def score_partition(graph: Graph, part: Ints) -> dict[str, float]:
    """All metrics. With more than two parts, `con` and `wi` are those of the worst part."""
    count = max(2, int(part.max(initial=0)) + 1)
    source, target = part[graph.tail], part[graph.head]
    forward, backward = graph.weight[source < target].sum(), graph.weight[source > target].sum()
    crossing = graph.weight * (source != target)
    boundary = sums(source, crossing, count) + sums(target, crossing, count)
    inside = sums(source, graph.weight - crossing, count)
    size = sums(part, graph.vertex_weight, count)
    return {
        "cut": plain(forward + backward),
        "backward": plain(backward),
        **({} if graph.doubts.no_sizes else {"volume": volume(graph, part)}),
        "con": max(map(_ratio, boundary, boundary + inside)),
        "rce": _ratio(forward + backward, graph.weight.sum()),
        "wi": _ratio(count * size.max() - size.sum(), size.sum()),
        "rmce": _ratio(min(forward, backward), forward + backward),
    }


def preserved_labels(before: Ints, after: Ints) -> float:
    """NPL: the share of vertices that keep their part."""
    return _ratio(int((before == after).sum()), len(before))
