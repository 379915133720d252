"""Which of the plain layouts a text has, on the evidence of all of it."""

from dirspec.formats.foreign import refuse_foreign_text
from dirspec.formats.metis import may_be_metis, read_metis
from dirspec.formats.plain.cells import split_cells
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
    return (read_metis(text, request) if request.weights else graph) if graph.m else None


def read_plain(text: str, request: Request) -> Graph:
    """The strictest layouts are tried first, and a table of edges last."""
    if request.columns:
        return edge_table(text, split_cells(text), request)
    refuse_foreign_text(text, request.suffix)
    if has_arrows(text):
        return read_arrows(text, request)
    for read in _metis_if_so, counted_if_so, integer_pairs:
        if graph := read(text, request):
            return graph
    cells = split_cells(text)
    found = None if is_networkx_list(text) else matrix_if_so(cells, request)
    found = found or adjacency_if_so(text, cells, request)
    return found or edge_table(text, cells, request)
