"""Matrices of the SuiteSparse collection (Davis and Hu 2011), from its website or a mirror.

`suitesparse.csv` has the collection's own counts for the paper's matrices.
"""

import csv
from functools import partial
from pathlib import Path

from dirspec.datasets.downloads import FAILURES, PassingError, explain, fetch
from dirspec.formats.matrix_market import read_entries
from dirspec.formats.source import decode, read_bytes
from dirspec.support.addresses import is_remote
from dirspec.support.errors import InputError
from dirspec.support.files import PathLike


def _check(archive: Path, matrix: str) -> None:
    with archive.open("rb") as file:
        if file.read(2) != b"\x1f\x8b":
            raise PassingError("the answer is not an archive; it may be an error or login page")
    try:
        data = read_bytes(archive)
    except InputError as error:  # cut short, by a server that gave no length
        raise PassingError(str(error)) from None
    entries = read_entries(decode(data))
    nonzero = entries.values != 0
    mirrored = nonzero & (entries.rows != entries.columns) & bool(entries.mirror)
    found = entries.size, int(nonzero.sum() + mirrored.sum())
    for row in csv.DictReader(Path(__file__).with_suffix(".csv").read_text().splitlines()):
        expected = int(row["rows"]), int(row["nonzeros"])
        if row["matrix"] == matrix and found != expected:
            raise InputError(f"it has {found} rows and nonzeros, not the collection's {expected}")


def download(matrix: str, url: str, target: PathLike, *, pause: float = 1.0) -> None:
    """Save the checked archive of `matrix`, which is GROUP/NAME, or leave nothing behind."""
    base, mark, query = url.partition("?") if is_remote(url) else (url, "", "")
    address = f"{base.rstrip('/')}/MM/{matrix}.tar.gz{mark}{query}"
    try:
        fetch(address, target, partial(_check, matrix=matrix), pause)
    except FAILURES as error:
        remedy = (
            "Add the graphs that need it to the study's `exclude`, or set "
            "`suitesparse: {url: ...}` to a mirror"
        )
        raise explain(f"{matrix} from {address}", error, remedy) from None
