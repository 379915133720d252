"""The DIMACS challenges' graphs: a line `p KIND N M`, then arcs `a U V W` or edges `e U V`."""

from dataclasses import replace

import numpy as np

from dirspec.formats.numbers import counts, data_lines, parse_weight
from dirspec.formats.openings import DIMACS
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph, check_size
from dirspec.support.errors import InputError, at_line

_VALUES = {"max": ["capacity"], "min": ["low", "capacity", "cost"]}  # what follows an arc's ends


def _weight_column(kind: str, request: Request) -> int:
    names = _VALUES.get(kind, ["weight"])
    if request.weight_name in names:
        return 2 + names.index(request.weight_name)
    if request.weights and (len(names) > 1 or request.weights is not True):
        raise request.no_weights(names)
    return 2


def read_dimacs(text: str, request: Request) -> Graph:
    problem = DIMACS.match(text + "\n")
    if not problem:
        raise InputError("a line such as 'p sp VERTICES ARCS' must follow the comments")
    kind = problem[1]
    n = int(problem[2])
    m = int(problem[3])
    if kind in ("cnf", "wcnf", "sat"):
        raise InputError("this is a DIMACS formula and no graph; write the graph as an edge list")
    check_size(n, m)
    column = _weight_column(kind, request)
    first = text.count("\n", 0, problem.end())
    wanted = bool(request.weights) or (request.own_weights and kind != "min")  # which has three
    edges = []
    weights = []
    both_ways = []
    weighted = False
    for number, fields, _ in data_lines(text[problem.end() :]):
        if fields[0] in ("c", "n"):  # a comment, or the role of a vertex in a flow
            continue
        both_ways.append(fields[0] != "a")
        fields = fields[fields[0] in ("a", "e") :]
        line = first + number
        edges.append(counts([*fields, "", ""][:2], line, "the two ends of an edge"))
        if not 1 <= min(edges[-1]) <= max(edges[-1]) <= n:
            raise at_line(line, f"vertices count from 1 to {n}")
        if request.weights and len(fields) <= column:
            raise at_line(line, str(request.no_weights()))
        has_weight = wanted and len(fields) > column
        weights.append(parse_weight(fields[column], line) if has_weight else 1.0)
        weighted |= has_weight
    if len(edges) != m:
        raise at_line(first, f"{m} edges announced, {len(edges)} found; is the file cut short?")
    ends = np.array(edges, np.int64).reshape(-1, 2) - 1
    turn = np.array(both_ways, bool)
    turn &= ~np.isin(
        ends[:, 1] * n + ends[:, 0], (ends[:, 0] * n + ends[:, 1])[turn]
    )  # listed twice
    ends = np.concatenate([ends, ends[turn, ::-1]])
    weight = np.append(weights, np.array(weights)[turn])
    graph = Graph.from_edges(
        n, ends[:, 0], ends[:, 1], weight if weighted else None, names=range(1, n + 1)
    )
    return replace(graph, undirected=m > 0 and all(both_ways))
