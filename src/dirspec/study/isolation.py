"""Running a function in a child process, so that no crash or hang takes the job with it."""

import multiprocessing
import os
import resource
import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from dirspec.support.compile import jit
from dirspec.support.errors import InvalidResultError, TimeLimitError

KILLED = "killed, most likely for want of memory"
_STATUS: dict[type, str] = {TimeLimitError: "timeout", InvalidResultError: "invalid"}
_untimed: list[float] = []  # seconds, in a child process
_now: Callable[[], float] = time.perf_counter  # and there its clock


class Outcome(NamedTuple):
    status: str  # ok, timeout, crashed or invalid
    seconds: float  # without compiling, or loading what was compiled
    result: Any = None
    message: str = ""


class Clock:
    """A stopwatch that stands still while code is compiled. A parent process can read it."""

    def __init__(self) -> None:
        self.state = multiprocessing.RawArray("d", [time.perf_counter(), 0])  # zero, and pause
        self.depth = 0

    def seconds(self) -> float:
        return float((self.state[1] or time.perf_counter()) - self.state[0])

    @contextmanager
    def paused(self) -> Iterator[None]:
        self.depth += 1
        if self.depth == 1:
            self.state[1] = time.perf_counter()
        try:
            yield
        finally:
            self.depth -= 1
            if self.depth == 0:
                self.state[0] += time.perf_counter() - self.state[1]
                self.state[1] = 0


@contextmanager
def untimed() -> Iterator[None]:
    """For what is no part of a method's time, but still counts against its limit."""
    began = _now()
    yield
    _untimed.append(_now() - began)


def _die_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _child(function: Callable[[], Any], clock: Clock, megabytes: int, pipe: Connection) -> None:
    threading.Thread(target=_die_with, args=[os.getppid()], daemon=True).start()
    if megabytes:
        resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20, megabytes << 20))
    global _now
    jit.while_compiling, _now = clock.paused, clock.seconds
    jit.always_compile()  # or the time would be the interpreter's
    try:
        began, result = clock.seconds(), function()
        pipe.send(Outcome("ok", clock.seconds() - began - sum(_untimed), result))
    except Exception as error:
        traceback.print_exc()
        status = _STATUS.get(type(error))
        message = "out of memory" if isinstance(error, MemoryError) else str(error) or repr(error)
        pipe.send(Outcome(status or "crashed", clock.seconds(), message=message))


def _kill_family(pid: int) -> None:
    import psutil

    child = psutil.Process(pid)
    for process in [child, *child.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def _cause(code: int) -> str:
    if -code in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        raise KeyboardInterrupt  # someone is stopping the workflow; the method is not at fault
    if -code == signal.SIGKILL:
        return KILLED
    return f"ended by {signal.strsignal(-code)}" if code < 0 else f"exited with status {code}"


def isolated(function: Callable[[], Any], seconds: float, megabytes: int = 0) -> Outcome:
    """The outcome of `function()` under a limit on time and, unless it is 0, on memory."""
    context, clock = multiprocessing.get_context("fork"), Clock()
    reader, writer = context.Pipe(duplex=False)
    child = context.Process(target=_child, args=(function, clock, megabytes, writer))
    child.start()
    writer.close()
    try:
        while not reader.poll(0.1) and child.is_alive():
            if clock.seconds() > seconds:
                _kill_family(child.pid or 0)
                return Outcome("timeout", clock.seconds(), message=f"stopped after {seconds:g} s")
        with suppress(EOFError, OSError):
            if reader.poll():
                return Outcome(*reader.recv())
        child.join()
        return Outcome("crashed", clock.seconds(), message=_cause(child.exitcode or 0))
    finally:
        child.kill()
        child.join()
        reader.close()
