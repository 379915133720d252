"""A download as a job. If it fails, it leaves an empty file and a note, and the rest is built."""

import os
import warnings
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

from dirspec.datasets.downloads import UnreachableError
from dirspec.study.store.notes import add_to_note
from dirspec.support.errors import InputError
from dirspec.support.files import write_text

_UNREACHABLE = Path(".snakemake/unreachable")  # for each host, the build that last waited for it


def download_or_note(download: Callable[[], None], address: str, output: str) -> None:
    """Download a file from an address, unless this build has already waited for it in vain."""
    host = urlsplit(address).netloc.rpartition("@")[2]
    marker, failure = _UNREACHABLE / f"{host}.txt", None
    build, _, cause = (marker.read_text() if marker.is_file() else "").partition("\n")
    if build == os.environ.get("DIRSPEC_BUILD"):
        failure = f"it was not tried, after this failure: {cause}"
    else:
        try:
            with warnings.catch_warnings(action="ignore"):  # import_graph keeps the reader's notes
                download()
        except InputError as error:
            print(f"dirspec: {(failure := str(error))}")
            if isinstance(error, UnreachableError):
                marker.parent.mkdir(parents=True, exist_ok=True)
                write_text(marker, f"{os.environ.get('DIRSPEC_BUILD', '')}\n{error}")
    add_to_note(output, failure=failure)
    if failure:
        write_text(output, "")
