"""Choosing a reader for a file."""

import io
import os
import pkgutil
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from dirspec.formats.foreign import refuse_foreign_data, refuse_foreign_text
from dirspec.formats.guessed.embedded import find_embedded
from dirspec.formats.name_checks import note_loops
from dirspec.formats.named import named_by_labels
from dirspec.formats.registry import REGISTRY, binary_format, marked_format, text_format, usual_name
from dirspec.formats.request import (
    Request,
    as_sample,
    check_columns,
    check_weights,
    offering_no_weights,
)
from dirspec.formats.source import Source, decode, name_of, naming, read_bytes, zipped_format
from dirspec.graph.dag_rules import check_rule, read_under
from dirspec.graph.digraph import Graph
from dirspec.options import naming_misspelt_keywords
from dirspec.support.errors import InputError, unknown

FORMATS = list(REGISTRY)
_VERTEX_READER = "dirspec.formats.vertex_table:with_vertex_file"  # loaded like the others
_FENCED = re.compile(r"```\w*(\n.*\n)```\s*", re.DOTALL)  # as copied from Markdown
_PROMISED = "mtx", "dot", "graphml", "hyperdag"  # with such a suffix, other content is damage


def _suffix(path: Source) -> str:
    bare = re.sub(r"\.(gz|bz2|xz|zst|zip)$", "", name_of(path).lower())
    return usual_name(os.path.splitext(bare)[1][1:])


def _text_format(text: str, suffix: str) -> str:
    """The format of a text. Content that marks its format wins over the suffix."""
    marked = text_format(text, suffix)
    if not marked and suffix in _PROMISED:
        refuse_foreign_text(text, suffix)
        return suffix
    return marked or "text"


def _embedded(text: str, format: str | None) -> tuple[str, str] | None:
    """The format and text of a graph within other text, unless the text itself opens as one."""
    marked = marked_format(text)
    printed = marked == "json" and not text[:1_000_000].lstrip().startswith(
        '{"nodes"'
    )  # as a list or a dict
    if (marked and not printed) or format not in (None, "dot", "mermaid", "json"):
        return None
    found = find_embedded(text)
    return found if found and format in (None, found[0]) else None


def _read(path: Source, format: str | None, encoding: str | None, request: Request) -> Graph:
    data, own_encoding = read_bytes(path), isinstance(path, io.TextIOBase)
    if format is None:
        refuse_foreign_data(data)
        format = binary_format(data) or zipped_format(data)
    if request.dimensions and format != "onnx":
        raise InputError("only an ONNX model has dimensions; leave --dim out")
    if request.sample is not None and format != "onnx":
        raise InputError("only an ONNX model can be measured; leave --measure and --sample out")
    if request.sheet is not None and format != "xlsx":
        raise InputError("only a workbook has sheets; leave --sheet out")
    embedded, binary = None, format is not None and REGISTRY[format].binary
    if format is None or not binary:
        text = decode(data, "utf-8" if own_encoding else encoding)
        del data
        text = fenced[1] if text.startswith("```") and (fenced := _FENCED.fullmatch(text)) else text
        if not text or text.isspace():
            raise InputError("the file holds no graph")
        embedded = _embedded(text, format)
        format, text = embedded or (format or _text_format(text, request.suffix), text)
    if request.columns and not REGISTRY[format].has_columns:
        raise InputError(f"only a table has columns, and this is {format}; leave --columns out")
    graph = REGISTRY[format].read(data if binary else text, request)
    return replace(graph, reading=f"{format}, without the text around it") if embedded else graph


def _in_words(layout: str, graph: Graph, reverse: bool) -> str:
    """Say how a file was read, with one edge by which its user can check the direction."""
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


@naming_misspelt_keywords
def read_graph(
    path: Source,
    *,
    format: str | None = None,
    dag: str | None = None,
    weights: bool | str | None = None,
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
        weights: By default, what the file calls a weight counts. True adds a matrix's values and
            a third column without a header, a name picks a column or an attribute, and False
            passes over all.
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
        format = usual_name(format)
        if format not in FORMATS:
            raise unknown("format", format, FORMATS)
    check_columns(columns)
    weights = check_weights(weights)
    on_disk = Path(path) if isinstance(path, str | os.PathLike) and path != "-" else None
    request = Request(
        weights, columns, dimensions, _suffix(path), as_sample(sample), on_disk, sheet
    )
    request, rule = request._replace(forced=format is not None), dag and check_rule(dag)
    with naming(path), offering_no_weights():
        graph = _read(path, format, encoding, request)
        graph = named_by_labels(graph) if labels else graph
    note_loops(graph)
    graph = graph.unweighted() if weights is False else graph
    layout, matrix = graph.reading, graph.matrix
    if vertices is not None:
        with naming(vertices):
            graph = pkgutil.resolve_name(_VERTEX_READER)(graph, vertices, encoding)
    graph = graph.reversed() if reverse else graph
    reading = layout and _in_words(layout, graph, reverse)
    return replace(read_under(graph, rule), reading=reading, matrix=matrix)
