"""From a graph's entry in the config to the graph."""

import re
from typing import Any

from dirspec.datasets.computation import computation_graph
from dirspec.datasets.generated import generate
from dirspec.datasets.planted import planted_graph
from dirspec.formats.matrix_market import read_entries
from dirspec.formats.reading import naming, read_graph
from dirspec.formats.source import decode, read_bytes
from dirspec.graph.digraph import Graph
from dirspec.graph.matrices import Entries, from_entries

_READING = "format encoding weights columns labels reverse vertices dimensions sample sheet".split()  # noqa: SIM905
_RECONSTRUCTED = re.compile(r"^% *\S+/\S+, reconstructed: (.+)", re.MULTILINE)


def stored_entries(entry: dict[str, Any]) -> Entries:
    with naming(entry["path"]):
        entries = read_entries(decode(read_bytes(entry["path"])))
    return entries._replace(mirror=0) if entry.get("as_stored") else entries


def reconstruction(entry: dict[str, Any]) -> str:
    """How a mirror made a matrix that is no copy, from `% GROUP/NAME, reconstructed: HOW`."""
    if "suitesparse" not in entry.get("matrix", entry):
        return ""
    found = _RECONSTRUCTED.search(read_bytes(entry["path"])[:10_000].decode(errors="replace"))
    return found[1].strip() if found else ""


def make_graph(entry: dict[str, Any]) -> Graph:
    """Where the entry names a file or a download, its `path` says where that is."""
    if "planted" in entry:
        shape = {"vertices": entry["vertices"], "seed": entry["seed"]}
        return planted_graph(entry["planted"], entry["alpha"], **shape)
    if "generate" in entry:
        return generate(entry["generate"], entry["vertices"], entry.get("seed", 1))
    if "computation" not in entry and not entry.get("as_stored"):
        return read_graph(entry["path"], **{key: entry[key] for key in _READING if key in entry})
    matrix = stored_entries(entry)
    if "computation" in entry:
        pattern = matrix.size, matrix.rows, matrix.columns
        return computation_graph(entry["computation"], *pattern, entry.get("steps", 1))
    graph = from_entries(matrix, bool(entry.get("weights")), range(1, matrix.size + 1))
    return graph.reversed() if entry.get("reverse") else graph
