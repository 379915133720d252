"""Choosing a reader for a file."""

import io
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from dirspec.formats.amounts import require_picks
from dirspec.formats.foreign import refuse_foreign_data, refuse_foreign_text
from dirspec.formats.guessed.embedded import find_embedded
from dirspec.formats.name_checks import warn_of_loops
from dirspec.formats.named import named_by_labels
from dirspec.formats.registry import REGISTRY, binary_format, marked_format, text_format, usual_name
from dirspec.formats.request import (
    Request,
    as_sample,
    check_columns,
    check_picks,
    check_weights,
    offering_no_weights,
)
from dirspec.formats.source import Source, decode, name_of, naming, read_bytes, zipped_format
from dirspec.graph.dag_rules import check_rule, read_under
from dirspec.graph.digraph import Graph
from dirspec.options import naming_misspelt_keywords
from dirspec.support.errors import InputError, unknown
from dirspec.support.forks import forks_await_first_call

FORMATS = list(REGISTRY)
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
    data = read_bytes(path)
    own_encoding = isinstance(path, io.TextIOBase)
    if format is None:
        refuse_foreign_data(data)
        format = binary_format(data) or zipped_format(data)
    if request.dimensions and format != "onnx":
        raise InputError("only an ONNX model has dimensions; leave --dim out")
    if request.sample is not None and format != "onnx":
        raise InputError("only an ONNX model can be measured; leave --measure and --sample out")
    if request.sheet is not None and format != "xlsx":
        raise InputError("only a workbook has sheets; leave --sheet out")
    embedded = None
    binary = format is not None and REGISTRY[format].binary
    if format is None or not binary:
        text = decode(data, "utf-8" if own_encoding else encoding)
        del data
        fenced = _FENCED.fullmatch(text) if text.startswith("```") else None
        if fenced:
            text = fenced[1]
        if not text or text.isspace():
            raise InputError("the file holds no graph")
        embedded = _embedded(text, format)
        format, text = embedded or (format or _text_format(text, request.suffix), text)
    if request.columns and not REGISTRY[format].has_columns:
        raise InputError(f"only a table has columns, and this is {format}; leave --columns out")
    graph = REGISTRY[format].read(data if binary else text, request)
    if embedded:
        graph = replace(graph, reading=f"{graph.reading or format}, without the text around it")
    return graph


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
    turned = "; then reversed" if reverse else ""
    text = f"Read as {layout}{turned}. {edge}."
    return "".join(c if c.isprintable() else "?" for c in text)


def _read_graph_file(
    path: Source, format: str | None, encoding: str | None, labels: bool, request: Request
) -> Graph:
    with naming(path), offering_no_weights():
        graph = _read(path, format, encoding, request)
        if labels:
            graph = named_by_labels(graph)
        if request.weights is False:
            graph = graph.unweighted()
        require_picks(graph, request)
    warn_of_loops(graph)
    return graph


def _read_with_vertices(
    read_file: Callable[[Request], Graph], path: Source, encoding: str | None, request: Request
) -> Graph:
    """Read a graph and its vertex table. `work` and `size` pick from the table, if it has them."""
    from dirspec.formats import vertex_table  # like each reader, only when it is needed

    of_table = Request(work=request.work, size=request.size)
    with naming(path):
        table = vertex_table.read_vertex_table(path, encoding, of_table)
    if table.has(request.work):
        request = request._replace(work=None)
    if table.has(request.size):
        request = request._replace(size=None)
    graph = read_file(request)
    with naming(path):
        joined = vertex_table.with_vertices(graph, table, of_table)
    return replace(joined, reading=graph.reading, matrix=graph.matrix)


@forks_await_first_call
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
    work: str | None = None,
    size: str | None = None,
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
            ignores all.
        encoding: For text that is not Unicode or Windows-1252.
        columns: The headers of a table's sources and targets.
        labels: Whether to name the vertices by their labels.
        reverse: Whether to turn each edge round, as where an arrow means "depends on". CMake's
            graph is turned once, with this or without.
        vertices: A table with each vertex's name, work and size.
        work: The column or attribute that holds the vertices' work. It is needed only where its
            name is an unusual one, or where several could be meant.
        size: The column or attribute that holds the sizes of the vertices' results.
        dimensions: The values of an ONNX model's symbolic dimensions.
        sample: Inputs by name, on which ONNX Runtime runs a model once to measure its sizes. Those
            that are not given are all ones; True gives none.
        sheet: The sheet to read, if several in a workbook could hold the graph.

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
    check_picks(work, size)
    rule = dag and check_rule(dag)
    request = Request(
        weights=check_weights(weights),
        columns=columns,
        dimensions=dimensions,
        suffix=_suffix(path),
        sample=as_sample(sample),
        path=Path(path) if isinstance(path, str | os.PathLike) and path != "-" else None,
        sheet=sheet,
        forced=format is not None,
        reverse=reverse,
        work=work,
        size=size,
    )
    read_file = partial(_read_graph_file, path, format, encoding, labels)
    if vertices is None:
        graph = read_file(request)
    else:
        graph = _read_with_vertices(read_file, vertices, encoding, request)
    if reverse:
        graph = graph.reversed()
    reading = graph.reading and _in_words(graph.reading, graph, reverse)
    return replace(read_under(graph, rule), reading=reading, matrix=graph.matrix)
