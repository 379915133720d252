"""One of the paper's random graphs with a planted partition."""

from dirspec.datasets.planted import planted_graph
from dirspec.study.sources.entries import Entry, Made, content_checksum


def make(entry: Entry) -> Made:
    shape = {"vertices": entry["vertices"], "seed": entry["seed"]}
    graph = planted_graph(entry["planted"], entry["alpha"], **shape)
    return Made(graph, [content_checksum(graph)])
