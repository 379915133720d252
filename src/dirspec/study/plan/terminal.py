"""What a build shows in place of Snakemake's log, which stays whole in `.snakemake/log/`."""

import logging
import sys
from collections.abc import Callable
from typing import Any

_LINES = 5  # of progress, where the output is no terminal
_KEPT = "Complete log", "Report created", "Trying to restart"


class Terse(logging.Filter):
    """Once a build begins, lets only warnings and failures through, and shows its progress."""

    def __init__(self, when_idle: Callable[[], None]) -> None:
        super().__init__()
        self.when_idle, self.said = when_idle, 0
        self.building = self.failed = False
        self.bar: Any = None

    def advance(self, done: int, total: int) -> None:
        if sys.stderr.isatty():
            from tqdm import tqdm

            layout = "{n}/{total} jobs |{bar}| {elapsed}"
            self.bar = self.bar or tqdm(total=total, bar_format=layout, leave=False)
            self.bar.update(done - self.bar.n)
            if done == total:
                self.bar.close()
        elif _LINES * done // total > self.said:
            self.said = _LINES * done // total
            print(f"{done} of {total} jobs are done.", file=sys.stderr)

    def filter(self, record: logging.LogRecord) -> bool:
        event, message = getattr(record, "event", None), str(record.msg)
        self.building |= message.startswith("Building DAG")
        if not self.building:  # the answer to --list-rules, say
            return event != "workflow_started"
        if event == "progress":
            self.advance(vars(record)["done"], vars(record)["total"])
        elif message.startswith("Nothing to be done"):
            print(message, file=sys.stderr)
            self.when_idle()
        self.failed |= record.levelno >= logging.ERROR
        shown = record.levelno >= logging.WARNING or (self.failed and message.startswith(_KEPT))
        if shown and self.bar is not None:
            self.bar.clear()
        return shown


def quieten(logger: logging.Logger, when_idle: Callable[[], None]) -> None:
    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler":
            handler.addFilter(Terse(when_idle))
