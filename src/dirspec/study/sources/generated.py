"""A graph from one of our generators."""

from dirspec.datasets.generated import generate
from dirspec.study.sources.entries import Entry, Made, content_checksum


def make(entry: Entry) -> Made:
    graph = generate(entry["generate"], entry["vertices"], entry.get("seed", 1))
    return Made(graph, [content_checksum(graph)])
