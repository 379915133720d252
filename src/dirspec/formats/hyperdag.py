"""The HyperDAG format: a line `M N P`, then M hyperedges, N vertices and P pins."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from dirspec.formats.numbers import data_lines, is_count, parse_weight
from dirspec.graph.digraph import Graph, check_size
from dirspec.support.errors import at_line

Lines = Iterator[tuple[int, list[str], int]]


def is_hyperdag(text: str) -> bool:
    """Whether the counts fit, or the file says so: a first line could be a weighted edge."""
    lines = data_lines(text)
    _, sizes, end = next(lines, (0, [], 0))
    if len(sizes) != 3 or not all(map(is_count, sizes)):
        return False
    if re.search(r"^\s*%+\s*(hyperdag|matrixmarket weighted-matrix)", text[:end], re.I | re.M):
        return True
    hyperedges, n, pins = map(int, sizes)
    top = [fields[0] for _, fields, _ in islice(lines, min(hyperedges + n, 100))]
    expected = [*range(min(hyperedges, 100)), *range(min(n, 100))]
    if not top or top != [str(index) for index in expected[: len(top)]] or pins < hyperedges:
        return False
    return len(top) > 10 or len(top) + sum(1 for _ in lines) == hyperedges + n + pins


def _section(lines: Lines, count: int, what: str, *limits: int) -> Iterator[tuple[int, list[str]]]:
    """`count` lines that begin with an index below each of `limits`."""
    found = 0
    for number, fields, _ in islice(lines, count):
        for field, limit in zip([*fields, ""], limits, strict=False):
            if not is_count(field) or int(field) >= limit:
                raise at_line(number, f"{what}: expected an index from 0 to {limit - 1}")
        found += 1
        yield number, fields
    if found < count:
        raise at_line(1, f"{count} {what} announced, {found} found; the file is cut short")


def _weights(lines: Lines, count: int, what: str, wanted: bool) -> list[float]:
    given = {
        int(fields[0]): parse_weight(fields[1], number)
        for number, fields in _section(lines, count, what, count)
        if wanted and len(fields) > 1
    }
    return [given.get(index, 1.0) for index in range(count)]


def read_hyperdag(text: str, weights: bool) -> Graph:
    """A hyperedge's first vertex has an edge, of the hyperedge's weight, to each of its others."""
    lines = data_lines(text)
    number, sizes, _ = next(lines, (1, [], 0))
    if len(sizes) < 3 or not all(map(is_count, sizes[:3])):
        raise at_line(number, "the numbers of hyperedges, vertices and pins expected")
    hyperedges, n, pins = map(int, sizes[:3])
    check_size(n, max(hyperedges, pins))
    cost = _weights(lines, hyperedges, "hyperedges", weights)
    size = _weights(lines, n, "vertices", weights)
    source: dict[int, int] = {}
    edges = []
    for _, fields in _section(lines, pins, "pins", hyperedges, n):
        hyperedge, vertex = int(fields[0]), int(fields[1])
        if hyperedge in source:
            edges.append((source[hyperedge], vertex, hyperedge))
        else:
            source[hyperedge] = vertex
    for number, _, _ in lines:
        raise at_line(number, f"more than the {pins} pins announced; correct the size line")
    tails, heads, owner = np.array(edges, np.int64).reshape(-1, 3).T
    weight = np.array(cost)[owner] if weights else None
    return Graph.from_edges(n, tails, heads, weight, names=list(range(n)), vertex_weights=size)
