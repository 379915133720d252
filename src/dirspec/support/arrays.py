"""Array types, and the few array operations that compiled code shares."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dirspec.support.compile.jit import helper

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

# Indexing by an unsigned number spares a hot loop the test for negative indices.
unsigned: Any = np.uint32
# Passing every integer at one width keeps Numba from compiling a function several times.
wide: Any = np.int64


@helper
def copy_into(target: NDArray[Any], source: NDArray[Any]) -> None:
    """`target[:] = source`, which Numba takes seconds to compile."""
    for i in range(len(source)):
        target[i] = source[i]


@helper
def fill(target: NDArray[Any], value: float) -> None:
    """`target.fill(value)`, which is also slow to compile."""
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


def inverse(order: Ints) -> Ints:
    """The position of each vertex in `order`."""
    position = np.empty(len(order), np.int32)
    position[order] = np.arange(len(order), dtype=np.int32)
    return position


def starts(groups: Ints, count: int) -> Ints:
    """Where each of `count` groups begins once sorted, followed by the end of the last."""
    start = np.zeros(count + 1, np.int32)
    np.cumsum(np.bincount(groups, minlength=count), out=start[1:])
    return start


def sums(groups: Ints, values: Floats, count: int) -> Floats:
    """The sum of `values` in each of `count` groups."""
    return np.bincount(groups, values, count).astype(np.float64, copy=False)


def by_first_member(groups: Ints) -> Ints:
    """The same groups, numbered from 0 in the order of their first members."""
    _, first, group = np.unique(groups, return_index=True, return_inverse=True)
    return inverse(np.argsort(first))[group]


def exactly(amounts: Floats) -> tuple[list[int], Fraction]:
    """Each amount as a multiple of one unit, exactly."""
    ratios = [amount.as_integer_ratio() for amount in amounts.tolist()]
    common = max((denominator for _, denominator in ratios), default=1)  # all are powers of two
    return [top * (common // bottom) for top, bottom in ratios], Fraction(1, common)
