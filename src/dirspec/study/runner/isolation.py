"""Running a function in a child process, so that no crash or hang takes the job with it."""

import ctypes
import multiprocessing
import os
import resource
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, NamedTuple, NoReturn

import psutil

from dirspec.study.runner.clock import Clock, start_timing
from dirspec.study.store.usage import loaded_modules
from dirspec.support.errors import InvalidResultError, TimeLimitError

KILLED = "killed, most likely for want of memory"
_STATUS: dict[type, str] = {TimeLimitError: "timeout", InvalidResultError: "invalid"}
_ADOPT_ORPHANS = 36  # PR_SET_CHILD_SUBREAPER, of Linux's prctl
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes in ru_maxrss


class Outcome(NamedTuple):
    status: str  # ok, timeout, crashed or invalid
    seconds: float  # without imports, compiling, or loading what was compiled
    result: Any = None
    message: str = ""
    megabytes: float | None = None  # the peak resident memory of its largest process
    modules: Mapping[str, str] = {}  # the file of each module that it had imported


def kill_descendants(pid: int) -> None:
    with suppress(psutil.NoSuchProcess):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                process.kill()


def _die_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    kill_descendants(os.getpid())
    os._exit(1)


def _call(function: Callable[[], Any], clock: Clock) -> Outcome:
    try:
        began, result = clock.seconds(), function()
        return Outcome("ok", clock.seconds() - began - clock.excluded, result)
    except SystemExit as error:
        return Outcome("crashed", clock.seconds(), message=f"exited with status {error.code}")
    except Exception as error:
        traceback.print_exc()
        message = "out of memory" if isinstance(error, MemoryError) else str(error) or repr(error)
        return Outcome(_STATUS.get(type(error), "crashed"), clock.seconds(), message=message)


def _child(function: Callable[[], Any], clock: Clock, megabytes: int, pipe: Connection) -> NoReturn:
    try:
        threading.Thread(target=_die_with, args=[os.getppid()], daemon=True).start()
        if sys.platform == "linux":  # so that what a command leaves running can be found
            ctypes.CDLL(None).prctl(_ADOPT_ORPHANS, 1, 0, 0, 0)
        if megabytes:
            resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20, megabytes << 20))
        start_timing(clock)
        outcome = _call(function, clock)
        kill_descendants(os.getpid())
        sys.stdout.flush()
        sys.stderr.flush()
        pipe.send(outcome._replace(modules=loaded_modules()))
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


def _largest_descendant(pid: int) -> float:
    """The megabytes of the largest process under one, which the kernel counts only once it ends."""
    sizes = [0]
    for process in psutil.Process(pid).children(recursive=True):
        with suppress(psutil.Error):
            sizes.append(process.memory_info().rss)
    return max(sizes) / 1e6


def _await(child: int, pipe: Connection, clock: Clock, seconds: float) -> Outcome | None:
    """The child's answer or its timeout; None if it has ended without either."""
    while not pipe.poll(0.1):
        if psutil.Process(child).status() == psutil.STATUS_ZOMBIE and not pipe.poll():
            return None
        if clock.seconds() > seconds:
            message = f"stopped after {seconds:g} s"
            return Outcome("timeout", clock.seconds(), None, message, _largest_descendant(child))
    with suppress(EOFError, OSError):
        return Outcome(*pipe.recv())
    return None


def isolated(function: Callable[[], Any], seconds: float, megabytes: int = 0) -> Outcome:
    """The outcome of `function()` under a limit on time and, unless it is 0, on memory."""
    clock, (reader, writer) = Clock(), multiprocessing.Pipe(duplex=False)
    sys.stdout.flush()  # or the child would write it once more
    if (child := os.fork()) == 0:
        _child(function, clock, megabytes, writer)
    writer.close()
    try:
        outcome = _await(child, reader, clock, seconds)
    finally:
        kill_descendants(child)
        os.kill(child, signal.SIGKILL)  # one that is already ending keeps its own exit code
        _, status, used = os.wait4(child, 0)
        reader.close()
    if outcome is None:
        cause = _cause(os.waitstatus_to_exitcode(status))
        outcome = Outcome("crashed", clock.seconds(), message=cause)
    peak = max(used.ru_maxrss * _RSS_UNIT / 1e6, outcome.megabytes or 0)
    return outcome._replace(megabytes=round(peak, 1))
