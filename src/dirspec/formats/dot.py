"""Graphviz DOT, by the grammar at https://graphviz.org/doc/info/lang.html."""

import re
from collections.abc import Iterator
from itertools import pairwise

from dirspec.formats.named import MAX_NESTING, NamedGraph
from dirspec.formats.numbers import parse_weight
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, at_line

_SKIP = r"(?:\s+|//[^\n]*|\#[^\n]*|/\*.*?\*/)*+"
OPENING = re.compile(
    rf'{_SKIP}(strict\s+)?(di)?graph\b{_SKIP}("(?:[^"\\]|\\.)*+"|[^\s{{]+)?{_SKIP}\{{',
    re.IGNORECASE | re.DOTALL,
)
_TOKEN = re.compile(
    _SKIP
    + r"""(?: (?P<mark>->|--|[{}\[\];,=:+])
            | (?P<word>-?(?:[\w.]|[^\x00-\x7f\s])+)
            | "(?P<string>(?:[^"\\]|\\.)*+)"
            | (?P<other>.|$) )""",
    re.VERBOSE | re.DOTALL,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_NAME, _END = "a name", "the end of the file"

Token = tuple[str, str, int]  # kind, text, line
Members = dict[int, None]  # a set that keeps its order
Weights = dict[str, float]  # the defaults for "node" and "edge"


def _html_end(text: str, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if depth == 0:
            return angle.end()
    raise at_line(text.count("\n", 0, start) + 1, "'<' is never closed")


def _tokens(text: str) -> Iterator[Token]:
    position, line = 0, 1
    while (match := _TOKEN.match(text, position)) and (kind := match.lastgroup):
        line += text.count("\n", position, match.end())
        value, position = match[kind], match.end()
        if kind == "mark":
            yield value, value, line
        elif kind == "word":
            yield value.lower() if value.lower() in _KEYWORDS else _NAME, value, line
        elif kind == "string":
            yield _NAME, value.replace("\\\n", "").replace('\\"', '"'), line
        elif value == "<":
            start, position = position, _html_end(text, position - 1)
            line += text.count("\n", start, position)
            yield _NAME, text[start : position - 1], line
        elif value:
            raise at_line(line, f"unexpected {value!r}; close every quote, and quote odd names")
        else:
            yield _END, "", line


class _Parser:
    """Recursive descent, one method for each rule of the grammar."""

    def __init__(self, text: str, weights: bool) -> None:
        self.tokens, self.weights = _tokens(text), weights
        self.kind, self.text, self.line = next(self.tokens)
        self.graph = NamedGraph()
        self.subgraphs: dict[str, Members] = {}
        self.arrow = "->"

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.kind, self.text, self.line = next(self.tokens)
        return True

    def expect(self, kind: str) -> str:
        text = self.text
        if not self.accept(kind):
            raise self.error(f"expected {kind}")
        return text

    def error(self, problem: str) -> InputError:
        return at_line(self.line, f"{problem}, found {repr(self.text[:40]) if self.text else _END}")

    def name(self) -> str:
        pieces = [self.expect(_NAME)]
        while self.accept("+"):
            pieces.append(self.expect(_NAME))
        return "".join(pieces)

    def file(self) -> Graph:
        self.accept("strict")
        if self.accept("graph"):
            self.arrow = "--"
        else:
            self.expect("digraph")
        if self.kind == _NAME:
            self.name()
        self.block({"node": 1.0, "edge": 1.0}, 0)
        self.accept(";")
        if self.kind != _END:
            raise self.error("expected one graph in the file and nothing after it")
        return self.graph.finish(self.weights)

    def block(self, defaults: Weights, depth: int) -> Members:
        if depth > MAX_NESTING:
            raise at_line(self.line, f"subgraphs nest deeper than the limit of {MAX_NESTING}")
        members: Members = {}
        self.expect("{")
        while not self.accept("}"):
            if not self.accept(";"):
                self.statement(members, defaults, depth)
        return members

    def statement(self, members: Members, defaults: Weights, depth: int) -> None:
        if (kind := self.kind) in ("graph", "node", "edge"):
            self.accept(kind)
            if (weight := self.attributes()) is not None:
                defaults[kind] = weight
            return
        groups = [self.endpoint(defaults, depth)]
        while self.accept(self.arrow):
            groups.append(self.endpoint(defaults, depth))
        if self.kind in ("->", "--"):
            raise self.error(f"this kind of graph joins its vertices by {self.arrow}")
        for group in groups:
            members.update(group)
        weight = self.attributes()
        if weight is None:
            weight = defaults["edge"]
        elif len(groups) == 1:
            self.graph.sizes.update(dict.fromkeys(groups[0], weight))
        for tails, heads in pairwise(groups):
            self.graph.join(tails, heads, weight, self.arrow == "--")

    def endpoint(self, defaults: Weights, depth: int) -> Members:
        """A subgraph or a list of vertices; no vertex if it turns out to be `name = value`."""
        members: Members = {}
        if self.accept("subgraph") or self.kind == "{":
            if self.kind == _NAME:
                members = self.subgraphs.setdefault(self.name(), {})
            if self.kind == "{":
                members.update(self.block(dict(defaults), depth + 1))
            return members
        while True:
            name = self.name()
            if self.accept("="):
                self.name()
                return members
            vertex = self.graph.vertex(name)
            members[vertex] = None
            self.graph.sizes.setdefault(vertex, defaults["node"])
            while self.accept(":"):  # a port
                self.name()
            if not self.accept(","):
                return members

    def attributes(self) -> float | None:
        """Skip any attribute lists, and return the weight that they set."""
        weight = None
        while self.accept("["):
            while not self.accept("]"):
                key, line = self.name(), self.line
                value = self.name() if self.accept("=") else ""
                if self.weights and key.lower() == "weight" and value:
                    weight = parse_weight(value, line)
                _ = self.accept(",") or self.accept(";")
        return weight


def read_dot(text: str, weights: bool) -> Graph:
    return _Parser(text, weights).file()
