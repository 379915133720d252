"""The SHA-256 of users' files. A large file is read again only once it may have changed."""

import hashlib
import json
import os
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from dirspec.datasets.origin import checksum
from dirspec.support.files import write_text

_REMEMBERED = Path(".snakemake/checksums")
MISSING = "missing"
_REMEMBERED_FROM = 1 << 18  # bytes; a smaller file is read about as quickly as a note on it
_CLOCK_TICK = 2  # seconds within which a file system may give two changes the same time


def file_checksum(path: str) -> str:
    """The checksum of a file's content, or `MISSING`."""
    if not os.path.isfile(path):
        return MISSING
    status = os.stat(path)
    if not os.access(path, os.R_OK):  # such as a program that may only be run
        return f"unreadable-{status.st_size}-{status.st_mtime_ns}"
    if status.st_size < _REMEMBERED_FROM:
        return checksum(path)
    # The change time moves with every write and rename, and no program can set it back.
    state = [status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns]
    note = _REMEMBERED / hashlib.sha256(os.fsencode(path)).hexdigest()[:24]
    with suppress(OSError, ValueError):
        known_state, known = json.loads(note.read_bytes())
        if known_state == state:
            return str(known)
    settled, found = time.time() - status.st_ctime > _CLOCK_TICK, checksum(path)
    if settled:
        with suppress(OSError):
            note.parent.mkdir(parents=True, exist_ok=True)
            write_text(note, json.dumps([state, found]))
    return found


def file_checksums(paths: Iterable[str]) -> dict[str, str]:
    return {path: file_checksum(path) for path in paths}
