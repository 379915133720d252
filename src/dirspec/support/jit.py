"""How dirspec compiles its hot loops with Numba, and where it keeps the machine code.

Numba is imported by the first call of a compiled function, and none of its settings stay changed.
"""

import os
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache, partial, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

from dirspec.support.fingerprint import source_hash

Function = TypeVar("Function", bound=Callable[..., Any])
_preparing = threading.RLock()
while_compiling: Callable[[], AbstractContextManager[Any]] = nullcontext  # a study stops its clock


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
    print("dirspec: compiling for this machine, once; up to a minute", file=sys.stderr)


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


def _keep_on_disk(dispatcher: Any, folder: Path) -> None:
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


def _compile(compile: Callable[..., Any], *arguments: Any) -> Any:
    with while_compiling():
        return compile(*arguments)


class _Compiled:
    """A function that becomes Numba's when Python first calls it, or compiled code names it."""

    def __init__(self, function: Callable[..., Any], cached: bool, **options: bool) -> None:
        update_wrapper(self, function)
        self.function, self.cached, self.options = function, cached, options
        self.dispatcher: Any = None

    def prepare(self) -> Any:
        with _preparing, while_compiling():
            if self.dispatcher is None:
                import numba

                njit: Any = numba.njit  # its declared type lacks our options
                dispatcher = njit(error_model="numpy", **self.options)(self.function)
                if self.cached and dispatcher is not self.function and (folder := cache_folder()):
                    _keep_on_disk(dispatcher, folder)
                if dispatcher is not self.function:
                    dispatcher._compile_for_args = partial(_compile, dispatcher._compile_for_args)
                self.dispatcher = dispatcher
        return self.dispatcher

    @property
    def _numba_type_(self) -> Any:
        return self.prepare()._numba_type_

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return (self.dispatcher or self.prepare())(*arguments, **keywords)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may allocate, and it releases the GIL."""
    return cast(Function, _Compiled(function, cached=True, nogil=True, _nrt=True))


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls, and that neither makes nor returns arrays.

    Such a function needs no reference counts, whose atomic updates would cost more than its work.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, _Compiled(function, cached=False, **options))
