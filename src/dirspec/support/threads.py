"""Independent calls on several threads. Kernels release the GIL, and so does most of NumPy."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


@contextmanager
def _pool(threads: int) -> Iterator[ThreadPoolExecutor]:
    """A pool of threads that does not wait for the calls under way after Ctrl-C."""
    pool = ThreadPoolExecutor(threads)
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def spread(function: Callable[[Item], Result], items: Iterable[Item], threads: int) -> list[Result]:
    """Call a function on each item, on several threads. The results are in the items' order."""
    items = list(items)
    if min(threads, len(items)) < 2:
        return [function(item) for item in items]
    with _pool(threads) as pool:
        return list(pool.map(function, items))


def work_off(
    step: Callable[[Item], tuple[list[Item], Result]], tasks: list[Item], threads: int
) -> Iterator[Result]:
    """Work off tasks on several threads. A step returns further tasks, and a result."""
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
