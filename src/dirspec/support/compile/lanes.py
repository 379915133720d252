"""Arithmetic on four numbers at a time.

LLVM vectorises a sum only if it may reorder it, which rounds differently on each processor. Here
the order is written out: every fourth entry goes to one lane. Python does the same with arrays,
and `lanes_llvm` says what compiled code does.
"""

import numpy as np

from dirspec.support.arrays import Floats

WIDTH = 4
Lanes = Floats  # they add, subtract and multiply, also with a number; but not in place


def load(rows: Floats, row: int, at: int) -> Lanes:
    """Load the lanes at a place of a row, which is contiguous and a whole number of lanes long."""
    return rows[row, at : at + WIDTH].copy()


def store(rows: Floats, row: int, at: int, lanes: Lanes) -> None:
    rows[row, at : at + WIDTH] = lanes


def zeros() -> Lanes:
    return np.zeros(WIDTH)


def across(lanes: Lanes) -> float:
    """The sum of the lanes."""
    total: float = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
    return total
