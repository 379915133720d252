"""Running a kernel as plain Python, which on a small graph is over before Numba has loaded.

Both ways do the same arithmetic in the same order, so the choice never shows in a result.
"""

import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

_SHORT = 150  # entries in an array; up to here no call takes much more than the allowance
allowance = 0.5  # seconds for the whole process: about what loading the compiled code takes
left_to_python: tuple[str, ...] = ()  # modules whose kernels are never compiled
DECLINED = object()


def _arrays(value: Any) -> Iterator[np.ndarray]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for member in value:
            yield from _arrays(member)


def interpret(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Run a small call of a kernel as plain Python. Return its result, or else DECLINED."""
    global allowance
    affordable = allowance > 0 and all(len(array) <= _SHORT for array in _arrays(arguments[:2]))
    if not (affordable or function.__module__ in left_to_python):
        return DECLINED
    began = time.perf_counter()
    before = [(array, array.copy()) for array in _arrays(arguments) if array.flags.writeable]
    try:
        with np.errstate(all="ignore"):
            return function(*arguments)
    except (ArithmeticError, ValueError):  # where machine code goes on with an infinity or a NaN
        for array, content in before:
            array[...] = content
        return DECLINED
    finally:
        allowance -= time.perf_counter() - began
