"""Choosing a reader for a file."""

import io
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from dirspec.formats import dimacs, dot_tokens, gml, harwell_boeing, json_graphs, mermaid, pajek
from dirspec.formats.dot import read_dot
from dirspec.formats.embedded import find_embedded
from dirspec.formats.foreign import refuse_foreign_data, refuse_foreign_text
from dirspec.formats.graphml import read_xml
from dirspec.formats.hyperdag import is_hyperdag, read_hyperdag
from dirspec.formats.matlab import read_matlab
from dirspec.formats.matrix_market import BANNER, read_matrix_market
from dirspec.formats.metis import read_metis
from dirspec.formats.named import named_by_labels
from dirspec.formats.numpy_files import read_npy, read_npz
from dirspec.formats.onnx_models import is_onnx, read_onnx
from dirspec.formats.parquet import read_parquet
from dirspec.formats.plain.cells import Cells, split_cells
from dirspec.formats.plain.edge_list import read_edge_list
from dirspec.formats.plain.lists import read_adjacency_list, read_arrows, read_counted, read_tsort
from dirspec.formats.plain.matrix import read_matrix
from dirspec.formats.plain.recognition import read_plain
from dirspec.formats.request import Request, as_sample
from dirspec.formats.source import Source, decode, name_of, read_bytes, zipped_format
from dirspec.formats.vertex_table import with_vertices
from dirspec.formats.workbooks import read_workbook, workbook_cells
from dirspec.graph.dag_rules import check_rule, read_under
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, unknown

_BINARY: dict[str, Callable[[bytes, Request], Graph]] = {
    "npz": read_npz,
    "npy": read_npy,
    "mat": read_matlab,
    "onnx": read_onnx,
    "xlsx": read_workbook,
    "parquet": read_parquet,
}
_TEXT: dict[str, Callable[[str, Request], Graph]] = {
    "mtx": read_matrix_market,
    "hb": harwell_boeing.read_harwell_boeing,
    "dot": read_dot,
    "mermaid": mermaid.read_mermaid,
    "graphml": read_xml,
    "gexf": read_xml,
    "gml": gml.read_gml,
    "pajek": pajek.read_pajek,
    "json": json_graphs.read_json,
    "hyperdag": read_hyperdag,
    "dimacs": dimacs.read_dimacs,
    "metis": read_metis,
    "edgelist": read_edge_list,
    "matrix": read_matrix,
    "adjlist": read_adjacency_list,
    "arrows": read_arrows,
    "counted": read_counted,
    "tsort": read_tsort,
    "text": read_plain,
}
_SYNONYMS = {
    **dict.fromkeys(["mm", "matrixmarket", "matrix-market"], "mtx"),
    **dict.fromkeys(["csv", "tsv"], "text"),
    **dict.fromkeys(["node-link", "wfformat"], "json"),
    "edges": "edgelist",
    "gv": "dot",
    "hdag": "hyperdag",
    "kahip": "metis",
    "mmd": "mermaid",
    "rb": "hb",
}
FORMATS = [*_TEXT, *_BINARY]
_TABLES = "text", "edgelist", "json", "xlsx", "parquet"
_MAGIC = {b"\x93NUMPY": "npy", b"MATLAB 5.0": "mat", b"PAR1\x15": "parquet"}
_OPENINGS: dict[str, Callable[[str], object]] = {
    "graphml": re.compile(r"\s*<(\?xml|!(?!doctype html)|graphml|gexf)", re.IGNORECASE).match,
    "mermaid": mermaid.is_flowchart,
    "dot": dot_tokens.OPENING.match,
    "mtx": BANNER.search,
    "hb": lambda top: harwell_boeing.HEADER.search(top[:2000]),
    "json": json_graphs.OPENING.match,
    "gml": gml.OPENING.match,
    "pajek": pajek.OPENING.match,
    "dimacs": dimacs.OPENING.match,
}
_FENCED = re.compile(r"```\w*(\n.*\n)```\s*", re.DOTALL)  # as copied from Markdown
_PROMISED = "mtx", "dot", "graphml", "hyperdag"  # with such a suffix, other content is damage


@contextmanager
def naming(path: Source) -> Iterator[None]:
    """Put the file's name in front of input errors."""
    try:
        yield
    except InputError as error:
        error.args = (f"{name_of(path)}: {error}",)
        raise


def _suffix(path: Source) -> str:
    suffix = os.path.splitext(re.sub(r"\.(gz|bz2|xz|zst|zip)$", "", name_of(path).lower()))[1][1:]
    return _SYNONYMS.get(suffix, suffix)


def _text_format(text: str, suffix: str) -> str:
    """Content that marks its format wins over the suffix."""
    top = text[:1_000_000] + "\n"
    marked = next((name for name, opens in _OPENINGS.items() if opens(top)), None)
    bannered = marked == "mtx" and not re.search(r"matrix\s+array", top[:1000], re.IGNORECASE)
    if (bannered or not marked) and is_hyperdag(text, surely=suffix in ("text", "edgelist")):
        return "hyperdag"
    if not marked and suffix in _PROMISED:
        refuse_foreign_text(text, suffix)
        return suffix
    return marked or "text"


def _embedded(text: str, format: str | None) -> tuple[str, str] | None:
    """A graph within other text, unless the text itself opens as one."""
    top = text[:1_000_000] + "\n"
    marked = next((name for name, opens in _OPENINGS.items() if opens(top)), None)
    printed = marked == "json" and not top.lstrip().startswith('{"nodes"')  # as a list or a dict
    if (marked and not printed) or format not in (None, "dot", "mermaid", "json"):
        return None
    found = find_embedded(text)
    return found if found and format in (None, found[0]) else None


def _read(path: Source, format: str | None, encoding: str | None, request: Request) -> Graph:
    data, own_encoding = read_bytes(path), isinstance(path, io.TextIOBase)
    if format is None:
        refuse_foreign_data(data)
        format = next((name for magic, name in _MAGIC.items() if data.startswith(magic)), None)
        format = format or zipped_format(data) or ("onnx" if is_onnx(data) else None)
    if request.dimensions and format != "onnx":
        raise InputError("only an ONNX model has dimensions; leave --dim out")
    if request.sample is not None and format != "onnx":
        raise InputError("only an ONNX model can be measured; leave --measure and --sample out")
    if request.sheet is not None and format != "xlsx":
        raise InputError("only a workbook has sheets; leave --sheet out")
    embedded = None
    if format not in _BINARY:
        text = decode(data, "utf-8" if own_encoding else encoding)
        del data
        text = fenced[1] if text.startswith("```") and (fenced := _FENCED.fullmatch(text)) else text
        if not text or text.isspace():
            raise InputError("the file holds no graph")
        embedded = _embedded(text, format)
        format, text = embedded or (format or _text_format(text, request.suffix), text)
    if request.columns and format not in _TABLES:
        raise InputError(f"only a table has columns, and this is {format}; leave --columns out")
    graph = _BINARY[format](data, request) if format in _BINARY else _TEXT[format](text, request)
    return replace(graph, reading=f"{format}, without the text around it") if embedded else graph


def _vertex_cells(path: Source, encoding: str | None) -> Cells:
    data = read_bytes(path)
    if zipped_format(data) == "xlsx":
        return workbook_cells(data, Request())[0]
    return split_cells(decode(data, encoding))


def _in_words(layout: str, graph: Graph, reverse: bool) -> str:
    """The layout, and an edge by which a reader can tell that it is the right one."""
    edge = "There is no edge"
    if graph.m:
        ends = (graph.names[end[0]] for end in (graph.tail, graph.head))
        tail, head = (" ".join(str(name).split())[:60] for name in ends)
        edge = (
            f"{tail} is joined to {head}, both ways"
            if graph.undirected
            else f"{tail} comes before {head}"
        )
    text = f"Read as {layout}{'; then reversed' * reverse}. {edge}."
    return "".join(c if c.isprintable() else "?" for c in text)


def read_graph(
    path: Source,
    *,
    format: str | None = None,
    dag: str | None = None,
    weights: bool | str = False,
    encoding: str | None = None,
    columns: Sequence[Any] | None = None,
    labels: bool = False,
    reverse: bool = False,
    vertices: Source | None = None,
    dimensions: Mapping[str, int] | None = None,
    sample: Mapping[str, Any] | bool | None = None,
    sheet: str | None = None,
) -> Graph:
    """Read a graph from a file, which may be compressed; "-" is standard input.

    Args:
        path: A path or a file object, in any of the `FORMATS`.
        format: Found from the content if not given.
        dag: For a graph with cycles: "feedback" drops the fewest edges, and "components" keeps
            each strong component together in later calls. "upper", "lower", "denser" and
            "connected" keep a triangle of the matrix.
        weights: Whether to read edge and vertex weights, or their column or attribute.
        encoding: For text that is not Unicode or Windows-1252.
        columns: The headers of a table's sources and targets.
        labels: Whether to name the vertices by their labels.
        reverse: Whether to turn each edge round, as where an arrow means "depends on".
        vertices: A table with each vertex's name, work and size.
        dimensions: The values of an ONNX model's symbolic dimensions.
        sample: Inputs by name, on which ONNX Runtime runs a model once to measure its sizes. Those
            that are not given are all ones; True gives none.
        sheet: Of a workbook in which several could hold the graph.

    Returns:
        The graph. Where its layout was guessed, its `reading` says what was understood.

    Raises:
        InputError: With the file, the line, the cause and the remedy.
    """
    if format is not None:
        format = _SYNONYMS.get(format.lower(), format.lower())
        if format not in FORMATS:
            raise unknown("format", format, FORMATS)
    if columns is not None and (
        isinstance(columns, str) or len({*map(str, columns)}) != 2 or len(columns) != 2
    ):
        raise InputError(f"columns must be two headers, [source, target], not {columns!r}")
    weights = weights if isinstance(weights, str) else bool(weights)
    on_disk = Path(path) if isinstance(path, str | os.PathLike) and path != "-" else None
    request = Request(
        weights, columns, dimensions, _suffix(path), as_sample(sample), on_disk, sheet
    )
    rule = dag and check_rule(dag)
    with naming(path):
        graph = _read(path, format, encoding, request)
        graph = named_by_labels(graph) if labels else graph
    layout = graph.reading
    if vertices is not None:
        with naming(vertices):
            graph = with_vertices(graph, _vertex_cells(vertices, encoding))
    graph = graph.reversed() if reverse else graph
    reading = layout and _in_words(layout, graph, reverse)
    return replace(read_under(graph, rule), reading=reading)
