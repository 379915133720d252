"""Mermaid flowcharts, as Snakemake and Nextflow print them: https://mermaid.js.org/syntax/flowchart.html."""

import re
from dataclasses import replace
from itertools import product

from dirspec.formats.named import NamedGraph
from dirspec.formats.openings import MERMAID, MERMAID_COMMENT
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, at_line, warn

_BETWEEN = re.compile(rf"(?:[\s;]|{MERMAID_COMMENT})*+")
_LOOKS = re.compile(
    r"(?:style|classDef|class|linkStyle|click|direction)[ \t]+(?=[\w\"])(?:\"[^\"]*+\"|[^\n;])*+"
    r"|acc(?:Title|Descr)[ \t]*(?::[^\n]*+|\{[^}]*+\})|end[ \t]*(?=[;\n])"
)
_SUBGRAPH = re.compile(r'subgraph\b[ \t]*+((?:"[^"]*+"|[^\n;\[])*+)(?:"[^"]*+"|[^\n;])*+')
_ID = re.compile(r"[ \t]*+((?:[\w/#$?!+*']|&(?=\w)|\.(?!\.*-)|-(?![-.>])|:(?!::))++)")
_CLASS = re.compile(r":::[\w]++(?:-\w++)*+")
_AND = re.compile(r"[ \t]*+&")
_SHAPE = re.compile(r"[ \t]*+(?=[\[({])|(?=>)|@(?=\{)")
_IN_SHAPE = re.compile(r'"[^"]*+"|[\[({]|[\])}]')
_TIP = r"(?:>|[ox](?=[\s\w|]))"
_LINK = re.compile(
    rf"""(?:\s*+(?=[-=~<])|[ \t]*+)(?:(?P<id>\w++)@)?(?P<back>[<ox])?
    (?: (?P<hidden>~{{3,}}+)
      | (?:-{{2,}}+|={{2,}}+|-?\.++-)(?P<tip>{_TIP}) | -{{3,}}+ | ={{3,}}+ | -?\.++-
      | (?:--|==|-\.)(?:"[^"]*+"|[^"]){{1,500}}?
        (?:(?:-{{2,}}+|={{2,}}+|\.++-)(?P<late>{_TIP})|---+|===+|\.-) )
    (?:[ \t]*+\|(?:"[^"]*+"|[^|])*+\|)?\s*+""",
    re.VERBOSE,
)
_END = re.compile(r"[ \t]*+(?:[;\n]|%%)")


def _label(shape: str) -> str:
    """The text within a node's brackets."""
    if quoted := re.search(r'label:\s*"([^"]*)"' if "@" in shape[:1] else '"`?([^"]*?)`?"', shape):
        return quoted[1].replace("#quot;", '"')
    opening = len(re.findall(r"^(?:\(\(\(|\(\(|\(\[|\[[\[(/\\]|\{\{|.)", shape)[0])
    return "" if shape.startswith("@") else shape[opening:-opening].strip()


class _Parser:
    """Reads a flowchart statement by statement.

    A statement is a chain of links between groups of nodes, or says how something looks.
    """

    def __init__(self, text: str, start: int, request: Request) -> None:
        self.text = text
        self.at = start
        self.graph = NamedGraph(request)
        self.link_ids: set[str] = set()
        self.hidden = 0

    def accept(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.at):
            self.at = found.end()
        return found

    def error(self, problem: str) -> InputError:
        rest = self.text[self.at : self.at + 40].partition("\n")[0].strip()
        return at_line(self.text.count("\n", 0, self.at) + 1, f"{problem}, found '{rest}'")

    def shape(self) -> str:
        """Read a node's brackets, with the text within.

        Labels hold brackets of their own where Snakemake's wildcards do, so count them.
        """
        start = self.at - (self.text[self.at - 1] == "@")
        depth = int(self.text[self.at] == ">")
        for mark in _IN_SHAPE.finditer(self.text, self.at):
            depth += (mark[0] in "[({") - (mark[0] in "])}")
            if depth == 0:
                self.at = mark.end()
                return self.text[start : self.at]
        raise self.error("a node's brackets are never closed")

    def nodes(self) -> list[int]:
        found = []
        while True:
            name = self.accept(_ID)
            if not name:
                raise self.error("expected a node")
            label = _label(self.shape()) if self.accept(_SHAPE) else ""
            self.accept(_CLASS)
            if name[1] not in self.link_ids:
                found.append(self.graph.vertex(name[1], {"label": label} if label else None))
            if not self.accept(_AND):
                return found

    def chain(self) -> None:
        tails = self.nodes()
        while link := self.accept(_LINK):
            heads = self.nodes()
            tip = link["tip"] or link["late"]
            one_way = tip and tip != (link["back"] or "").replace("<", ">")
            self.link_ids |= {link["id"]}
            self.hidden += bool(link["hidden"])
            self.graph.make_room(len(tails), len(heads))
            for tail, head in () if link["hidden"] else product(tails, heads):
                self.graph.edge(tail, head, both_ways=not one_way)
            tails = heads
        if not _END.match(self.text, self.at):
            raise self.error("expected a link such as --> or the end of the line")

    def chart(self) -> Graph:
        while self.accept(_BETWEEN) and self.at < len(self.text):
            if subgraph := self.accept(_SUBGRAPH):
                self.graph.groups.add(subgraph[1].strip())
            elif not self.accept(_LOOKS):
                self.chain()
        if self.hidden:
            warn("invisible links, ~~~, only shape the drawing, and were ignored")
        return replace(self.graph.finish(), reading="a Mermaid flowchart")


def read_mermaid(text: str, request: Request) -> Graph:
    head = MERMAID.match(text + "\n")
    if not head:
        raise InputError("a Mermaid flowchart begins with a line such as 'flowchart TB'")
    return _Parser(text + "\n", head.end(), request).chart()
