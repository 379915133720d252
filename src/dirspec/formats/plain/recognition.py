"""Which of the plain layouts a text has, on the evidence of all of it."""

from dataclasses import replace

from dirspec.formats.foreign import refuse_foreign_text
from dirspec.formats.metis import may_be_metis, read_metis
from dirspec.formats.plain.cells import Cells, split_cells
from dirspec.formats.plain.consoles import is_drawn
from dirspec.formats.plain.edge_list import edge_table, integer_pairs
from dirspec.formats.plain.lists import (
    adjacency_if_so,
    counted_if_so,
    has_arrows,
    is_networkx_list,
    read_arrows,
)
from dirspec.formats.plain.matrix import matrix_if_so
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError


def _metis_if_so(text: str, request: Request) -> Graph | None:
    """A file that lists each edge at both ends, as many as it announces, is no coincidence."""
    if not may_be_metis(text):
        return None
    try:
        graph = read_metis(text, request._replace(weights=False))
    except InputError:
        if (
            request.suffix in ("graph", "metis")
            and len({len(s.split()) for s in text.split("\n")}) > 3
        ):
            raise
        return None
    if not graph.m:
        return None
    graph = read_metis(text, request) if request.weights else graph
    return replace(graph, reading="a METIS graph, with a vertex's neighbours on each line")


def read_cells(cells: Cells, request: Request, text: str = "") -> Graph:
    """A matrix, an adjacency list or a table. The `text` may have comments that tell which."""
    if request.columns:
        return edge_table(text, cells, request)
    found = None if is_networkx_list(text) else matrix_if_so(cells, request)
    found = found or adjacency_if_so(text, cells, request)
    return found or edge_table(text, cells, request)


def read_plain(text: str, request: Request) -> Graph:
    """The strictest layouts are tried first, and a table of edges last."""
    if request.columns or is_drawn(text):
        return read_cells(split_cells(text), request, text)
    refuse_foreign_text(text, request.suffix)
    if has_arrows(text):
        return read_arrows(text, request)
    for read in _metis_if_so, counted_if_so, integer_pairs:
        if graph := read(text, request):
            return graph
    return read_cells(split_cells(text), request, text)
