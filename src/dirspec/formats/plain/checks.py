"""Signs in a graph's names that its file was something else than it seemed."""

import re
from collections.abc import Sequence

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, note

_TIME = r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M)?(Z|[-+]\d\d:?\d\d)?"
_DAY = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/]\d\d?[-/]\d\d(\d\d)?|\d\d?\.\d\d?\.\d{4}"
    r"|\d\d?\.?[- ][^\W\d]{3,9}\.?[- ]\d\d(\d\d)?|[^\W\d]{3,9}\.? \d\d?, \d{4}"
)
DATE = re.compile(rf"([^\W\d]{{2,3}},? )?({_DAY})([ T]{_TIME})?|{_TIME}", re.IGNORECASE)
_OPERATOR = re.compile(r"[-+<>=!~|\\/*`:&^→←\u2500-\u257f]+")
_SUFFIX = re.compile(r"\s*[(\[@:;<>=~]|\s")
_SEPARATORS = re.compile(r"""[\s,;|&+{}\[\]()"']+""")
_SAMPLE = 5000  # names; a misreading shows in the first ones


def _check_ends(names: Sequence[str], what: str, named: bool) -> None:
    if all(map(DATE.fullmatch, names)):
        note(f"the {what} are all dates or times, such as '{names[0]}'; see --columns")
    if all(map(_OPERATOR.fullmatch, names)):
        problem = f"the {what} are all operators or lines of a drawing, such as '{names[0][:20]}'"
    elif 2 * sum(bool(re.fullmatch(r"[\w |-]+:", name)) for name in names) > len(names):
        problem = f"the {what} are the labels of a listing, such as '{names[-1][:40]}'"
    else:
        return
    if not named:
        raise InputError(f"{problem}; write one edge on each line, under 'source,target'")
    note(f"{problem}; see --columns")


def _note_suffixes(ends: Sequence[str], others: set[str], inner: int) -> None:
    """Ends that only a suffix keeps from being another vertex, more often than two edges meet."""
    cut = ((name, _SUFFIX.search(name, 1)) for name in ends if name not in others)
    pairs = [(name, name[: at.start()]) for name, at in cut if at and name[: at.start()] in others]
    if len(pairs) > inner:
        name, stem = pairs[0]
        note(f"'{name[:60]}' and '{stem[:60]}' are two vertices; if they are one, spell them alike")


def _note_lists(ends: Sequence[str], names: set[str]) -> None:
    for name in ends:
        pieces = [piece for piece in _SEPARATORS.split(name) if piece not in ("", "and")]
        bracketed = name[:1] + name[-1:] in ("[]", "{}")
        known = sum(piece in names and piece != name for piece in pieces)
        separated = len(pieces) > 1 and re.search("[,;|]", name)
        if known and (bracketed or separated or known == len(pieces) > 1):
            note(f"'{name[:60]}' was read as one vertex; if it is a list, give each edge a row")
            return


def check_names(graph: Graph, named: bool = False) -> None:
    """Refuse or point out what does not hold together. `named` ends are never refused."""
    if not graph.m or not graph.named:
        return
    sends, receives = (np.bincount(end, minlength=graph.n) > 0 for end in (graph.tail, graph.head))
    sources, targets, outer = (
        [str(graph.names[v]) for v in np.flatnonzero(own)[:_SAMPLE].tolist()]
        for own in (sends, receives, sends ^ receives)
    )
    _check_ends(sources, "sources", named)
    _check_ends(targets, "targets", named)
    inner = int((sends & receives).sum())
    _note_suffixes(targets, set(sources), inner)
    _note_suffixes(sources, set(targets), inner)
    _note_lists(outer, {*sources, *targets})
