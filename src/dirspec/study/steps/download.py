"""Downloads. One that fails leaves an empty file and its cause, so that the rest is built."""

import json
import os
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from dirspec.datasets import suitesparse
from dirspec.datasets.downloads import UnreachableError, download_checked
from dirspec.datasets.origin import origin_path
from dirspec.support.addresses import variable_for
from dirspec.support.errors import InputError
from dirspec.support.files import write_text

_HOSTS = Path(".snakemake/hosts")  # for each, whether it answered in the last build that asked


def _attempt(download: Callable[[], None], address: str) -> str | None:
    """Download, and return any failure. A host that has never answered in this build is skipped."""
    host = urlsplit(address).netloc.rpartition("@")[2]
    build = os.environ.get("DIRSPEC_BUILD", "")
    answered = _HOSTS / f"{host}.answered"
    silent = _HOSTS / f"{host}.silent"
    silent_in, _, cause = (silent.read_text() if silent.is_file() else "").partition("\n")
    has_answered = answered.is_file() and answered.read_text() == build
    if build and silent_in == build and not has_answered:
        return f"it was not tried, after this failure: {cause}"
    _HOSTS.mkdir(parents=True, exist_ok=True)
    failure = None
    try:
        with warnings.catch_warnings(action="ignore"):  # import_graph keeps the reader's notes
            download()
    except UnreachableError as error:
        write_text(silent, f"{build}\n{error}")
        return str(error)
    except InputError as error:
        failure = str(error)
    write_text(answered, build)
    return failure


def _download(download: Callable[[], None], address: str, output: str) -> None:
    if failure := _attempt(download, address):
        print(f"dirspec: {failure}")
        write_text(origin_path(output), json.dumps({"failure": failure}))
        write_text(output, "")


def download_matrix(*, matrix: str, mirror: str, output: str) -> None:
    """Fetch and check the SuiteSparse matrix GROUP/NAME."""
    mirror = os.environ.get(variable_for("mirror"), mirror)
    _download(partial(suitesparse.download, matrix, mirror, output), mirror, output)


def download_file(*, url: str, sha256: str, output: str) -> None:
    """Fetch a file, and keep it if it has this checksum."""
    url = os.environ.get(variable_for(sha256), url)
    _download(partial(download_checked, url, sha256, output), url, output)
