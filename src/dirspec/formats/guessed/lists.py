"""Adjacency lists, the pairs of `tsort`, lines with arrows, and edges under their counts."""

import re
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from dirspec.formats.dot import read_dot
from dirspec.formats.guessed.cells import Cells, is_comment, split_cells
from dirspec.formats.guessed.headers import known_roles
from dirspec.formats.name_checks import check_names
from dirspec.formats.named import NamedGraph
from dirspec.formats.numbers import NUMBER, counts, data_lines, is_count, parse_weight
from dirspec.formats.refusals import ambiguous
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph, check_size
from dirspec.support.errors import InputError, at_line, warn

Statement = tuple[int, list[str], list[str]]  # a line number, names, and the arrows between them

_NETWORKX = re.compile(r"^# GMT \w{3} \w{3} ", re.MULTILINE)  # what write_adjlist puts at the top
_LISTS = "an adjacency list, with a vertex and its successors on each line"
_ARROW = r"-{1,2}>|=>|→|<-"
_PIECE = re.compile(rf'\s*+(?:({_ARROW})|"([^"]*)"|((?:(?!{_ARROW}).)+))')


def is_networkx_list(text: str) -> bool:
    return bool(_NETWORKX.search(text[:10_000]))


def _filled(cells: Cells) -> list[list[str]]:
    return [[cell for cell in row if cell] for _, row in cells.rows]


def _adjacency(lists: list[list[str]], request: Request, reading: str = _LISTS) -> Graph:
    graph = NamedGraph(request)
    for tail, *heads in lists:
        u = graph.vertex(tail)
        for head in heads:
            graph.edge(u, graph.vertex(head))
    return replace(graph.finish(), reading=reading)


def adjacency_if_so(text: str, cells: Cells, request: Request) -> Graph | None:
    """Read an adjacency list, if each vertex begins one line and no other layout fits."""
    signed = is_networkx_list(text)
    owners = set()
    if signed and ("{" in text or all(row[1:] == ("0",) for _, row in cells.rows)):
        raise InputError("this is NetworkX's multiline adjacency list; use write_adjlist")
    for _, row in cells.rows:
        if row[0] in owners or not row[0]:
            return None
        owners.add(row[0])
    lists = _filled(cells)
    if not signed and any(known_roles(row) and not owners.issuperset(row) for row in lists[:10]):
        return None
    titled = len(lists[0]) == 1 and not any(lists[0][0] in row for row in lists[1:])
    widths = {len(row) for row in lists[titled:]}
    further = {name for row in lists for name in row[2:]}
    closed = all(owners.issuperset(row) for row in lists)
    numbers = all(map(NUMBER.fullmatch, further))
    if closed and (signed or (len(widths) > 1 and 1 in widths) or (further and not numbers)):
        return _adjacency(lists, request)
    if signed:
        raise InputError("a successor has no line of its own; do the names hold spaces?")
    vertices = {name for row in lists for name in row[:2]}
    gaps = len({len(row) for _, row in cells.rows[titled:]}) == 1
    if len(widths) > 1 and not gaps and further and further <= vertices and numbers:
        raise ambiguous(adjlist="an adjacency list", edgelist="edges of which some have a weight")
    return None


def read_adjacency_list(text: str, request: Request) -> Graph:
    return _adjacency(_filled(split_cells(text)), request)


def read_tsort(text: str, request: Request) -> Graph:
    """Read pairs of words, on any lines. A word paired with itself is a vertex on its own."""
    words = text.split()
    if len(words) % 2:
        raise InputError(f"tsort takes pairs of words, but there are {len(words)}")
    pairs = zip(words[::2], words[1::2], strict=True)
    return _adjacency([[u] if u == v else [u, v] for u, v in pairs], request, "pairs of words")


def has_arrows(text: str) -> bool:
    lines = [line for line in text[:100_000].split("\n") if line.strip() and not is_comment(line)]
    bare = [re.sub(r'"[^"]*"', "x", line) for line in lines[:500]]
    arrows = [line for line in bare if re.search(rf"\S\s*(?:{_ARROW})\s*[^\s,;|]", line[:2000])]
    tabular = all(re.search(r"[,\t|]", line) and " -> " not in line for line in bare)
    return 2 * len(arrows) >= len(bare) > 0 and not tabular


def _chain(statement: str, line: int) -> tuple[list[str], list[str]]:
    """The names of a statement, and the arrows between them."""
    pieces = _PIECE.findall(statement.strip())
    if any(bool(arrow) != bool(i % 2) for i, (arrow, _, _) in enumerate(pieces)) or pieces[-1][0]:
        raise at_line(line, f"names with arrows between them expected, found '{statement[:60]}'")
    if any(re.search(r"[,|]|: ", bare) for _, _, bare in pieces):
        raise at_line(
            line, "write one name on each side of an arrow, and quote those with , | or :"
        )
    return [quoted or bare.strip() for _, quoted, bare in pieces[::2]], [p[0] for p in pieces[1::2]]


def _without_last_column(statements: list[Statement]) -> list[Statement]:
    """Drop the column that jdeps aligns after the targets, if there is one."""
    gaps = [re.match(r"\S+\s{2,}|\S+\t", names[-1]) for _, names, arrows in statements if arrows]
    if not any(gap and not NUMBER.fullmatch(gap.string[gap.end() :]) for gap in gaps):
        return statements
    width = min(gap.end() for gap in gaps if gap)

    def target(name: str) -> str:
        first = name.split()[0] if name.strip() else name
        return first if len(first) + 1 >= width else re.split(r"\s{2}|\t", name)[0]

    return [(n, [*names[:-1], target(names[-1])], arrows) for n, names, arrows in statements]


def read_arrows(text: str, request: Request) -> Graph:
    """Read lines `a -> b -> c`, or the inside of DOT. A number after one word is a weight."""
    if re.search(r"\[\s*\w+\s*=|->\s*\{|\}\s*->", text):
        return replace(read_dot(f"digraph {{ {text}\n}}", request), reading="the inside of DOT")
    statements: list[Statement] = []
    for number, line in enumerate(text.split("\n"), 1):
        line = "" if is_comment(line) else re.sub(r"\s(#|%|//)(\s.*|$)", "", line)
        found = re.findall(r'(?:"[^"]*"|[^;])+', line)
        statements += [(number, *_chain(piece, number)) for piece in found if piece.strip()]
    graph = NamedGraph(request)
    spaced = any(" " in name for _, names, arrows in statements for name in names[: len(arrows)])
    kept = statements if spaced else _without_last_column(statements)
    for number, names, arrows in kept:
        last, _, value = names[-1].rpartition(" ")
        weighted = arrows and last and not spaced and NUMBER.fullmatch(value)
        if not arrows and " " in names[0] and not spaced:
            warn(f"line {number}: '{names[0][:60]}' has no arrow, and was skipped as a title")
            continue
        weight = graph.weight({"weight": value} if weighted and request.weights else {}, number)
        vertices = [
            graph.vertex(name) for name in ([*names[:-1], last.strip()] if weighted else names)
        ]
        for (u, v), arrow in zip(pairwise(vertices), arrows, strict=True):
            graph.edge(*((v, u) if arrow == "<-" else (u, v)), weight)
    remark = "; ignored: the column after the targets" if kept != statements else ""
    made = graph.finish()
    check_names(made, named=True, forced=request.forced or '"' in text)
    return replace(made, reading=f"lines with arrows{remark}")


def counted_if_so(text: str, request: Request) -> Graph | None:
    """Read edges under their counts, if the first line fits them and is surely no edge."""
    top = [fields for _, fields, _ in islice(data_lines(text.replace("#", "%", 50)), 2)]
    if len(top) < 2 or not 2 <= len(top[0]) <= 3 or not all(map(is_count, top[0])):
        return None
    n, m = int(top[0][0]), int(top[0][-1])
    if not 0 < m <= text.count("\n") or (len(top[0]) == 3 and top[0][0] != top[0][1]):
        return None
    if text.count("\n") > 2 * m + text.count("%") + text.count("#") + 10:
        return None
    try:
        graph = read_counted(text, request._replace(weights=False))
    except InputError:
        return None
    if len(top[0]) == 2 and len(top[1]) == 2 and n > 1:
        raise ambiguous(
            counted="the numbers of vertices and edges, then the edges", edgelist="only edges"
        )
    return read_counted(text, request) if request.weights else graph


def read_counted(text: str, request: Request) -> Graph:
    """Read a line `N M` or `N N M`, then M edges between vertices that count from 1 or 0."""
    (start, sizes, _), *rows = list(data_lines(text.replace("#", "%"))) or [(1, [""], 0)]
    n, m = counts([sizes[0], sizes[-1]], start, "the numbers of vertices and edges")
    check_size(n, m)
    if len(rows) != m or not 2 <= len(sizes) <= 3:
        raise at_line(start, f"{m} edges announced, {len(rows)} found")
    pairs = [
        counts([*fields, ""][:2], number, "the two ends of an edge") for number, fields, _ in rows
    ]
    ends = np.array(pairs, np.int64).reshape(-1, 2)
    first = int(ends.min(initial=1) > 0)
    if ends.max(initial=0) >= n + first and m:
        raise at_line(start, f"{n} vertices announced, but the edges name more")
    weights = None
    if request.plain_weights(all(len(fields) > 2 for _, fields, _ in rows)):
        weights = [parse_weight(fields[2], number) for number, fields, _ in rows]
    names = [str(v) for v in range(first, n + first)] if n <= 2 * m else range(first, n + first)
    graph = Graph.from_edges(n, ends[:, 0] - first, ends[:, 1] - first, weights, names=names)
    return replace(graph, reading="the numbers of vertices and edges, then an edge on each line")
