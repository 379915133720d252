"""Independent calls on several threads. Kernels release the GIL, and so does most of NumPy."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


@contextmanager
def _pool(threads: int) -> Iterator[ThreadPoolExecutor]:
    """Ctrl-C does not wait for the calls that are under way."""
    pool = ThreadPoolExecutor(threads)
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def spread(function: Callable[[Item], Result], items: Iterable[Item], threads: int) -> list[Result]:
    """The results in the order of the items."""
    items = list(items)
    if min(threads, len(items)) < 2:
        return [function(item) for item in items]
    with _pool(threads) as pool:
        return list(pool.map(function, items))


def work_off(
    step: Callable[[Item], tuple[list[Item], Result]], tasks: list[Item], threads: int
) -> Iterator[Result]:
    """A step returns further tasks, and a result. The results come in any order."""
    while tasks and threads == 1:
        more, result = step(tasks.pop())
        tasks += more
        yield result
    if tasks:
        with _pool(threads) as pool:
            running = {pool.submit(step, task) for task in tasks}
            while running:
                finished, running = wait(running, return_when=FIRST_COMPLETED)
                for more, result in (future.result() for future in finished):
                    running |= {pool.submit(step, task) for task in more}
                    yield result
