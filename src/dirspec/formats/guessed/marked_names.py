"""Names such as #41 or %0, whose rows look like comments."""

import re
import warnings
from collections import defaultdict
from collections.abc import Callable

from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph

_WORD = re.compile(r'"[^"\n]*"|(?:[^\s,;|"<>=→-]|-(?!-?>)|=(?!>)|<(?!-)|(?<![-=])>)+')
_MARKED_ROW = re.compile(r"^[ \t]*[#%][^\s#%].*", re.MULTILINE)
_WITHIN_A_ROW = re.compile(r'[#%](?<=[ \t,;|>"→-][#%])[^\s#%]')


def _names_in_comments(text: str, vertices: set[str]) -> set[str]:
    """Find the marked words of each comment that begins with such a word and names a vertex."""
    marks = {name[:1] for name in vertices} & {"#", "%"}
    rows = defaultdict(list)
    for words in map(_WORD.findall, _MARKED_ROW.findall(text)):
        for word in words[:2] if words[0][0] in marks else ():
            rows[word].append(words)
    found = set[str]()
    pending = list(vertices & rows.keys())
    while pending:
        for words in rows.pop(pending.pop(), []):
            found |= {word for word in words if word[0] in marks and word[1:]}
            pending += words[:2]
    return found


def read_with_marked_names(
    read: Callable[[str, Request], Graph], text: str, request: Request
) -> Graph:
    """Read a text. If that gives vertices with a comment's mark, their own rows are no comments."""
    if not (("#" in text or "%" in text) and _WITHIN_A_ROW.search(text)):
        return read(text, request)
    with warnings.catch_warnings(action="ignore"):
        names = _names_in_comments(text, set(map(str, read(text, request).names)))
    quoted = _WORD.sub(lambda word: f'"{word[0]}"' if word[0] in names else word[0], text)
    return read(quoted, request)
