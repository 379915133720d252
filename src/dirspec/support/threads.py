"""Independent calls on several threads. Kernels release the GIL, and so does most of NumPy."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from threading import Thread
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def _start(function: Callable[..., Result], *arguments: Any) -> Future[Result]:
    """Call a function on a daemon thread. After Ctrl-C, Python would wait for a pool's threads."""
    future = Future[Result]()

    def call() -> None:
        try:
            future.set_result(function(*arguments))
        except BaseException as error:
            future.set_exception(error)

    Thread(target=call, daemon=True).start()
    return future


def interruptibly(kernel: Callable[..., Result], *arguments: Any) -> Result:
    """Call a kernel that can run for seconds on another thread, so that this one hears Ctrl-C."""
    return _start(kernel, *arguments).result()


def work_off(
    step: Callable[[Item], tuple[list[Item], Result]], tasks: list[Item], threads: int
) -> Iterator[Result]:
    """Work off tasks on several threads. A step returns further tasks, and a result."""
    running: set[Future[tuple[list[Item], Result]]] = set()
    while tasks or running:
        if threads == 1:
            done = [step(tasks.pop())]
        else:
            running |= {
                _start(step, tasks.pop()) for _ in range(min(threads - len(running), len(tasks)))
            }
            finished, running = wait(running, return_when=FIRST_COMPLETED)
            done = [future.result() for future in finished]
        for more, result in done:
            tasks += more
            yield result


def spread(function: Callable[[Item], Result], items: Iterable[Item], threads: int) -> list[Result]:
    """Call a function on each item, on several threads. The results are in the items' order."""
    numbered = list(enumerate(items))

    def step(task: tuple[int, Item]) -> tuple[list[tuple[int, Item]], tuple[int, Result]]:
        return [], (task[0], function(task[1]))

    results = dict(work_off(step, numbered[::-1], max(min(threads, len(numbered)), 1)))
    return [results[number] for number, _ in numbered]
