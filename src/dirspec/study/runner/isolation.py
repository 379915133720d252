"""Running a function in a child process, so that no crash or hang takes the job with it."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, NamedTuple, NoReturn

import psutil

from dirspec.study.records import storable
from dirspec.study.runner import importing
from dirspec.study.runner.clock import Clock, start_timing
from dirspec.study.user_files import own_modules
from dirspec.support.errors import AbsentError, InvalidResultError, TimeLimitError

KILLED = "killed, most likely for want of memory"
OUT_OF_MEMORY = "out of memory"
_STATUS: dict[type, str] = {
    TimeLimitError: "timeout",
    InvalidResultError: "invalid",
    AbsentError: "absent",
}
_SHORT = 0.5  # seconds, below which loading code is a notable share of a first call
_ADOPT_ORPHANS = 36  # PR_SET_CHILD_SUBREAPER, of Linux's prctl
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes in ru_maxrss


class Outcome(NamedTuple):
    status: str  # ok, timeout, crashed, invalid or absent
    seconds: float  # without compiling, or loading what was compiled
    result: Any = None
    message: str = ""
    megabytes: float | None = None  # the peak resident memory of its largest process
    modules: Sequence[str] = ()  # the files of the user's modules that it imported


def kill_descendants(pid: int) -> None:
    with suppress(psutil.NoSuchProcess):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                process.kill()


def _adopt_orphans(adopt: bool) -> None:
    """Become the parent of any descendant whose own parent ends, so that it can be found."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_ADOPT_ORPHANS, int(adopt), 0, 0, 0)


def _end_orphans(own_children: list[psutil.Process]) -> None:
    """End what a child has left running, as it does when it crashes."""
    while orphans := [p for p in psutil.Process().children() if p not in own_children]:
        for orphan in orphans:
            with suppress(psutil.Error):
                orphan.kill()
                orphan.wait()


def _die_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    kill_descendants(os.getpid())
    os._exit(1)


def _call(function: Callable[[], Any], clock: Clock) -> Outcome:
    try:
        clock.restart()
        result = function()
        return Outcome("ok", clock.seconds() - clock.excluded, result)
    except SystemExit as error:
        return Outcome(
            "crashed", clock.seconds(), message=storable(f"exited with status {error.code}")
        )
    except Exception as error:
        traceback.print_exc()
        message = OUT_OF_MEMORY if isinstance(error, MemoryError) else str(error) or repr(error)
        return Outcome(
            _STATUS.get(type(error), "crashed"), clock.seconds(), message=storable(message)
        )


def _call_warm(function: Callable[[], Any], clock: Clock, repeat_within: float) -> Outcome:
    """Time a second call too, if loading code may have taken much of the first."""
    loaded = set(sys.modules)
    first = _call(function, clock)
    imported = any(not name.startswith("dirspec") for name in sys.modules.keys() - loaded)
    if first.status != "ok" or first.seconds > (repeat_within if imported else _SHORT):
        return first
    second = _call(function, clock)
    return (
        first._replace(seconds=min(first.seconds, second.seconds))
        if second.status == "ok"
        else first
    )


def _child(
    function: Callable[[], Any], clock: Clock, repeat_within: float, pipe: Connection
) -> NoReturn:
    try:
        threading.Thread(target=_die_with, args=[os.getppid()], daemon=True).start()
        _adopt_orphans(True)
        own_pid = os.getpid()
        importing.listeners[:] = [pipe.send]  # at once, since this process may be killed
        start_timing(clock)
        loaded = set(sys.modules)
        outcome = (
            _call_warm(function, clock, repeat_within) if repeat_within else _call(function, clock)
        )
        if os.getpid() != own_pid:  # the function has forked, and this copy has returned too
            os._exit(0)
        kill_descendants(own_pid)
        sys.stdout.flush()
        sys.stderr.flush()
        pipe.send(outcome._replace(modules=own_modules(but=loaded)))
    except KeyboardInterrupt:
        kill_descendants(os.getpid())
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _cause(code: int) -> str:
    """Why a child ended without an answer, from its exit code."""
    if -code in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        raise KeyboardInterrupt  # someone is stopping the workflow; the method is not at fault
    if -code == signal.SIGKILL:
        return KILLED
    return f"ended by {signal.strsignal(-code)}" if code < 0 else f"exited with status {code}"


def _megabytes(pid: int, proportional: bool = False) -> list[float]:
    """The resident memory of a process and of each one under it.

    With `proportional`, a page that several share is divided among them. That is slower to read.
    """
    sizes = [0.0]
    with suppress(psutil.Error):
        for process in psutil.Process(pid), *psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                used = process.memory_full_info() if proportional else process.memory_info()
                sizes.append(getattr(used, "pss", used.rss) / 1e6)
    return sizes


def _passed_limit(child: int, clock: Clock, seconds: float, megabytes: float) -> Outcome | None:
    if clock.seconds() > seconds:
        message = f"stopped after {seconds:g} s"
        return Outcome("timeout", clock.seconds(), None, message, max(_megabytes(child)))
    sizes = _megabytes(child) if megabytes else [0]
    if sum(sizes) <= megabytes:
        return None
    if max(sizes) <= megabytes and sum(_megabytes(child, proportional=True)) <= megabytes:
        return None  # forked workers share most of their pages
    message = f"{OUT_OF_MEMORY}: stopped at {megabytes:.0f} MB"
    return Outcome("crashed", clock.seconds(), None, message, max(sizes))


def _await(
    child: int, pipe: Connection, passed_limit: Callable[[], Outcome | None], modules: list[str]
) -> Outcome | None:
    """Wait for the child's answer, or until it passes a limit. None if it ends without either.

    The user's modules that it imports meanwhile are added to `modules`.
    """
    while True:
        while not pipe.poll(0.1):
            if psutil.Process(child).status() == psutil.STATUS_ZOMBIE and not pipe.poll():
                return None
            if outcome := passed_limit():
                return outcome
        try:
            message = pipe.recv()
        except (EOFError, OSError):
            return None
        if not isinstance(message, str):
            return Outcome(*message)
        modules.append(message)


def isolated(
    function: Callable[[], Any], seconds: float, megabytes: float = 0, repeat_within: float = 0
) -> Outcome:
    """Call `function()` in a child process, under limits on its time and its resident memory.

    A memory limit of 0 means none.

    Unless `repeat_within` is 0, the function may be called twice, for a time without the loading
    of code: if it was short, or if it imported something and ended within so many seconds.
    """
    clock = Clock()
    reader, writer = multiprocessing.Pipe(duplex=False)
    modules: list[str] = []
    own_children = psutil.Process().children()
    _adopt_orphans(True)
    sys.stdout.flush()  # or the child would write it once more
    child = os.fork()
    if child == 0:
        _child(function, clock, repeat_within, writer)
    writer.close()
    try:
        outcome = _await(
            child, reader, partial(_passed_limit, child, clock, seconds, megabytes), modules
        )
    finally:
        kill_descendants(child)
        os.kill(child, signal.SIGKILL)  # one that is already ending keeps its own exit code
        _, status, used = os.wait4(child, 0)
        reader.close()
        _end_orphans(own_children)
        _adopt_orphans(False)
    if outcome is None:
        cause = _cause(os.waitstatus_to_exitcode(status))
        outcome = Outcome("crashed", clock.seconds(), message=cause)
    peak = max(used.ru_maxrss * _RSS_UNIT / 1e6, outcome.megabytes or 0)
    return outcome._replace(megabytes=round(peak, 1), modules=sorted({*modules, *outcome.modules}))
