"""How dirspec compiles its hot loops with Numba, and where it keeps the machine code."""

import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import config, event
from numba.core.runtime import rtsys

from dirspec.fingerprint import source_hash

Function = TypeVar("Function", bound=Callable[..., Any])
_njit: Any = numba.njit  # its declared type lacks the options below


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
    rtsys.initialize(context)
    with suppress(OSError):
        return store._load_overload(signature, context)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may allocate, and it releases the GIL."""
    compiled: Any = _njit(nogil=True, error_model="numpy", _nrt=True)(function)
    folder = cache_folder()
    if folder and not getattr(config, "DISABLE_JIT", False):
        # Numba misses edits to a callee in another file, so the folder's name covers them.
        # One folder per kind of CPU keeps the nodes of a cluster from racing for an index.
        name = f"{source_hash(function.__module__)}-{numba.__version__}-{_processor()}"
        settings: Any = config
        previous, settings.CACHE_DIR = settings.CACHE_DIR, str(folder / name)
        try:
            compiled.enable_caching()
            compiled._cache.save_overload = partial(_save, folder, compiled._cache.save_overload)
            compiled._cache.load_overload = partial(_load, compiled._cache)
        finally:
            settings.CACHE_DIR = previous
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls, and that neither makes nor returns arrays.

    Such a function needs no reference counts, whose atomic updates would cost more than its work.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, _njit(error_model="numpy", **options)(function))


@cache
def _processor() -> str:
    from llvmlite import binding

    return str(binding.get_host_cpu_name())


class _CompilationNotice(event.Listener):
    """Says once why the first call is slow."""

    announced = False

    def on_start(self, started: Any) -> None:
        ours = started.data["dispatcher"].py_func.__module__.startswith("dirspec")
        if ours and not self.announced:
            self.announced = True
            print("dirspec: compiling for this machine, once; up to a minute", file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
