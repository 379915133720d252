"""Where machine code is kept between runs."""

import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from dirspec.support.fingerprint import source_hash

on_first_miss: list[Callable[[], None]] = []


@cache
def cache_folder() -> Path | None:
    """The first writable place for compiled code; never the installation itself."""
    chosen = os.environ.get("DIRSPEC_CACHE") or os.environ.get("NUMBA_CACHE_DIR")
    usual = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "dirspec")
    for folder in filter(None, [chosen, usual]):
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return Path(folder).absolute()
    return None


@cache
def _announce() -> None:
    print("dirspec: compiling for this machine, once; some seconds", file=sys.stderr)
    for call in on_first_miss:
        call()


def _save(folder: Path, save: Callable[..., None], *compiled: Any) -> None:
    """Take turns, since two writers could give one file name to two signatures.

    A full disk, or a file system without locks, costs only the cache.
    """
    with suppress(OSError), (folder / "lock").open("a") as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.lockf(lock, fcntl.LOCK_EX)
        save(*compiled)


def _load(store: Any, signature: Any, context: Any) -> Any:
    """Numba's own loader first imports all that a compilation needs, in most of a second."""
    from numba.core.runtime import rtsys

    rtsys.initialize(context)
    with suppress(OSError):
        if (found := store._load_overload(signature, context)) is not None:
            return found
    _announce()
    return None


def keep_on_disk(dispatcher: Any, folder: Path) -> None:
    import numba
    from llvmlite.binding import get_host_cpu_name

    # Numba misses edits to a callee in another file, so the folder's name covers them.
    # One folder per kind of CPU keeps the nodes of a cluster from racing for an index.
    name = f"{source_hash(dispatcher.py_func.__module__)}-{numba.__version__}-{get_host_cpu_name()}"
    settings: Any = numba.config
    previous, settings.CACHE_DIR = settings.CACHE_DIR, str(folder / name)
    try:
        dispatcher.enable_caching()
    except (OSError, RuntimeError):  # such as a shared cache with another user's folders
        return
    finally:
        settings.CACHE_DIR = previous
    dispatcher._cache.save_overload = partial(_save, folder, dispatcher._cache.save_overload)
    dispatcher._cache.load_overload = partial(_load, dispatcher._cache)
