"""Matrices of the SuiteSparse collection (Davis and Hu 2011), from its website or a mirror.

`suitesparse.csv` has the collection's own counts for the paper's matrices.
"""

import csv
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from dirspec.datasets.downloads import FAILURES, explain, fetch, is_blocked
from dirspec.formats.matrix_market import read_entries
from dirspec.formats.source import decode, read_bytes
from dirspec.support.addresses import is_remote
from dirspec.support.errors import InputError
from dirspec.support.files import PathLike


def _check(archive: Path, matrix: str) -> None:
    with archive.open("rb") as file:
        if file.read(2) != b"\x1f\x8b":
            raise InputError("the answer is not an archive; it may be an error or login page")
    entries = read_entries(decode(read_bytes(archive)))
    nonzero = entries.values != 0
    mirrored = nonzero & (entries.rows != entries.columns) & bool(entries.mirror)
    found = entries.size, int(nonzero.sum() + mirrored.sum())
    for row in csv.DictReader(Path(__file__).with_suffix(".csv").read_text().splitlines()):
        expected = int(row["rows"]), int(row["nonzeros"])
        if row["matrix"] == matrix and found != expected:
            raise InputError(f"it has {found} rows and nonzeros, not the collection's {expected}")


def _address(url: str, file: str) -> str:
    base, mark, query = url.partition("?") if is_remote(url) else (url, "", "")
    return f"{base.rstrip('/')}/{file}{mark}{query}"


def _remedy(error: BaseException) -> str:
    asked = urlsplit(getattr(getattr(error, "request", None), "url", None) or "")
    if asked.scheme == "http" and is_blocked(error):
        return (
            f"The file is on {asked.hostname}, which has only plain http, and this machine or its "
            "network may block that. On another machine, run the study's command with "
            "`--until download_matrix`. Copy its folder results/downloads here under another name, "
            "and set it as the mirror, with `suitesparse: {url: THAT FOLDER}`"
        )
    return (
        "Add the graphs that need it to the study's `exclude`, or set `suitesparse: {url: ...}` "
        "to a mirror"
    )


def download(matrix: str, url: str, target: PathLike, *, pause: float = 1.0) -> None:
    """Save the checked archive of `matrix`, which is GROUP/NAME, or leave nothing behind.

    A folder has the collection's layout, or that of a study's downloads.
    """
    address = _address(url, f"MM/{matrix}.tar.gz")
    downloaded = _address(url, f"{matrix}.tar.gz")
    if not is_remote(url) and Path(downloaded).expanduser().is_file():
        address = downloaded
    try:
        fetch(address, target, partial(_check, matrix=matrix), pause)
    except FAILURES as error:
        raise explain(f"{matrix} from {address}", error, _remedy(error)) from None


def download_index(url: str, target: PathLike, check: Callable[[str], object]) -> None:
    """Save the collection's index, if `check` accepts its text."""
    address = _address(url, "files/ssstats.csv")
    downloaded = _address(url, "ssstats.csv")
    if not is_remote(url) and Path(downloaded).expanduser().is_file():
        address = downloaded

    def check_draft(draft: Path) -> None:
        check(draft.read_text("utf-8", errors="replace"))

    try:
        fetch(address, target, check_draft)
    except FAILURES as error:
        remedy = "Name each matrix as GROUP/NAME, or set `suitesparse: {url: ...}` to a mirror"
        raise explain(f"the collection's index from {address}", error, remedy) from None
