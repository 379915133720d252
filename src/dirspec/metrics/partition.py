"""The partition metrics of sections 2 and 3."""

from fractions import Fraction
from typing import NamedTuple

from dirspec.graph.digraph import Graph
from dirspec.graph.timing import earliest_starts
from dirspec.graph.toposort import is_acyclic
from dirspec.graph.values import NO_VALUES
from dirspec.support.arrays import Floats, Ints, distinct, exactly, sums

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
    """Convert to a Python number. A whole one becomes an int, so that counts print as counts."""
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


class Loads(NamedTuple):
    """For each part: its work, the size of its parameters, and the size of what it sends."""

    work: Floats
    parameters: Floats
    sent: Floats


def part_loads(graph: Graph, part: Ints) -> Loads:
    count = int(part.max()) + 1
    sizes, senders = transfers(graph, part)
    parameters = (graph.values or NO_VALUES).parameters.held_by_each(part, count)
    return Loads(sums(part, graph.vertex_weight, count), parameters, sums(senders, sizes, count))


def part_times(graph: Graph, part: Ints, transfer_cost: float) -> Floats:
    """The time of each part: its work, plus the cost of each value that it receives or sends."""
    results = graph.results
    count = int(part.max(initial=0)) + 1
    home = part[results.producer]
    cost = results.size * transfer_cost
    value, receiver = results.with_reads(home[results.value] != part[results.reader]).read_in(part)
    sent = distinct(value)
    moving = sums(receiver, cost[value], count) + sums(home[sent], cost[sent], count)
    return sums(part, graph.vertex_weight, count) + moving


def part_starts(graph: Graph, part: Ints, times: Floats) -> Floats | None:
    """When each part starts, as a job that waits for all that it needs; None for a cycle."""
    crossing = part[graph.tail] != part[graph.head]
    jobs = Graph.from_edges(len(times), part[graph.tail[crossing]], part[graph.head[crossing]])
    return earliest_starts(jobs.adjacency, times) if is_acyclic(jobs) else None


def time_metrics(graph: Graph, part: Ints, transfer_cost: float) -> dict[str, float]:
    """Compute the time of the slowest part, and the span of the parts if they are acyclic."""
    times = part_times(graph, part, transfer_cost)
    starts = part_starts(graph, part, times)
    span = {} if starts is None else {"span": plain((starts + times).max())}
    return {"bottleneck": plain(times.max()), **span}


def score_partition(graph: Graph, part: Ints) -> dict[str, float]:
    """Compute all metrics of a partition.

    With more than two parts, `con` and `wi` are those of the worst part.

    An undirected edge counts once, and never runs backward.
    """
    count = max(2, int(part.max(initial=0)) + 1)
    source, target = part[graph.tail], part[graph.head]
    forward, backward = graph.weight[source < target].sum(), graph.weight[source > target].sum()
    total = graph.weight.sum()
    if graph.undirected:  # the graph holds each edge in both directions
        forward = (forward + backward) / 2
        backward = 0
        total /= 2
    crossing = graph.weight * (source != target)
    boundary = sums(source, crossing, count) + sums(target, crossing, count)
    inside = sums(source, graph.weight - crossing, count)
    size = sums(part, graph.vertex_weight, count)
    return {
        "cut": plain(forward + backward),
        "backward": plain(backward),
        **({} if graph.doubts.no_sizes else {"volume": volume(graph, part)}),
        "con": max(map(_ratio, boundary, boundary + inside)),
        "rce": _ratio(forward + backward, total),
        "wi": _ratio(count * size.max() - size.sum(), size.sum()),
        "rmce": _ratio(min(forward, backward), forward + backward),
    }


def preserved_labels(before: Ints, after: Ints) -> float:
    """NPL: the share of vertices that keep their part."""
    return _ratio(int((before == after).sum()), len(before))
