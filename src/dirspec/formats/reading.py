"""Choosing a reader for a file."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from dirspec.formats.dot import OPENING, read_dot
from dirspec.formats.edge_list import read_edge_list
from dirspec.formats.graphml import read_graphml
from dirspec.formats.hyperdag import is_hyperdag, read_hyperdag
from dirspec.formats.matrix_market import BANNER, read_matrix_market
from dirspec.formats.npz import read_npz
from dirspec.formats.source import decode, read_bytes
from dirspec.graph.dag_rules import read_under
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, unknown
from dirspec.support.files import PathLike

_READERS: dict[str, Callable[[str, bool], Graph]] = {
    "mtx": read_matrix_market,
    "edgelist": read_edge_list,
    "dot": read_dot,
    "hyperdag": read_hyperdag,
    "graphml": read_graphml,
}
_SYNONYMS = {
    **dict.fromkeys(["mm", "matrixmarket", "matrix-market"], "mtx"),
    **dict.fromkeys(["csv", "tsv", "edges"], "edgelist"),
    "gv": "dot",
    "hdag": "hyperdag",
}
FORMATS = [*_READERS, "npz"]


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name in front of input errors."""
    try:
        yield
    except InputError as error:
        error.args = (f"{'standard input' if path == '-' else os.fspath(path)}: {error}",)
        raise


def _detect(text: str, path: PathLike) -> str:
    """Content that marks its format wins over the suffix."""
    name = re.sub(r"\.(gz|bz2|xz)$", "", os.fspath(path).lower())
    suffix = os.path.splitext(name)[1][1:]
    suffix, top = _SYNONYMS.get(suffix, suffix), text[:100_000]
    if re.match(r"\s*<(\?xml|!|graphml)", top, re.IGNORECASE):
        return "graphml"
    if OPENING.match(top):
        return "dot"
    if suffix != "edgelist" and is_hyperdag(text):
        return "hyperdag"
    if BANNER.search(top):
        return "mtx"
    if re.match(r"""\s*([\[{]\s*["\[{]|graph\s*\[|\*vertices\s)""", top, re.IGNORECASE):
        raise InputError(f"JSON, GML and Pajek are not read; use one of {', '.join(FORMATS)}")
    return suffix if suffix in _READERS else "edgelist"


def read_graph(
    path: PathLike,
    *,
    format: str | None = None,
    dag: str | None = None,
    weights: bool = False,
    encoding: str | None = None,
) -> Graph:
    """Read a graph from a file, which may be compressed; "-" is standard input.

    Args:
        path: Matrix Market, an edge list, DOT, HyperDAG, GraphML, or SciPy's `.npz`.
        format: "mtx", "edgelist", "dot", "hyperdag", "graphml" or "npz". Found from the
            content and the suffix if not given.
        dag: Keep one triangle of the matrix: "upper", "lower", "denser" or "connected".
        weights: Whether to read edge and vertex weights.
        encoding: For text that is not Unicode or Windows-1252.

    Raises:
        InputError: With the file, the line, the cause and the remedy.
    """
    if format is not None:
        format = _SYNONYMS.get(format.lower(), format.lower())
        if format not in FORMATS:
            raise unknown("format", format, FORMATS)
    with naming(path):
        data = read_bytes(path)
        if format == "npz" or (format is None and data.startswith(b"PK\x03\x04")):
            graph = read_npz(data, weights)
        else:
            text = decode(data, encoding)
            del data
            if not text or text.isspace():
                raise InputError("the file holds no graph")
            graph = _READERS[format or _detect(text, path)](text, weights)
    return read_under(graph, dag)
