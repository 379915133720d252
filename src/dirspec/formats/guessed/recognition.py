"""Which of the plain layouts a text has, on the evidence of all of it."""

from dataclasses import replace

from dirspec.formats.counted_lookalikes import refuse_counted_lookalike
from dirspec.formats.foreign import refuse_foreign_text
from dirspec.formats.guessed.cells import Cells, split_cells
from dirspec.formats.guessed.consoles import is_drawn
from dirspec.formats.guessed.edge_list import edge_table, integer_pairs
from dirspec.formats.guessed.lists import (
    adjacency_if_so,
    counted_if_so,
    has_arrows,
    is_networkx_list,
    read_arrows,
)
from dirspec.formats.guessed.matrix import matrix_if_so
from dirspec.formats.metis import SlipError, may_be_metis, read_metis
from dirspec.formats.numbers import data_lines
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError


def _metis_if_so(text: str, request: Request) -> Graph | None:
    """Read a METIS graph, if each edge stands at both ends and their count is as announced."""
    if not may_be_metis(text):
        return None
    try:
        graph = read_metis(text, request._replace(weights=False))
    except InputError as error:
        lengths = {len(line.split()) for line in text.split("\n")}
        if isinstance(error, SlipError) or (
            request.suffix in ("graph", "metis") and len(lengths - {0}) > 1
        ):
            raise
        return None
    if not graph.m:
        return None
    if request.weights or (request.own_weights and next(data_lines(text))[1][2:]):
        graph = read_metis(text, request)
    return replace(graph, reading="a METIS graph, with a vertex's neighbours on each line")


def read_cells(cells: Cells, request: Request, text: str = "") -> Graph:
    """Read cells as a matrix, an adjacency list or a table. Comments in `text` may tell which."""
    if request.columns:
        return edge_table(text, cells, request)
    found = None if is_networkx_list(text) else matrix_if_so(cells, request)
    found = found or adjacency_if_so(text, cells, request)
    return found or edge_table(text, cells, request)


def read_plain(text: str, request: Request) -> Graph:
    """Read text of no marked format: by the strictest layout that fits, and last as a table."""
    if request.columns or is_drawn(text):
        return read_cells(split_cells(text), request, text)
    refuse_foreign_text(text, request.suffix)
    if has_arrows(text):
        return read_arrows(text, request)
    if graph := _metis_if_so(text, request):
        return graph
    refuse_counted_lookalike(text, request.suffix)
    for read in counted_if_so, integer_pairs:
        if graph := read(text, request):
            return graph
    return read_cells(split_cells(text), request, text)
