"""The formats of HyperDAG_DB.

A HyperDAG is a line `M N P`, then M hyperedges, N vertices and P pins. A plain DAG is a line `N E`,
then N lines of work, N lines of communication weight, and E edges.
"""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from dirspec.formats.numbers import data_lines, is_count, parse_weight
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph, check_size
from dirspec.support.errors import at_line

Lines = Iterator[tuple[int, list[str], int]]


def _section(lines: Lines, count: int, what: str, *limits: int) -> Iterator[tuple[int, list[str]]]:
    """Read `count` lines, each of which begins with an index below each of `limits`."""
    found = 0
    for number, fields, _ in islice(lines, count):
        for field, limit in zip([*fields, ""], limits, strict=False):
            if not is_count(field) or int(field) >= limit:
                raise at_line(number, f"{what}: expected an index from 0 to {limit - 1}")
        found += 1
        yield number, fields
    if found < count:
        raise at_line(1, f"{count} {what} announced, {found} found; the file is cut short")


def _weights(lines: Lines, count: int, what: str, wanted: bool) -> list[float] | None:
    given = {
        int(fields[0]): parse_weight(fields[1], number)
        for number, fields in _section(lines, count, what, count)
        if wanted and len(fields) > 1
    }
    return [given.get(index, 1.0) for index in range(count)] if given else None


def _read_plain_dag(lines: Lines, n: int, m: int, wanted: bool) -> Graph:
    """Read HyperDAG_DB's plain form, where an edge has the communication weight of its tail."""
    check_size(n, m)
    rows = _section(lines, 2 * n, "weights")
    work, sent = np.reshape([parse_weight(fields[-1], number) for number, fields in rows], (2, n))
    pairs = [fields[:2] for _, fields in _section(lines, m, "edges", n, n)]
    tails, heads = np.array(pairs, np.int64).reshape(-1, 2).T
    if further := next(lines, None):
        raise at_line(further[0], f"more than the {m} edges announced; correct the size line")
    weights = {"weights": sent[tails], "vertex_weights": work} if wanted else {}
    return Graph.from_edges(n, tails, heads, names=list(range(n)), **weights)


def read_hyperdag(text: str, request: Request) -> Graph:
    """Read a file of HyperDAG_DB.

    A hyperedge's first vertex has an edge, of the hyperedge's weight, to each of its others.
    """
    lines = data_lines(text)
    number, sizes, end = next(lines, (1, [], 0))
    weights = request.format_weights(True)
    if len(sizes) == 2 and all(map(is_count, sizes)):
        return _read_plain_dag(lines, int(sizes[0]), int(sizes[1]), weights)
    if len(sizes) < 3 or not all(map(is_count, sizes[:3])):
        raise at_line(number, "the numbers of hyperedges, vertices and pins expected")
    hyperedges, n, pins = map(int, sizes[:3])
    check_size(n, max(hyperedges, pins))
    cost = _weights(lines, hyperedges, "hyperedges", weights)
    typed = re.search(r"vertex types? |ALP/GraphBLAS", text[:end])  # then a type follows the index
    size = _weights(lines, n, "vertices", weights and not typed)
    request.plain_weights(bool(cost or size))
    source: dict[int, int] = {}
    edges = []
    for _, fields in _section(lines, pins, "pins", hyperedges, n):
        hyperedge = int(fields[0])
        vertex = int(fields[1])
        if hyperedge in source:
            edges.append((source[hyperedge], vertex, hyperedge))
        else:
            source[hyperedge] = vertex
    if further := next(lines, None):
        raise at_line(further[0], f"more than the {pins} pins announced; correct the size line")
    tails, heads, owner = np.array(edges, np.int64).reshape(-1, 3).T
    weight = np.array(cost)[owner] if cost else None
    return Graph.from_edges(n, tails, heads, weight, names=list(range(n)), vertex_weights=size)
