"""The time that a method takes, without what Python spends on compiling."""

import multiprocessing
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from dirspec.support.compile import jit


class Clock:
    """A stopwatch that stands still while code is compiled. A parent process can read it."""

    def __init__(self) -> None:
        self.state = multiprocessing.RawArray("d", [time.perf_counter(), 0])  # zero, and pause
        self.pauses = self.exclusions = 0  # how deeply each is nested
        self.excluded = 0.0  # seconds that count against the limit, but not as the method's

    def seconds(self) -> float:
        return float((self.state[1] or time.perf_counter()) - self.state[0])

    def restart(self) -> None:
        self.state[0] = time.perf_counter()
        self.excluded = 0.0

    @contextmanager
    def paused(self) -> Iterator[None]:
        self.pauses += 1
        if self.pauses == 1:
            self.state[1] = time.perf_counter()
        try:
            yield
        finally:
            self.pauses -= 1
            if self.pauses == 0:
                self.state[0] += time.perf_counter() - self.state[1]
                self.state[1] = 0


_running: list[Clock] = []  # the one clock of a child process


@contextmanager
def untimed() -> Iterator[None]:
    """Surround what is no part of a method's time, but still counts against its limit."""
    if not _running or threading.current_thread() is not threading.main_thread():
        yield
        return
    clock = _running[0]
    began = clock.seconds()
    clock.exclusions = clock.exclusions + 1
    try:
        yield
    finally:
        clock.exclusions -= 1
        if clock.exclusions == 0:
            clock.excluded += clock.seconds() - began


def start_timing(clock: Clock) -> None:
    """Make this process leave compiling out of the clock's time, for good."""
    _running[:] = [clock]
    jit.while_compiling = clock.paused
    jit.always_compile()  # or the time would be the interpreter's
