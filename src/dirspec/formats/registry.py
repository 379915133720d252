"""The formats that are read: their names, their readers, and which one a file's content shows.

A reader is imported when a file needs it, so that no program waits for the others.
"""

import pkgutil
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from dirspec.formats import openings
from dirspec.formats.guessed.marked_names import read_with_marked_names
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph

_TOP = 1_000_000  # characters in which a text must show its format


class Format(NamedTuple):
    reader: str  # "module:function", which takes the content and a `Request`
    synonyms: tuple[str, ...] = ()
    opens: Callable[[str], object] | None = None  # whether the top of a text is in this format
    binary: bool = False  # the reader takes bytes, and not text
    has_columns: bool = False
    has_comments: bool = False  # a line that begins with # or % is one

    def read(self, content: Any, request: Request) -> Graph:
        read: Callable[[Any, Request], Graph] = pkgutil.resolve_name(f"dirspec.{self.reader}")
        return (
            read_with_marked_names(read, content, request)
            if self.has_comments
            else read(content, request)
        )


# A text has the first format that opens it.
REGISTRY = {
    "graphml": Format("formats.graphml:read_xml", opens=openings.XML.match),
    "gexf": Format("formats.graphml:read_xml"),
    "mermaid": Format("formats.mermaid:read_mermaid", ("mmd",), openings.is_flowchart),
    "dot": Format("formats.dot:read_dot", ("gv",), openings.DOT.match),
    "mtx": Format(
        "formats.matrix_market:read_matrix_market",
        ("mm", "matrixmarket", "matrix-market"),
        openings.MATRIX_MARKET.search,
    ),
    "hb": Format(
        "formats.harwell_boeing:read_harwell_boeing",
        ("rb",),
        lambda top: openings.HARWELL_BOEING.search(top[:2000]),
    ),
    "json": Format(
        "formats.guessed.json_graphs:read_json",
        ("node-link", "wfformat"),
        openings.JSON.match,
        has_columns=True,
    ),
    "gml": Format("formats.gml:read_gml", opens=openings.GML.match),
    "pajek": Format("formats.pajek:read_pajek", opens=openings.PAJEK.match),
    "dimacs": Format("formats.dimacs:read_dimacs", opens=openings.DIMACS.match),
    "hyperdag": Format("formats.hyperdag:read_hyperdag", ("hdag",)),
    "metis": Format("formats.metis:read_metis", ("kahip",)),
    "edgelist": Format(
        "formats.guessed.edge_list:read_edge_list", ("edges",), has_columns=True, has_comments=True
    ),
    "matrix": Format("formats.guessed.matrix:read_matrix"),
    "adjlist": Format("formats.guessed.lists:read_adjacency_list", has_comments=True),
    "arrows": Format("formats.guessed.lists:read_arrows", has_comments=True),
    "counted": Format("formats.guessed.lists:read_counted"),
    "tsort": Format("formats.guessed.lists:read_tsort"),
    "text": Format(
        "formats.guessed.recognition:read_plain",
        ("csv", "tsv"),
        has_columns=True,
        has_comments=True,
    ),
    "npz": Format("formats.numpy_files:read_npz", binary=True),
    "npy": Format("formats.numpy_files:read_npy", binary=True),
    "mat": Format("formats.matlab:read_matlab", binary=True),
    "onnx": Format("onnx.reading:read_onnx", binary=True),
    "xlsx": Format("formats.workbooks:read_workbook", binary=True, has_columns=True),
    "parquet": Format("formats.parquet:read_parquet", binary=True, has_columns=True),
}
_MAGIC = {b"\x93NUMPY": "npy", b"MATLAB 5.0": "mat", b"PAR1\x15": "parquet"}


def usual_name(name: str) -> str:
    """The name under which the registry has this format or suffix; any other comes back as is."""
    name = name.lower()
    return next((usual for usual, format in REGISTRY.items() if name in format.synonyms), name)


def binary_format(data: bytes) -> str | None:
    """The binary format that the first bytes announce, if any."""
    marked = next((name for magic, name in _MAGIC.items() if data.startswith(magic)), None)
    return marked or ("onnx" if openings.is_onnx(data) else None)


def marked_format(text: str) -> str | None:
    """The format that a text announces at its top, if any."""
    top = text[:_TOP] + "\n"
    return next(
        (name for name, format in REGISTRY.items() if format.opens and format.opens(top)), None
    )


def text_format(text: str, suffix: str) -> str | None:
    """Like `marked_format`, but it also knows a HyperDAG, which has only counts at its top."""
    marked = marked_format(text)
    bannered = marked == "mtx" and not re.search(r"matrix\s+array", text[:1000], re.IGNORECASE)
    if (bannered or not marked) and openings.is_hyperdag(text, suffix in ("text", "edgelist")):
        return "hyperdag"
    return marked
