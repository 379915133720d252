"""Progress of long calls, shown on a terminal only."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(task: str, total: float) -> Iterator[Callable[[float], object]]:
    """Yield a function that advances a bar, which appears after a second."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda amount: None
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}"
    with tqdm(total=total, desc=task, delay=1, leave=False, bar_format=layout) as bar:
        yield lambda amount: bar.update(min(amount, total - bar.n))
