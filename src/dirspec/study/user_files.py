"""The user's own files: telling them from those of installed packages, and their checksums."""

import hashlib
import json
import os
import sys
import sysconfig
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from dirspec.datasets.origin import checksum
from dirspec.support.files import write_text

_OF_THE_INTERPRETER = "__main__", "__mp_main__", "sitecustomize", "usercustomize"
_PACKAGE = Path(__file__).resolve().parents[1]
_REMEMBERED = Path(".snakemake/checksums")
MISSING = "missing"
_REMEMBERED_FROM = 1 << 18  # bytes; a smaller file is read about as quickly as a note on it
_CLOCK_TICK = 2  # seconds within which a file system may give two changes the same time


def is_users_own(path: str) -> bool:
    if {"site-packages", "dist-packages"} & set(path.split(os.sep)):
        return False
    file = Path(path).resolve()
    homes = (_PACKAGE, Path(sysconfig.get_path("stdlib")).resolve())
    return file.is_file() and not any(map(file.is_relative_to, homes))


def short_path(path: str) -> str:
    """A path relative to the working directory if it lies within, so that it holds elsewhere."""
    file = Path(os.path.abspath(path))
    return str(file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file)


def own_modules(but: set[str]) -> list[str]:
    """The files of the user's modules that this process has imported, but for those named."""
    names = sorted(sys.modules.keys() - {*but, *_OF_THE_INTERPRETER})
    files = (getattr(sys.modules.get(name), "__dict__", {}).get("__file__") for name in names)
    return [short_path(file) for file in files if isinstance(file, str) and is_users_own(file)]


def file_checksum(path: str) -> str:
    """The SHA-256 of a file, or `MISSING`. A large one is read again only after a change."""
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
    settled = time.time() - status.st_ctime > _CLOCK_TICK
    found = checksum(path)
    if settled:
        with suppress(OSError):
            note.parent.mkdir(parents=True, exist_ok=True)
            write_text(note, json.dumps([state, found]))
    return found


def file_checksums(paths: Iterable[str]) -> dict[str, str]:
    return {path: file_checksum(path) for path in paths}
