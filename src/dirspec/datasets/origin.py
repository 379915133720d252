"""Where a file came from."""

import hashlib
import json
from pathlib import Path

from dirspec.support.files import PathLike


def checksum(path: PathLike) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def origin_path(download: PathLike) -> Path:
    return Path(f"{download}.origin.json")


def _origin(download: PathLike) -> dict[str, str]:
    path = origin_path(download)
    return dict(json.loads(path.read_bytes())) if path.is_file() else {}


def fetched_from(download: PathLike) -> str:
    """The address that answered in the end, and when; empty if that was not recorded."""
    origin = _origin(download)
    return "{url}, {time}".format_map(origin) if "url" in origin else ""


def failure_of(download: PathLike) -> str:
    """Why a download left only an empty file."""
    return _origin(download).get("failure", "the download is empty")
