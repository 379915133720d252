"""Array types, and operations on permutations and groups."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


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


def distinct(keys: Ints) -> Ints:
    """The different keys, rising. `np.unique` hashes them, which takes thirty times as long."""
    keys = np.sort(keys)
    return np.append(keys[:1], keys[1:][keys[1:] != keys[:-1]])


def by_first_member(groups: Ints) -> Ints:
    """The same groups, numbered from 0 in the order of their first members."""
    _, first, group = np.unique(groups, return_index=True, return_inverse=True)
    return inverse(np.argsort(first))[group]


def exactly(amounts: Floats) -> tuple[list[int], Fraction]:
    """Each amount as a multiple of one unit, exactly."""
    ratios = [amount.as_integer_ratio() for amount in amounts.tolist()]
    common = max((denominator for _, denominator in ratios), default=1)  # all are powers of two
    return [top * (common // bottom) for top, bottom in ratios], Fraction(1, common)


def common_unit(amounts: Floats) -> float:
    """The greatest amount of which all are whole multiples, if their sums are exact; or else 0.

    Sums are exact while they stay below 2⁵³ times the greatest power of two that divides them all.
    """
    mantissa, exponent = np.frexp(amounts[amounts > 0])
    if not len(mantissa):
        return 1.0
    digits = np.ldexp(mantissa, 53).astype(np.int64)
    lowest = int((np.frexp(digits & -digits)[1] + exponent).min()) - 54
    if exponent.max() - lowest > 53:
        return 0.0
    whole = np.ldexp(amounts, -lowest)
    return math.ldexp(int(np.gcd.reduce(whole.astype(np.int64))), lowest) * bool(
        whole.sum() < 2**53
    )
