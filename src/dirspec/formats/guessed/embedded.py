"""A graph within other text: after what a Snakefile printed, or in Markdown or Nextflow's page."""

import re

from dirspec.formats.openings import MERMAID_DECLARATION, is_flowchart
from dirspec.support.errors import InputError

_TOP = 1_000_000  # characters in which a graph must begin
_DOT = re.compile(r'^[ \t]*(strict +)?digraph\b[ \t]*("[^"\n]*"|\w+)?\s{0,100}\{', re.MULTILINE)
_D3 = re.compile(r'^\{"nodes": \[', re.MULTILINE)
_CLOSING = re.compile(r"^[ \t]*(```|~~~$|</pre>|</div>)", re.MULTILINE)


def _blank(text: str) -> str:
    """Remove all of a text but its line ends, so that messages keep their line numbers."""
    return "\n" * text.count("\n")


def find_embedded(text: str) -> tuple[str, str] | None:
    """Find a graph within other text. Return its format, and the text with all else left out."""
    if not any(text.find(word, 0, _TOP) >= 0 for word in ("graph", "flowchart", '{"nodes"')):
        return None
    for name, opening in ("dot", _DOT), ("json", _D3), ("mermaid", MERMAID_DECLARATION):
        found = opening.search(text, 0, _TOP)
        if not found:
            continue
        closing = _CLOSING.search(text, found.end())
        inner = text[found.start() : closing.start() if closing else None]
        if is_flowchart(inner) if name == "mermaid" else "}" in inner:
            if closing and opening.search(text, closing.end()):
                raise InputError("the text holds several graphs; save the right one on its own")
            return name, _blank(text[: found.start()]) + inner
    return None
