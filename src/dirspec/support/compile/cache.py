"""Where machine code is kept between runs."""

import atexit
import os
import shutil
import sys
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from dirspec.support.fingerprint import source_hash

on_first_miss: list[Callable[[], None]] = []


def _places() -> list[Path]:
    """The folders to try for the cache: the chosen one, then the usual one if there is a home."""
    chosen = os.environ.get("DIRSPEC_CACHE") or os.environ.get("NUMBA_CACHE_DIR")
    usual = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    places = [
        os.path.expanduser(place) for place in (chosen, os.path.join(usual, "dirspec")) if place
    ]
    return [Path(place).absolute() for place in places if not place.startswith("~")]


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@cache
def cache_folder() -> Path | None:
    """The first writable place for compiled code."""
    return next(filter(_is_writable, _places()), None)


@cache
def _scratch() -> Path:
    folder = tempfile.mkdtemp(prefix="dirspec-")
    owner = os.getpid()
    atexit.register(lambda: shutil.rmtree(folder, True) if os.getpid() == owner else None)
    return Path(folder)


def _copy(source: Path, target: Path) -> None:
    """Copy a folder of compiled code whole or not at all, and without its permissions."""
    with tempfile.TemporaryDirectory(dir=target.parent) as temporary:
        draft = Path(temporary, "draft")
        for file in source.rglob("*.nb[ci]*"):
            copy = draft / file.relative_to(source)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
        draft.rename(target)


def _offers(folder: Path, filled: Path | None) -> bool:
    """Whether a cache folder can be written. A missing one is first copied from `filled`."""
    if filled and _is_writable(folder.parent) and not folder.exists():
        with suppress(OSError):  # another process came first
            _copy(filled, folder)
    return _is_writable(folder)


@cache
def folder_for(module: str, hooked: bool) -> Path | None:
    """A writable folder for a module's code. Numba reads no other, so a read-only one is copied."""
    import numba
    from llvmlite.binding import get_host_cpu_name

    # Numba misses edits to a callee in another file, so the folder's name covers them.
    # One folder per kind of CPU keeps the nodes of a cluster from racing for an index.
    name = f"{source_hash(module)}-{numba.__version__}-{get_host_cpu_name()}"
    if not hooked:
        name += "-plain"
    filled = None
    for place in _places():
        if _offers(place / name, filled):
            return place / name
        filled = filled or (place / name if os.path.isdir(place / name) else None)
    with suppress(OSError):  # there may be no folder for temporary files either
        if filled and _offers(_scratch() / name, filled):
            return _scratch() / name
    return None


def discard(folder: Path | None, function: str) -> None:
    """Remove a function's files, which may be damaged."""
    for file in folder.rglob(f"*.{function}-*") if folder else ():
        file.unlink(missing_ok=True)


def _seal_of(file: Path) -> Path:
    return file.with_name(f"{file.name}.crc")


def _checksum(file: Path) -> bytes:
    return b"%08x" % zlib.crc32(file.read_bytes())


def _files_of(folder: Path | None, function: str) -> list[Path]:
    return list(folder.rglob(f"*.{function}-*.nb[ci]")) if folder else []


def drop_damaged(folder: Path | None, function: str) -> dict[Path, int]:
    """Remove each file of a function that does not have its checksum, before Numba can load it.

    Damaged machine code would crash the process. Returns when each sound file was written.
    """
    sound = {}
    for file in _files_of(folder, function):
        with suppress(OSError):  # another process may have removed it
            if _seal_of(file).is_file() and _seal_of(file).read_bytes() == _checksum(file):
                sound[file] = file.stat().st_mtime_ns
            else:
                file.unlink()
    return sound


def seal(folder: Path | None, function: str, sound: dict[Path, int]) -> None:
    """Save the checksum of each file that was written since `drop_damaged` returned `sound`."""
    for file in _files_of(folder, function):
        with suppress(OSError):  # a full disk costs only the cache
            written = file.stat().st_mtime_ns
            if sound.get(file) != written:
                _seal_of(file).write_bytes(_checksum(file))
                sound[file] = written


@cache
def say_once(message: str) -> None:
    print(f"dirspec: {message}", file=sys.stderr)


@cache
def announce() -> None:
    """Say that compiling begins, and start whatever waits for the first miss of the cache."""
    say_once("compiling for this machine, once; some seconds")
    for call in on_first_miss:
        call()
