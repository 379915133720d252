"""METIS and KaHIP: a line `N M [FORMAT]`, then a line of neighbours for each vertex."""

from dataclasses import replace

import numpy as np

from dirspec.formats.numbers import counts, data_lines, is_count, parse_weight
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph, check_size
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError, at_line, warn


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


class SlipError(InputError):
    """A file that is surely meant as a METIS graph, but for one usual slip."""


def _check_edges(tails: Ints, heads: Ints, n: int, m: int, line: int) -> None:
    """Refuse lists of neighbours that do not fit the header, and name the slip if it is usual."""

    def mutual(heads: Ints) -> bool:
        inside = ((heads >= 0) & (heads < n)).all()
        return bool(
            inside and np.array_equal(np.sort(tails * n + heads), np.sort(heads * n + tails))
        )

    from_0 = len(heads) > 0 and heads.min() == -1
    if not mutual(heads + from_0):
        if ((heads < 0) | (heads >= n)).any():
            raise InputError(
                f"METIS counts the vertices from 1 to {n}, and a neighbour is outside that"
            )
        raise InputError(
            "some edges are listed at one end only, and METIS lists each at both. For a directed "
            "graph, write one edge on each line"
        )
    if from_0:
        slip = "the neighbours count from 0, and METIS counts from 1; add 1 to each"
    elif len(heads) == m > 0:
        slip = f"the header counts each edge at both of its ends; write {m // 2} for {m}"
    elif len(heads) != 2 * m:
        raise at_line(line, f"{m} edges announced, but {len(heads) // 2} found")
    else:
        return
    error = (
        SlipError if len(heads) in (m, 2 * m) and (tails != heads + from_0).all() else InputError
    )
    raise error(
        f"this looks like a METIS graph, but {slip}. For a list of edges, use --format edgelist"
    )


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
    leads = []
    degrees = []
    entries = []
    weights = []
    for number, fields in lines[:n]:
        if len(fields) < lead or (len(fields) - lead) % (1 + valued):
            raise at_line(number, "a weight is missing")
        leads.append([parse_weight(field, number) for field in fields[:lead]])
        degrees.append((len(fields) - lead) // (1 + valued))
        entries += counts(fields[lead :: 1 + valued], number, "whole numbers")
        weights += [parse_weight(field, number) for field in fields[lead + 1 :: 2] if valued]
    tails = np.repeat(np.arange(n), degrees)
    heads = np.array(entries, np.int64) - 1
    _check_edges(tails, heads, n, m, start)
    wanted = request.format_weights(sized or weighted or valued)
    if wanted and weighted and constraints > 1:
        warn(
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
    return replace(graph, undirected=m > 0, incidental_sizes=True)
