"""Signs in a graph's names that its file was something else than it seemed."""

import re
from collections.abc import Container, Iterable, Sequence

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, counted, warn

_TIME = r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M)?(Z|[-+]\d\d:?\d\d)?"
_DAY = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/]\d\d?[-/]\d\d(\d\d)?|\d\d?\.\d\d?\.\d{4}"
    r"|\d\d?\.?[- ][^\W\d]{3,9}\.?[- ]\d\d(\d\d)?|[^\W\d]{3,9}\.? \d\d?, \d{4}"
)
DATE = re.compile(rf"([^\W\d]{{2,3}},? )?({_DAY})([ T]{_TIME})?|{_TIME}", re.IGNORECASE)
_OPERATOR = re.compile(r"[-+<>=!~|\\/*`:&^→←\u2500-\u257f]+")
_SUFFIX = re.compile(r"\s*[(\[@:;<>=~]|\s")
_SEPARATORS = re.compile(r"""[\s,;|&+{}\[\]()"']+""")
_JOINTS = re.compile(r"[,;|&\n]| \+ | and ")
_SAMPLE = 5000  # names; a misreading shows in the first ones


def _check_ends(names: Sequence[str], what: str, named: bool) -> None:
    if all(map(DATE.fullmatch, names)):
        warn(f"the {what} are all dates or times, such as '{names[0]}'; see --columns")
    if all(map(_OPERATOR.fullmatch, names)):
        problem = f"the {what} are all operators or lines of a drawing, such as '{names[0][:20]}'"
    elif 2 * sum(bool(re.fullmatch(r"[\w |-]+:", name)) for name in names) > len(names):
        problem = f"the {what} are the labels of a listing, such as '{names[-1][:40]}'"
    else:
        return
    if not named:
        raise InputError(f"{problem}; write one edge on each line, under 'source,target'")
    warn(f"{problem}; see --columns")


def _warn_of_suffixes(ends: Sequence[str], others: set[str], inner: int) -> None:
    """Warn if many names are another vertex's name with a suffix, as in the output of jdeps."""
    cut = ((name, _SUFFIX.search(name, 1)) for name in ends if name not in others)
    pairs = [(name, name[: at.start()]) for name, at in cut if at and name[: at.start()] in others]
    if len(pairs) > inner:
        name, stem = pairs[0]
        warn(f"'{name[:60]}' and '{stem[:60]}' are two vertices; if they are one, spell them alike")


def _check_lists(ends: Iterable[str], names: set[str], forced: bool) -> None:
    """Refuse an end that is a list of other vertices, and point out one that may be."""
    doubtful = []
    for name in ends:
        items = [item.strip(" {}[]()\"'") for item in _JOINTS.split(name)]
        pieces = [piece for piece in _SEPARATORS.split(name) if piece not in ("", "and")]
        known = sum(piece in names and piece != name for piece in pieces)
        problem = f"'{name[:60]}' was read as one vertex; if it is a list, give each edge a row"
        if len(items) > 1 and names.issuperset(items) and not forced:
            raise InputError(
                f"'{name[:60]}' is a list of other vertices; give each edge a row. If it is one "
                "name, say what the file is with --format, such as --format edgelist"
            )
        marked = name[:1] + name[-1:] in ("[]", "{}") or (pieces[1:] and re.search("[,;|]", name))
        if known and (marked or known == len(pieces) > 1):
            doubtful.append(problem)
    if doubtful:
        warn(doubtful[0])


def warn_of_loops(graph: Graph) -> None:
    """Point out a vertex that depends on itself, which is a slip anywhere but in a matrix."""
    if graph.dropped.loops and not graph.undirected and graph.matrix is None:
        loops = counted(graph.dropped.loops, "such edge")
        warn(f"a vertex depends on itself, which is a cycle; {loops} had to be dropped")


def check_names(
    graph: Graph, named: bool = False, forced: bool = True, listed: Container[str] = ()
) -> None:
    """Look for signs of a misreading in the vertices' names, and refuse the graph or warn.

    Args:
        graph: As it was read.
        named: Whether the file says which ends are which, so that odd ones are only pointed out.
        forced: Whether even a list of other vertices is only pointed out.
        listed: The names that have a row of their own, and so are no lists.
    """
    if not graph.m or not graph.named:
        return
    sends, receives = (np.bincount(end, minlength=graph.n) > 0 for end in (graph.tail, graph.head))
    sources, targets, outer = (
        [str(graph.names[v]) for v in np.flatnonzero(chosen)[:_SAMPLE].tolist()]
        for chosen in (sends, receives, sends ^ receives)
    )
    _check_ends(sources, "sources", named)
    _check_ends(targets, "targets", named)
    inner = int((sends & receives).sum())
    _warn_of_suffixes(targets, set(sources), inner)
    _warn_of_suffixes(sources, set(targets), inner)
    _check_lists((name for name in outer if name not in listed), {*sources, *targets}, forced)
