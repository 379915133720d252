"""The small operations that compiled loops share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dirspec.support.arrays import Floats
from dirspec.support.compile.jit import helper

# Indexing by an unsigned number spares a hot loop the test for negative indices.
unsigned: Any = np.uint32
# Passing every integer at one width keeps Numba from compiling a function several times.
wide: Any = np.int64


@helper
def copy_into(target: NDArray[Any], source: NDArray[Any]) -> None:
    """Copy an array by a loop, since Numba takes seconds to compile `target[:] = source`."""
    for i in range(len(source)):
        target[i] = source[i]


@helper
def fill(target: NDArray[Any], value: float) -> None:
    """Fill an array by a loop, since Numba is slow to compile `target.fill(value)`."""
    for i in range(len(target)):
        target[i] = value


@helper
def total(values: Floats) -> float:
    """A sum in a fixed order, with two chains so that the additions overlap."""
    even = odd = 0.0
    for i in range(len(values) // 2):
        even += values[2 * i]
        odd += values[2 * i + 1]
    return even + odd + (values[-1] if len(values) % 2 else 0.0)


@helper
def noise(seed: int, index: int) -> float:
    """The `index`th number in [0, 1) of the stream `seed`: SplitMix64, which needs no state."""
    z = (np.uint64(index) + (np.uint64(seed) << np.uint64(36))) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(z >> np.uint64(11))) * 2.0**-53
