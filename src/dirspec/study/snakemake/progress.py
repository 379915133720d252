"""How far a build is: a bar on a terminal, and elsewhere a line now and then."""

import sys
import threading
import time
from collections.abc import Callable
from typing import Any

_LINES = 5  # at even steps of a build, where there is no terminal
_SILENCE = 45  # seconds after which a line is due in any case


class Progress:
    """Shows how far a build is.

    `waiting_for` says what else there is to know of the unfinished jobs, if anything.
    """

    def __init__(self, waiting_for: Callable[[], str], silence: float = _SILENCE) -> None:
        self.waiting_for, self.silence = waiting_for, silence
        self.done = self.total = 0
        self.began = self.said = time.monotonic()
        self.bar: Any = None
        self.over = threading.Event()
        threading.Thread(target=self._keep_talking, daemon=True).start()

    def _keep_talking(self) -> None:
        while not self.over.wait(self.silence / 9):
            if self.bar is not None:
                self.bar.set_postfix_str(self.waiting_for())
            elif time.monotonic() - self.said >= self.silence:
                self._report()

    def _report(self) -> None:
        self.said = time.monotonic()
        state = f"{self.done} of {self.total} jobs are done" if self.total else "No job has begun"
        minutes, seconds = divmod(int(self.said - self.began), 60)
        waiting = self.waiting_for()
        self.say(f"{state} after {minutes}:{seconds:02}." + f" {waiting}." * bool(waiting))

    def advance(self, done: int, total: int) -> None:
        steps = _LINES * done // total - _LINES * self.done // total
        self.done, self.total = done, total
        if sys.stderr.isatty():
            from tqdm import tqdm

            if self.bar is None:
                layout = "{n}/{total} jobs |{bar}| {elapsed}{postfix}"
                self.bar = tqdm(total=total, bar_format=layout, leave=False)
            self.bar.update(done - self.bar.n)
        elif steps:
            self._report()
        if done == total:
            self.close()

    def make_room(self) -> None:
        if self.bar is not None:
            self.bar.clear()

    def say(self, line: str) -> None:
        self.make_room()
        sys.stderr.write(f"{line}\n")

    def close(self) -> None:
        self.over.set()
        if self.bar is not None:
            self.bar.close()
