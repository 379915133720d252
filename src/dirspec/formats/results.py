"""Orders and partitions as text: a name on each line, and for a partition a tab and the part."""

import json
import re
from collections.abc import Hashable, Iterator
from contextlib import suppress

import numpy as np

from dirspec.formats.guessed.cells import split_cells
from dirspec.formats.source import decode, naming, read_bytes
from dirspec.graph.digraph import Graph
from dirspec.graph.verify import verify_order, verify_partition, verify_permutation
from dirspec.support.arrays import Ints, inverse
from dirspec.support.errors import InputError, at_line
from dirspec.support.files import PathLike

_NEEDS_QUOTES = re.compile(r'^$|^[\s"]|\s$|[\x00-\x1f\x7f-\x9f\u2028\u2029\ufeff]')
_PART = re.compile(r'(.*?\S)(?:\s*\t| *[,; ]) *"?([0-9]{1,10})"?[\s,;]*')


def spell(name: Hashable) -> str:
    """The name as it is, or as a JSON string if it would not survive on a line of its own."""
    return json.dumps(name) if isinstance(name, str) and _NEEDS_QUOTES.search(name) else str(name)


def format_order(graph: Graph, order: Ints) -> str:
    names = graph.names
    return "".join(f"{spell(names[v])}\n" for v in order.tolist())


def format_partition(graph: Graph, part: Ints) -> str:
    pairs = zip(graph.names, part.tolist(), strict=True)
    return "".join(f"{spell(name)}\t{number}\n" for name, number in pairs)


def format_matrix(graph: Graph, order: Ints) -> str:
    """P A Pᵀ as Matrix Market. A is the matrix that the graph was read from, or else its own."""
    rows, columns, values, names = graph.matrix or (
        graph.tail,
        graph.head,
        graph.weight,
        graph.names,
    )
    position = np.append(inverse(order) + 1, 0)  # 0 for a row that a rule left out
    position = position[[graph.index_of.get(name, -1) for name in names]]
    rows, columns = position[rows], position[columns]
    kept = np.lexsort((columns, rows))
    kept = kept[np.minimum(rows, columns)[kept] > 0]
    field = "complex" if values.dtype.kind == "c" else "pattern" if (values == 1).all() else "real"
    numbers = {"complex": [values.real, values.imag], "real": [values], "pattern": []}[field]
    entries = zip(*(array[kept].tolist() for array in (rows, columns, *numbers)), strict=True)
    banner = f"%%MatrixMarket matrix coordinate {field} general\n{graph.n} {graph.n} {len(kept)}\n"
    return banner + "".join(" ".join(map(repr, entry)) + "\n" for entry in entries)


def _lines(path: PathLike, index: dict[str, int]) -> Iterator[tuple[int, str]]:
    for number, raw in enumerate(decode(read_bytes(path)).split("\n"), 1):
        line = raw.strip()
        pair = _PART.fullmatch(line)
        named = line in index or (pair and pair[1] in index)
        if named or (line.strip(",;") and not line.startswith("#")):
            yield number, line


def _vertex(index: dict[str, int], name: str, line: int) -> int:
    if name not in index and name.startswith('"'):  # quoted by a spreadsheet
        with suppress(ValueError):
            name = spell(json.loads(name))
    if name not in index:
        raise at_line(line, f"the graph has no vertex '{name[:60]}'; is this the right graph?")
    return index[name]


def read_order(path: PathLike, graph: Graph, *, topological: bool = True) -> Ints:
    index = {spell(name): v for v, name in enumerate(graph.names)}
    with naming(path):
        order = [_vertex(index, line, number) for number, line in _lines(path, index)]
        return (verify_order if topological else verify_permutation)(graph, order)


def read_partition(path: PathLike, graph: Graph) -> Ints:
    index = {spell(name): v for v, name in enumerate(graph.names)}
    part = np.full(graph.n, -1)
    with naming(path):
        for row, (number, line) in enumerate(_lines(path, index)):
            pair = _PART.fullmatch(line)
            if not pair:
                if row == 0 and line.lower().rstrip('"').endswith(("part", "partition")):
                    continue  # a header
                raise at_line(number, "expected a vertex, a tab, and a part counted from 0")
            v = _vertex(index, pair[1], number)
            if part[v] >= 0:
                raise at_line(number, f"vertex {pair[1]} is listed twice")
            part[v] = int(pair[2])
        if missing := np.flatnonzero(part < 0).tolist():
            raise InputError(f"vertex {graph.names[missing[0]]} has no part; list each vertex once")
        return verify_partition(graph, part)


def read_assignments(path: PathLike, graph: Graph) -> dict[int, str]:
    """Read a table that gives some of the vertices a word: their group, or their part."""
    index = {str(name): v for v, name in enumerate(graph.names)}
    found = dict[int, str]()
    with naming(path):
        for row, (line, cells) in enumerate(split_cells(decode(read_bytes(path))).rows):
            if len(cells) < 2 or not cells[1] or any(cells[2:]):
                raise at_line(line, "expected a vertex, a tab, and its group or part")
            if row == 0 and cells[0] not in index and cells[1].lower() in ("group", "part"):
                continue
            if found.setdefault(_vertex(index, cells[0], line), cells[1]) != cells[1]:
                raise at_line(line, f"vertex {cells[0]} is listed twice")
    return found
