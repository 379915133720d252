"""Pajek's networks: sections of vertices, arcs, edges, their lists, or a matrix.

NetworkX's reader loses the edges in lists of arcs.
"""

import re

from dirspec.formats.named import NamedGraph
from dirspec.formats.numbers import NUMBER, as_weight, counts, is_count
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph, check_size
from dirspec.support.errors import InputError, at_line

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SECTIONS = "*network", "*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"


class _Reader:
    def __init__(self, request: Request) -> None:
        self.graph = NamedGraph(request)
        self.n = -1
        self.row = 0
        self.first_mode = 0  # in a two-mode network, the vertices that are a matrix's rows

    def vertices(self, words: list[str], line: int) -> list[int]:
        numbers = counts(words, line, "numbers of vertices")
        if not all(1 <= number <= self.n for number in numbers):
            raise at_line(line, f"vertices count from 1 to {self.n}")
        return [number - 1 for number in numbers]

    def begin(self, section: str, words: list[str], line: int) -> None:
        if section not in _SECTIONS or (section == "*vertices" and self.n >= 0):
            raise at_line(line, f"{section[:40]} is no part of one network; save that on its own")
        if section == "*vertices":
            (self.n,) = counts(words[1:2] or [""], line, "the number of vertices")
            check_size(self.n, 0)
            if is_count("".join(words[2:3])):
                self.first_mode = min(int(words[2]), self.n)
        self.row = 0

    def read(self, section: str, words: list[str], line: int) -> None:
        graph = self.graph
        both_ways = section.startswith("*edges")
        if section == "*vertices":
            (v,) = self.vertices(words[:1], line)
            extra = dict(zip(words[5::2], words[6::2], strict=False))  # after x, y and the shape
            graph.attributes[v] = extra | {"label": "".join(words[1:2])}
        elif section == "*matrix":
            if not self.row and len(words) == self.n:
                self.first_mode = 0  # the matrix is written in full
            rows = self.first_mode or self.n
            columns = self.n - self.first_mode
            if len(words) != columns or self.row >= rows:
                raise at_line(line, f"the matrix needs {rows} rows of {columns} numbers")
            for head, word in enumerate(words, self.first_mode):
                if as_weight(word, line):
                    value = {"weight": word} if graph.request.weights else {}
                    graph.edge(self.row, head, graph.weight(value, line))
            self.row += 1
        elif section.endswith("list"):
            tail, *heads = self.vertices(words, line)
            for head in heads:
                graph.edge(tail, head, 1.0, both_ways)
        else:
            tail, head = self.vertices([*words, ""][:2], line)
            rest = ["weight", *words[2:]] if NUMBER.fullmatch("".join(words[2:3])) else words[2:]
            weight = graph.weight(dict(zip(rest[::2], rest[1::2], strict=False)), line)
            graph.edge(tail, head, weight, both_ways)


def read_pajek(text: str, request: Request) -> Graph:
    """Read Pajek's format. The labels are the names, if they tell all vertices apart."""
    reader = _Reader(request)
    section = "*network"
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith("%") or not line.strip():
            continue
        words = [quoted or bare for quoted, bare in _WORD.findall(line)]
        if line.lstrip().startswith("*"):
            section = words[0].lower()
            reader.begin(section, words, number)
        elif section != "*network":  # which a title may stand in
            reader.read(section, words, number)
    graph = reader.graph
    n = reader.n
    if n < 0 or (section == "*matrix" and reader.row < (reader.first_mode or n)):
        raise InputError("*Vertices, or a part of the matrix, is missing; the file is cut short")
    labels = {
        fields["label"]: v for v, fields in sorted(graph.attributes.items()) if fields["label"]
    }
    graph.index = labels if len(labels) == n else {str(v + 1): v for v in range(n)}
    return graph.finish(keep_order=True)
