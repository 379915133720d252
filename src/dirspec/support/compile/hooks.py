"""What dirspec does with Numba's private names, to compile, load and run faster.

None of it changes a result. A hook that cannot be attached is left out, and `jit` turns them all
off if a compilation fails. DIRSPEC_PLAIN_NUMBA=1 does so from the start.
"""

import os
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from dirspec.support.compile.cache import announce, say_once

enabled = os.environ.get("DIRSPEC_PLAIN_NUMBA", "0") in ("", "0")
_LEAN_COMPILER_TESTED_ON = 0, 68  # it could go wrong in silence, so no other version gets it


@cache
def _lean_compiler() -> dict[str, Any]:
    import numba

    with suppress(Exception):
        if numba.version_info.short == _LEAN_COMPILER_TESTED_ON:
            from dirspec.support.compile.lowering import LeanCompiler

            return {"pipeline_class": LeanCompiler}
    return {}


def say_fallback() -> None:
    import numba

    say_once(
        f"note: our shortcuts do not fit Numba {numba.__version__}, so compiling takes longer; "
        "the results are the same"
    )


def explain_slow_compiling() -> None:
    """Say so if the lean compiler is wanted and cannot be had."""
    if enabled and not _lean_compiler():
        say_fallback()


def options(allocates: bool, from_python: bool) -> dict[str, Any]:
    """The options for `njit` that drop the reference counts and wrappers that are not needed."""
    if not enabled:
        return {}
    wrappers = {"no_cfunc_wrapper": True, "no_cpython_wrapper": not from_python}
    return {"_nrt": allocates, **wrappers, **_lean_compiler()}


def _save(store: Any, save: Callable[..., None], folder: Path, *compiled: Any) -> None:
    """Save compiled code under a lock, since two writers could give two signatures one name.

    A full disk, or a file system without locks, costs only the cache.
    """
    with suppress(OSError), (folder / "lock").open("a") as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.lockf(lock, fcntl.LOCK_EX)
        try:
            save(*compiled)
        except Exception:  # the index is damaged, so begin a new one
            store.flush()
            save(*compiled)


def _load(
    load: Callable[..., Any], start: Callable[..., None], signature: Any, context: Any
) -> Any:
    """Load compiled code without the imports of Numba's loader, which take most of a second."""
    start(context)
    with suppress(Exception):  # a damaged file is a miss
        found = load(signature, context)
        if found is not None:
            return found
    announce()
    return None


def attach(
    dispatcher: Any, folder: Path | None, compiling: Callable[[], AbstractContextManager[Any]]
) -> None:
    """Install the hooks on one compiled function.

    `compiling` surrounds each further compilation, for other types of arguments.
    """
    if not enabled:
        return
    try:
        _watch_compilations(dispatcher, compiling)
        if folder is not None:
            _speed_up_cache(dispatcher._cache, folder)
    except (AttributeError, ImportError):
        say_fallback()


def _watch_compilations(
    dispatcher: Any, compiling: Callable[[], AbstractContextManager[Any]]
) -> None:
    compile = dispatcher._compile_for_args

    def watched(*arguments: Any) -> Any:
        with compiling():
            return compile(*arguments)

    dispatcher._compile_for_args = watched


def _speed_up_cache(store: Any, folder: Path) -> None:
    from numba.core.runtime import rtsys

    store.save_overload = partial(_save, store, store.save_overload, folder)
    store.load_overload = partial(_load, store._load_overload, rtsys.initialize)
