"""How dirspec compiles its hot loops with Numba, and where it keeps the machine code."""

import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import config, event

from dirspec.fingerprint import source_hash

Function = TypeVar("Function", bound=Callable[..., Any])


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


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may allocate, and it releases the GIL."""
    compiled: Any = numba.njit(nogil=True, error_model="numpy", _nrt=True)(function)
    folder = cache_folder()
    if folder and not getattr(config, "DISABLE_JIT", False):
        # Numba misses edits to a callee in another file, so the folder's name covers them.
        # One folder per kind of CPU keeps the nodes of a cluster from racing for an index.
        name = f"{source_hash(function.__module__)}-{numba.__version__}-{_processor()}"
        settings: Any = config
        previous, settings.CACHE_DIR = settings.CACHE_DIR, str(folder / name)
        try:
            compiled.enable_caching()
        finally:
            settings.CACHE_DIR = previous
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls, and that neither makes nor returns arrays.

    Such a function needs no reference counts, whose atomic updates would cost more than its work.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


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
