"""A graph from a file or a download, or the graph of a computation on such a matrix."""

import hashlib
import re
import warnings
from contextlib import suppress

from dirspec.datasets.computation import computation_graph
from dirspec.formats.matrix_market import read_entries
from dirspec.formats.reading import read_graph
from dirspec.formats.source import decode, naming, read_bytes
from dirspec.graph.digraph import Graph
from dirspec.graph.matrices import Entries, from_entries
from dirspec.study.own_methods import Entry
from dirspec.study.user_files import file_checksum
from dirspec.support.errors import InputError

_READING = (
    "format", "encoding", "weights", "columns", "labels", "reverse", "vertices", "work", "size",
    "dimensions", "sample", "sheet",
)  # fmt: skip
_RECONSTRUCTED = re.compile(r"^% *\S+/\S+, reconstructed: (.+)", re.MULTILINE)


def stored_entries(entry: Entry) -> Entries:
    """The entries of a Matrix Market file, which `as_stored` keeps from being mirrored."""
    with naming(entry["path"]):
        entries = read_entries(decode(read_bytes(entry["path"])))
    return entries._replace(mirror=0) if entry.get("as_stored") else entries


def _has_values(path: str, how: Entry) -> bool:
    """Whether a file is a model or a workflow, whose work and sizes are no mere attributes."""
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        whole = {key: value for key, value in how.items() if key not in ("vertices", "reverse")}
        return read_graph(path, **whole).values is not None
    return False


def read_entry(entry: Entry) -> Graph:
    if "computation" not in entry and not entry.get("as_stored"):
        how = {key: entry[key] for key in _READING if key in entry}
        if entry.get("attributes") is False and not _has_values(entry["path"], how):
            how["weights"] = False
        return read_graph(entry["path"], **how)
    matrix = stored_entries(entry)
    if "computation" in entry:
        pattern = matrix.size, matrix.rows, matrix.columns
        return computation_graph(entry["computation"], *pattern, entry.get("steps", 1))
    graph = from_entries(matrix, bool(entry.get("weights")), range(1, matrix.size + 1))
    return graph.reversed() if entry.get("reverse") else graph


def checksums_of(entry: Entry) -> tuple[list[str], str]:
    """The checksums that an entry may give as its `sha256`, the usual one first.

    Also returns how a mirror made a matrix that is no copy, if the file says so.
    """
    of_file = file_checksum(entry["path"])
    if "suitesparse" not in entry.get("matrix", entry):
        return [of_file], ""
    # Mirrors pack their archives in their own ways, so the matrix file within is what counts.
    matrix = read_bytes(entry["path"])
    how = _RECONSTRUCTED.search(matrix[:10_000].decode(errors="replace"))
    return [hashlib.sha256(matrix).hexdigest(), of_file], how[1].strip() if how else ""
