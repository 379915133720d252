"""METIS and KaHIP: a line `N M [FORMAT]`, then a line of neighbours for each vertex."""

from dataclasses import replace

import numpy as np

from dirspec.formats.numbers import counts, data_lines, is_count, parse_weight
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph, check_size
from dirspec.support.errors import InputError, at_line, note


def may_be_metis(text: str) -> bool:
    """Whether the first line announces about as many lines as there are."""
    _, sizes, _ = next(data_lines(text), (0, [], 0))
    if (
        not 2 <= len(sizes) <= 4
        or not all(map(is_count, sizes))
        or set("".join(sizes[2:3])) - {*"01"}
    ):
        return False
    filled = text.rstrip().count("\n") - text.count("%") - text.count("\n\n")
    return filled <= int(sizes[0]) <= text.count("\n") + 1


def read_metis(text: str, request: Request) -> Graph:
    start, sizes, end = next(data_lines(text), (1, [], 0))
    n, m, code, constraints = counts(
        [*sizes, *["", "", "0", "1"][len(sizes) :]][:4], start, "N and M"
    )
    check_size(n, 2 * m)
    sized, weighted, valued = (digit == "1" for digit in f"{code:03}"[-3:])
    numbered = enumerate(text[end:].split("\n"), start + 1)
    lines = [
        (number, line.split()) for number, line in numbered if not line.lstrip().startswith("%")
    ]
    if len(lines) < n or any(fields for _, fields in lines[n:]):
        raise at_line(start, f"{n} vertices announced, each of which needs one line")
    lead = sized + weighted * max(constraints, 1)
    leads, degrees, entries, weights = [], [], [], []
    for number, fields in lines[:n]:
        if len(fields) < lead or (len(fields) - lead) % (1 + valued):
            raise at_line(number, "a weight is missing")
        leads.append([parse_weight(field, number) for field in fields[:lead]])
        degrees.append((len(fields) - lead) // (1 + valued))
        entries += counts(fields[lead :: 1 + valued], number, "whole numbers")
        weights += [parse_weight(field, number) for field in fields[lead + 1 :: 2] if valued]
    if sum(degrees) != 2 * m:
        raise at_line(start, f"{m} edges announced, but {sum(degrees)} ends of edges found")
    tails, heads = np.repeat(np.arange(n), degrees), np.array(entries, np.int64) - 1
    if (
        not np.array_equal(np.sort(tails * n + heads), np.sort(heads * n + tails))
        or heads.max(initial=-1) >= n
    ):
        raise InputError("METIS lists each edge at both of its ends, which count from 1")
    wanted = request.format_weights(sized or weighted or valued)
    if wanted and weighted and constraints > 1:
        note(
            f"each vertex has {constraints} weights; the first is its work, and the rest go unused"
        )
    graph = Graph.from_edges(
        n,
        tails,
        heads,
        weights if wanted and valued else None,
        names=range(1, n + 1),
        vertex_weights=[amounts[sized] for amounts in leads] if wanted and weighted else None,
        vertex_sizes=[amounts[0] for amounts in leads] if wanted and sized else None,
    )
    return replace(graph, undirected=m > 0, drawn_sizes=True)
