"""Making the graph of an entry. Only the module for its kind is imported."""

import hashlib
import importlib
from typing import Any, NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph

Entry = dict[str, Any]  # where it names a file or a download, its `path` says where that is
_MODULES = {"generate": "generated", "function": "functions", "path": "files"}


class Made(NamedTuple):
    graph: Graph
    checksums: list[str]  # any of which the entry may give as `sha256`; the first is the usual
    reconstructed: str = ""  # how a mirror made a matrix that is no copy


def content_checksum(graph: Graph) -> str:
    """The SHA-256 of the edges and all weights, for a graph that has no file."""
    arrays = graph.tail, graph.head, graph.weight, graph.vertex_weight, graph.size
    return hashlib.sha256(b"".join(array.astype("<f8").tobytes() for array in arrays)).hexdigest()


def basic_facts(graph: Graph) -> dict[str, Any]:
    """A graph's size, what its reader dropped, and the share of edges that have an opposite."""
    u, v = graph.tail.astype(np.int64), graph.head.astype(np.int64)
    symmetry = float(np.isin(u << 32 | v, v << 32 | u).sum() / max(graph.m, 1))
    return {"vertices": graph.n, "edges": graph.m, "symmetry": symmetry, **graph.dropped._asdict()}


def make_graph(entry: Entry) -> Made:
    module = next(module for key, module in _MODULES.items() if key in entry)
    made: Made = importlib.import_module(f"dirspec.study.sources.{module}").make(entry)
    return made
