"""Keeping a fork from copying a lock that another thread holds, which would hang the child."""

# These take locks before a fork, and loading needs those locks. Hooks run in the reverse order of
# their registration, so with these imports first, a fork waits for us before it takes them.
import concurrent.futures.thread  # noqa: F401
import logging  # noqa: F401
import os
import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

loading = threading.RLock()  # a thread holds it while it imports or compiles our code
_first_call = threading.RLock()
_forking = threading.RLock()

if hasattr(os, "register_at_fork"):
    for _lock in loading, _first_call, _forking:  # a fork takes them from the last to the first
        os.register_at_fork(
            before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
        )


def _begin_first_call() -> bool:
    """Take the lock, unless another thread's first call has it. A fork may have it too."""
    if _first_call.acquire(blocking=False):
        return True
    with _forking:
        return _first_call.acquire(blocking=False)


def forks_await_first_call(function: Function) -> Function:
    """Make a fork wait for the first call, in which NumPy and SciPy import more of themselves."""
    called = threading.Event()

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        if called.is_set() or not _begin_first_call():
            return function(*arguments, **keywords)
        try:
            return function(*arguments, **keywords)
        finally:
            called.set()
            _first_call.release()

    return cast(Function, call)
