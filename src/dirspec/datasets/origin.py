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


def fetched_from(download: PathLike) -> str:
    """The address that answered in the end, and when; empty if that was not recorded."""
    if not origin_path(download).is_file():
        return ""
    return "{url}, {time}".format_map(json.loads(origin_path(download).read_bytes()))
