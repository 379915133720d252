"""Matrices of the SuiteSparse collection (Davis and Hu 2011), from its website or a mirror.

`suitesparse.csv` has the collection's own counts for the paper's matrices.
"""

import csv
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit

import requests
from tenacity import Retrying, retry_if_exception, stop_after_attempt, wait_exponential

from dirspec.formats.matrix_market import read_entries
from dirspec.formats.source import check_unpacked, decode, read_bytes
from dirspec.support.errors import InputError
from dirspec.support.files import PathLike, atomic

_ATTEMPTS = 4
_TIMEOUT = 30  # seconds of silence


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


def _fetch(address: str, target: Path) -> None:
    with (
        requests.get(address, stream=True, timeout=_TIMEOUT) as response,
        target.open("wb") as file,
    ):
        response.raise_for_status()
        for chunk in response.iter_content(1 << 20):
            file.write(chunk)
            check_unpacked(file.tell(), file.tell())


def _may_pass(error: BaseException) -> bool:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return error.response.status_code >= 500 or error.response.status_code in (408, 429)
    return isinstance(error, requests.RequestException | InputError)


def download(matrix: str, url: str, target: PathLike, *, pause: float = 1.0) -> None:
    """Save the checked archive of `matrix`, which is GROUP/NAME, or leave nothing behind."""
    address = f"{url.rstrip('/')}/MM/{matrix}.tar.gz"
    remote = urlsplit(url).scheme in ("http", "https")
    local = unquote(urlsplit(address).path) if url.startswith("file:") else address
    attempts = Retrying(
        stop=stop_after_attempt(_ATTEMPTS if remote else 1),
        wait=wait_exponential(pause),
        retry=retry_if_exception(_may_pass),
        reraise=True,
    )
    try:
        for attempt in attempts:
            with attempt, atomic(target) as draft:
                if remote:
                    _fetch(address, draft)
                else:
                    shutil.copyfile(Path(local).expanduser(), draft)
                _check(draft, matrix)
    except (OSError, InputError) as error:
        raise InputError(
            f"cannot get {matrix} from {address}: {error}. Add the graphs that need it to the "
            "study's `exclude`, or set `suitesparse: {url: ...}` to a mirror"
        ) from None
