"""Formats of numbers alone that we do not read, and whose rows could pass for edges."""

import re
from collections.abc import Callable

from dirspec.formats.numbers import data_lines, is_count
from dirspec.support.errors import InputError

WordsByLine = list[list[str]]

_FEWEST_NETS = 5  # below which rows of one length fit the counts of hMETIS too easily by chance
_BEFORE_NO_DATA = re.compile(r"\n[^\S\n]*(?=[%#\n])")


def _is_hmetis(rows: WordsByLine, suffix: str) -> bool:
    """Whether the rows are a hypergraph of hMETIS.

    That has a line `NETS VERTICES [FORMAT]`, the pins of each net, and perhaps each vertex's
    weight.
    """
    nets, vertices, *code = map(int, rows[0])
    body = rows[1:]
    if code not in ([], [0], [1], [10], [11]) or len(body) != nets + vertices * (code >= [10]):
        return False
    pins = [pin for row in body[:nets] for pin in row[code in ([1], [11]) :]]
    if not pins or not all(is_count(pin) and 1 <= int(pin) <= vertices for pin in pins):
        return False
    # With the count of lines last, `N M` and `N N M` are rather the head of counted edges.
    unlikely = nets >= _FEWEST_NETS and max(map(int, pins)) == vertices != nets
    return suffix == "hgr" or unlikely or len({*map(len, rows)}) > 1 < len(body)


def _is_stg(rows: WordsByLine, suffix: str) -> bool:
    """Whether the rows are a Standard Task Graph.

    That has the number of tasks, and then each task's number, time and count of predecessors.
    """
    tasks = [row for row in rows[1:] if len(row) >= 3 and is_count(row[2])]
    numbered = [row[0] for row in tasks] == list(map(str, range(len(tasks))))
    return numbered and len(tasks) == int(rows[0][0]) + 2


def _is_scotch(rows: WordsByLine, suffix: str) -> bool:
    """Whether the rows are a graph of Scotch.

    That begins with the version 0, the numbers of vertices and arcs, and the base with three flags.
    """
    head = rows[0] == ["0"] and [len(row) for row in rows[1:3]] == [2, 2]
    return head and rows[2][0] in "01" and len(rows[2][1]) == 3 and rows[1][0] == str(len(rows) - 3)


# By the length of the first line: how to tell each format, and what to do about it.
_HMETIS = _is_hmetis, "a hypergraph of hMETIS, whose nets have no direction; write its edges"
_KINDS: dict[int, list[tuple[Callable[[WordsByLine, str], bool], str]]] = {
    1: [
        (_is_stg, "a Standard Task Graph, STG; write each task under 'task,depends_on'"),
        (_is_scotch, "a graph of Scotch; convert it to Matrix Market with Scotch's gcv"),
    ],
    2: [_HMETIS],
    3: [_HMETIS],
}


def _count_rows(text: str) -> int:
    """The number of lines that are neither blank nor comments."""
    return text.count("\n") + 1 - len(_BEFORE_NO_DATA.findall(f"\n{text}\n"))


def refuse_counted_lookalike(text: str, suffix: str) -> None:
    """Refuse hMETIS, STG and Scotch by name, if the whole text fits the counts at its top."""
    first = next(data_lines(text[:100_000].replace("#", "%")), (0, [], 0))[1]
    if len(first) not in _KINDS or not all(map(is_count, first)):
        return
    if len(first) > 1 and _count_rows(text) - 1 - int(first[0]) not in (0, int(first[1])):
        return  # which spares a large list of edges a second pass
    rows = [fields for _, fields, _ in data_lines(text.replace("#", "%"))]
    for fits, what in _KINDS[len(first)]:
        if fits(rows, suffix):
            pairs = all(len(row) == 2 for row in rows)
            raise InputError(
                f"this is {what}"
                + (". If each line is one, use --format edgelist" if pairs else "")
            )
