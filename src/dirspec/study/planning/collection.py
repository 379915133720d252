"""Picking matrices from the index of the SuiteSparse collection, by name, pattern and size.

What an entry picked is saved with its study, so that the study stays the same when the collection
grows, and so that a cluster's nodes need no network.
"""

import csv
import importlib
import json
from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from dirspec.study.own_methods import Entry
from dirspec.study.records import load, save
from dirspec.support.errors import InputError, counted, unknown

FILTERS = "vertices", "edges", "kind", "symmetric", "most"
_BYTES_PER_ENTRY = 10  # in an archive, very roughly: a pattern takes 3, and random reals take 14


class Matrix(NamedTuple):
    group: str
    name: str
    rows: int
    columns: int
    nonzeros: int
    symmetric: bool  # in its pattern
    kind: str

    @property
    def path(self) -> str:
        return f"{self.group}/{self.name}"


def is_pattern(name: str) -> bool:
    return bool(set(name) & set("*?["))


def parse_index(text: str) -> list[Matrix]:
    """Read `ssstats.csv`, whose first two lines are a count and a date."""
    try:
        matrices = [
            Matrix(
                row[0], row[1], int(row[2]), int(row[3]), int(row[4]), float(row[9]) == 1, row[11]
            )
            for row in csv.reader(text.splitlines()[2:])
            if row
        ]
    except (ValueError, IndexError):
        matrices = []
    if not matrices:
        raise InputError("the answer is not the collection's index; it may be an error page")
    return matrices


def _passes(matrix: Matrix, entry: Entry) -> bool:
    sizes = {"vertices": matrix.rows, "edges": matrix.nonzeros}
    kinds = entry.get("kind", "")
    return (
        matrix.rows == matrix.columns
        and all(
            entry[key][0] <= size <= entry[key][1] for key, size in sizes.items() if key in entry
        )
        and any(
            k.lower() in matrix.kind.lower() for k in ([kinds] if isinstance(kinds, str) else kinds)
        )
        and entry.get("symmetric", matrix.symmetric) == matrix.symmetric
    )


def _named(name: str, index: list[Matrix]) -> list[Matrix]:
    """Find the matrices that a pattern or a name matches. Either may leave the group out."""
    known = {matrix: matrix.path if "/" in name else matrix.name for matrix in index}
    found = [matrix for matrix, title in known.items() if fnmatchcase(title, name)]
    if is_pattern(name):
        return found
    if not found:
        hint = str(unknown("matrix", name, known.values())).partition(" Choices: ")[0]
        raise InputError(f"{hint} The collection's index does not have it")
    if len(found) > 1:
        raise InputError(f"{name} could be {' or '.join(m.path for m in found)}; say which")
    if found[0].rows != found[0].columns:
        raise InputError(
            f"{found[0].path} is {found[0].rows} by {found[0].columns}, and not square"
        )
    return found


def pick(entry: Entry, index: list[Matrix]) -> list[Matrix]:
    """The square matrices that an entry names and that pass its filters.

    `most` keeps those with the fewest nonzeros.
    """
    names = entry["suitesparse"]
    named = (
        m for name in ([names] if isinstance(names, str) else names) for m in _named(name, index)
    )
    found = [matrix for matrix in dict.fromkeys(named) if _passes(matrix, entry)]
    if not found:
        raise InputError(f"no square matrix of the collection fits {json.dumps(entry)}")
    kept = set(sorted(found, key=lambda matrix: matrix.nonzeros)[: entry.get("most")])
    return [matrix for matrix in found if matrix in kept]


def _describe(matrices: list[Matrix]) -> str:
    rows = [m.rows for m in matrices]
    nonzeros = sum(m.nonzeros for m in matrices)
    span = f"{min(rows):,}" + (f" to {max(rows):,}" if max(rows) > min(rows) else "")
    return (
        f"{counted(len(matrices), 'matrix', 'matrices')} of {span} rows, with {nonzeros:,} "
        f"nonzeros in all (very roughly {max(nonzeros * _BYTES_PER_ENTRY / 1e6, 0.1):,.1f} MB to "
        "download)"
    )


class Collection:
    """The collection at one address. `warn` is told what will be downloaded into `results`."""

    def __init__(self, url: str, results: Callable[[], Path], warn: Callable[[str], None]) -> None:
        self.url = url
        self.results = results
        self.warn = warn

    @cached_property
    def index(self) -> list[Matrix]:
        """The collection's index, fetched anew; an older copy serves if that fails."""
        path = self.results() / "downloads/ssstats.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        suitesparse = importlib.import_module("dirspec.datasets.suitesparse")  # slow, seldom needed
        try:
            suitesparse.download_index(self.url, path, parse_index)
        except InputError:
            if not path.is_file():
                raise
        return parse_index(path.read_text("utf-8"))

    def matrices(self, study: str, key: str, entry: Entry) -> list[str]:
        """List an entry's matrices as GROUP/NAME. The list is saved, and later builds reuse it."""
        saved = self.results() / study / "matrices.json"
        question = json.dumps(entry, sort_keys=True)
        picks = load(saved)["picks"] if saved.is_file() else {}
        if question not in picks:
            found = pick(entry, self.index)
            picks[question] = {"matrices": [m.path for m in found], "size": _describe(found)}
            saved.parent.mkdir(parents=True, exist_ok=True)
            save(saved, {"picks": picks})
        paths: list[str] = picks[question]["matrices"]
        if not all((self.results() / f"downloads/{path}.tar.gz").exists() for path in paths):
            self.warn(f"In the study {study}, {key} is {picks[question]['size']}.")
        return paths
