"""How the files of each specified format begin, so that one is known without loading its reader."""

import re
from collections.abc import Iterator
from itertools import islice

from dirspec.formats.numbers import data_lines, is_count

XML = re.compile(r"\s*<(\?xml|!(?!doctype html)|graphml|gexf)", re.IGNORECASE)
JSON = re.compile(r"""\s*(\{\s*["}]|\[\s*["\[{\]])""")
MATRIX_MARKET = re.compile(r"^[ \t]*%+[ \t]*matrix ?market\b(.*)", re.IGNORECASE | re.MULTILINE)
PAJEK = re.compile(
    r"(?:\s|%[^\n]*+|\*network\b[^\n]*+)*+(?:[^*\n][^\n]*+\s++){0,5}+\*vertices[ \t]+\d",
    re.IGNORECASE,
)
DIMACS = re.compile(  # the word after p is the kind of problem, or the name of the graph
    r"(?:\s|c(?!\S)[^\n]*+)*+p[ \t]+(?!\d+\s)(\S+)[ \t]+(\d{1,18})[ \t]+(\d{1,18})\s*\n"
)
GML = re.compile(r'(?:\s|#[^\n]*+|(?!graph\b)[a-z]\w*+\s++(?:"[^"]*+"|[\d.]++))*+graph\s*\[', re.I)
HARWELL_BOEING = re.compile(
    r"^ *(?P<cards>(?:\d{1,18} +){3,4}\d{1,18}) *\n\s*(?P<type>[rcpiq][suhzr][ae])"
    r" +(?P<rows>\d{1,18}) +(?P<columns>\d{1,18}) +(?P<entries>\d{1,18})"
    r"[ \d]*\n\s*(?P<formats>\(.*)\n",
    re.IGNORECASE | re.MULTILINE,
)

DOT_BLANK = r"(?:\s+|//[^\n]*|\#[^\n]*|/\*.*?\*/)*+"
DOT = re.compile(
    rf'{DOT_BLANK}(strict\s+)?(di)?graph\b{DOT_BLANK}("(?:[^"\\]|\\.)*+"|[^\s{{]+)?{DOT_BLANK}\{{',
    re.IGNORECASE | re.DOTALL,
)

_DECLARATION = r"(?:flowchart(?:-elk)?(?:[ \t]+{0})?|graph[ \t]+{0})[ \t]*(?:;|\n)".format(
    "(?:T[DB]|BT|LR|RL)"
)
# The first kind holds settings, and may take several lines.
MERMAID_COMMENT = r"%%\{(?:[^%]|%(?!%))*+%%|%%[^\n]*+"
_FRONT = rf"\s*+(?:---\n(?s:.*?)\n---\n)?+(?:\s|{MERMAID_COMMENT})*+"
MERMAID_DECLARATION = re.compile(rf"^[ \t]*{_DECLARATION}", re.MULTILINE)
MERMAID = re.compile(_FRONT + _DECLARATION)

_ONNX = re.compile(rb"\x08[\x01-\x20][\x12\x1a\x22\x28\x32\x3a\x42]")  # ir_version, then a field


def is_onnx(data: bytes) -> bool:
    return bool(_ONNX.match(data))


def is_flowchart(text: str) -> bool:
    """Whether the text is a Mermaid flowchart. A lone `graph LR` could as well be an edge."""
    head = MERMAID.match(text)
    return bool(
        head and (re.search(r"--|==|-\.|[\[(]", text[head.end() :]) or "flowchart" in head[0])
    )


def _is_plain_dag(lines: Iterator[tuple[int, list[str], int]], n: int, edges: int) -> bool:
    for index in range(2 * n):
        fields = next(lines, (0, [], 0))[1]
        if len(fields) != 1 and fields[:-1] != [str(index % n)]:
            return False
    return n > 0 and sum(1 for _ in lines) == edges


def is_hyperdag(text: str, surely: bool = False) -> bool:
    """Whether the text is a HyperDAG: it says so, or its lines fit the counts at its top.

    Unless `surely`, a long enough run of indices will do, so that a file cut short is named so.
    """
    lines = data_lines(text)
    _, sizes, end = next(lines, (0, [], 0))
    if len(sizes) == 2 and all(map(is_count, sizes)):
        return _is_plain_dag(lines, *map(int, sizes))
    if len(sizes) != 3 or not all(map(is_count, sizes)):
        return False
    if re.search(r"^\s*%+\s*(hyperdag|matrixmarket weighted-matrix)", text[:end], re.I | re.M):
        return True
    hyperedges, n, pins = map(int, sizes)
    top = [fields[0] for _, fields, _ in islice(lines, min(hyperedges + n, 100))]
    expected = [*range(min(hyperedges, 100)), *range(min(n, 100))]
    if (
        not top
        or top != [str(index) for index in expected[: len(top)]]
        or not 0 < hyperedges <= pins
    ):
        return False
    if len(top) > 10 and not surely:
        return True
    return len(top) + sum(1 for _ in lines) == hyperedges + n + pins
