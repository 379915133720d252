"""The words of Graphviz DOT, by https://graphviz.org/doc/info/lang.html."""

import re
from collections.abc import Iterator

from dirspec.formats.named import Markup
from dirspec.formats.openings import DOT_BLANK
from dirspec.support.errors import at_line

_TOKEN = re.compile(
    DOT_BLANK
    + r"""(?: (?P<mark>->|--|[{}\[\];,=:+])
            | (?P<word>-?(?:[\w.]|[^\x00-\x7f])+)
            | "(?P<string>(?:[^"\\]|\\.)*+)"
            | (?P<other>.|$) )""",
    re.VERBOSE | re.DOTALL | re.ASCII,  # all beyond ASCII are letters, spaces too
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
NAME = "a name"
END = "the end of the file"

Token = tuple[str, str, int]  # kind, text, line


def _html_end(text: str, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if depth == 0:
            return angle.end()
    raise at_line(text.count("\n", 0, start) + 1, "'<' is never closed")


def tokens(text: str) -> Iterator[Token]:
    position = 0
    line = 1
    while match := _TOKEN.match(text, position):
        kind = match.lastgroup
        if kind is None:
            break
        line += text.count("\n", position, match.end())
        value = match[kind]
        position = match.end()
        if kind == "mark":
            yield value, value, line
        elif kind == "word":
            yield value.lower() if value.lower() in _KEYWORDS else NAME, value, line
        elif kind == "string":
            yield NAME, value.replace("\\\n", "").replace('\\"', '"'), line
        elif value == "<":
            start = position
            position = _html_end(text, position - 1)
            line += text.count("\n", start, position)
            yield NAME, Markup(text[start : position - 1]), line
        elif value:
            raise at_line(line, f"unexpected {value!r}; close every quote, and quote odd names")
        else:
            yield END, "", line
