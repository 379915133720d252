"""Graphviz DOT, by the grammar at https://graphviz.org/doc/info/lang.html.

NetworkX's reader through pydot loses the edges within subgraphs, and PyGraphviz needs Graphviz.
"""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise, product

import numpy as np

from dirspec.formats.dot_tokens import END, NAME, tokens
from dirspec.formats.name_checks import check_names
from dirspec.formats.named import MAX_NESTING, NamedGraph, group_error
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, at_line, warn

Members = dict[int, None]  # a set that keeps its order
Settings = dict[str, str]
_CMAKE_LEGEND = re.compile(r"legendNode\d+")
# CMake's file for one target has no legend, but repeats each link in a comment.
_CMAKE_LINK = re.compile(r'^    "node\d+" -> "node\d+" (\[ style = \w+ \])? // \S+ -> \S', re.M)
_BAZEL_TARGETS = re.compile(r"(@[\w.~+@-]*)?//[^\\]*\\n(@|//|\.\.\.)")


@dataclass
class _Scope:
    """A graph or subgraph, which can be opened again within its parent."""

    members: Members = field(default_factory=dict)
    subgraphs: dict[str, "_Scope"] = field(default_factory=dict)
    stated: dict[str, Settings] = field(
        default_factory=lambda: {"node": {}, "edge": {}, "graph": {}}
    )
    defaults: dict[str, Settings] = field(default_factory=dict)  # the parent's, and then its own


class _Parser:
    """Recursive descent, one method for each rule of the grammar."""

    def __init__(self, text: str, request: Request) -> None:
        self.tokens = tokens(text)
        self.graph = NamedGraph(request)
        self.kind, self.text, self.line = next(self.tokens)
        self.arrow = "->"
        self.strict = False
        self.drawn_back = False
        self.known: dict[tuple[int, int, str], range] = {}  # edges that a later statement can name
        self.clipped: list[str] = []  # the clusters at which edges are drawn to end
        self.clusters: dict[str, _Scope] = {}
        self.invisible: list[tuple[int, int]] = []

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
        return at_line(self.line, f"{problem}, found {repr(self.text[:40]) if self.text else END}")

    def name(self) -> str:
        pieces = [self.expect(NAME)]
        while self.accept("+"):
            pieces.append(self.expect(NAME))
        return "".join(pieces) if len(pieces) > 1 else pieces[0]

    def file(self) -> tuple[Graph, bool]:
        self.strict = self.accept("strict")
        if self.accept("graph"):
            self.arrow = "--"
        else:
            self.expect("digraph")
        if self.kind == NAME:
            self.name()
        root = _Scope()
        self.block(root, root.stated, 0)
        self.accept(";")
        if self.kind != END:
            raise self.error("expected one graph in the file and nothing after it")
        self.graph.groups.update(name for name, inner in self.clusters.items() if inner.members)
        for name in self.clipped:
            if len(self.clusters.get(name, _Scope()).members) > 1:
                raise group_error(name)
        if self.drawn_back:
            warn("edges with dir=back are read as written, not as drawn; --reverse turns all edges")
        for name, v in self.graph.index.items():
            label = self.graph.attributes.get(v, {}).get("label", "")
            if "\\N" in label:
                self.graph.attributes[v]["label"] = label.replace("\\N", name)
        return self.without_legend(root)

    def without_legend(self, root: _Scope) -> tuple[Graph, bool]:
        """Finish the graph without CMake's legend, and say whether it had one.

        Warn of invisible edges and merged targets.
        """
        names = list(self.graph.index)
        graph = self.graph.finish()
        members = root.subgraphs.get("clusterLegend", _Scope()).members
        legend = {names[v] for v in members if _CMAKE_LEGEND.fullmatch(names[v])}
        if hidden := [(names[u], names[v]) for u, v in self.invisible if names[u] not in legend]:
            warn("invisible edges, such as {} -> {}, were read as edges".format(*hidden[0]))
        if merged := [name for name in names if _BAZEL_TARGETS.match(name)]:
            warn(
                f"'{merged[0][:60]}' is one vertex, in which Bazel has merged several targets; "
                "query with --nograph:factored"
            )
        if legend:
            graph = graph.select(np.flatnonzero([name not in legend for name in graph.names]))
        return graph, bool(legend)

    def block(self, scope: _Scope, inherited: dict[str, Settings], depth: int) -> None:
        if depth > MAX_NESTING:
            raise at_line(self.line, f"subgraphs nest deeper than the limit of {MAX_NESTING}")
        scope.defaults = {
            kind: inherited[kind] | settings for kind, settings in scope.stated.items()
        }
        self.expect("{")
        while not self.accept("}"):
            if not self.accept(";"):
                self.statement(scope, depth)

    def statement(self, scope: _Scope, depth: int) -> None:
        kind = self.kind
        if kind in ("graph", "node", "edge"):
            self.accept(kind)
            scope.stated[kind] |= self.attributes()
            scope.defaults[kind] |= scope.stated[kind]
            return
        groups = [self.endpoint(scope, depth)]
        while self.accept(self.arrow):
            groups.append(self.endpoint(scope, depth))
        if self.kind in ("->", "--"):
            raise self.error(f"this kind of graph joins its vertices by {self.arrow}")
        for group in groups:
            scope.members.update(group)
        line = self.line
        given = self.attributes()
        for v in groups[0] if len(groups) == 1 and given else ():
            self.graph.attributes.setdefault(v, {}).update(given)
        for tails, heads in pairwise(groups):
            self.graph.make_room(len(tails), len(heads))
            for tail, head in product(tails, heads):
                self.edge(tail, head, scope.defaults["edge"], given, line)

    def edge(self, tail: int, head: int, defaults: Settings, given: Settings, line: int) -> None:
        """Add the edge of a statement.

        In a strict graph, or with a key, a repeated edge only sets attributes of the first.
        """
        graph = self.graph
        settings = defaults | given
        both_ways = self.arrow == "--" or settings.get("dir") == "both"
        self.clipped += filter(None, map(settings.get, ("ltail", "lhead")))
        self.drawn_back |= settings.get("dir") == "back"
        if "invis" in settings.get("style", ""):
            self.invisible.append((tail, head))
        ends = (head, tail) if both_ways and head < tail else (tail, head)
        identity = (*ends, "" if self.strict else given.get("key", ""))
        first = len(graph.tails)
        if identity not in self.known:
            graph.edge(tail, head, graph.weight(settings, line), both_ways)
            if self.strict or "key" in given:
                self.known[identity] = range(first, len(graph.tails))
        elif graph.request.weight_name.lower() in map(str.lower, given):
            for e in self.known[identity]:
                graph.weights[e] = graph.weight(given, line)

    def endpoint(self, scope: _Scope, depth: int) -> Members:
        """Parse one end of an edge: a subgraph or a list of vertices. `name = value` gives none."""
        if self.accept("subgraph") or self.kind == "{":
            named = self.kind == NAME
            name = self.name() if named else ""
            inner = scope.subgraphs.setdefault(name, _Scope()) if named else _Scope()
            if name.startswith("cluster"):
                self.clusters[name] = inner
            if self.kind == "{":
                self.block(inner, scope.defaults, depth + 1)
            return inner.members
        members: Members = {}
        while True:
            name = str(self.name())
            if self.accept("="):
                self.name()
                return members
            defaults = None if name in self.graph.index else scope.defaults["node"]
            members[self.graph.vertex(name, defaults)] = None
            while self.accept(":"):  # a port
                self.name()
            if not self.accept(","):
                return members

    def attributes(self) -> Settings:
        settings = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name()
                settings[key] = self.name() if self.accept("=") else ""
                _ = self.accept(",") or self.accept(";")
        return settings


def read_dot(text: str, request: Request) -> Graph:
    graph, has_legend = _Parser(text, request).file()
    check_names(graph, named=True)
    if not (has_legend or _CMAKE_LINK.search(text)):
        return replace(graph, reading="DOT")
    # With `reverse`, the caller turns the edges, and twice would undo it.
    if not request.reverse:
        graph = graph.reversed()
    return replace(graph, reading='CMake\'s DOT, in which an arrow means "links to"')
