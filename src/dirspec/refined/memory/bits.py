"""Sets of tasks as rows of bits, for compiled code."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dirspec.support.compile.jit import helper

Bits = NDArray[np.uint64]
_ONE: Any = np.uint64(1)


def words_for(count: int) -> int:
    return count // 64 + 1


@helper
def has(rows: Bits, row: int, member: int) -> bool:
    return bool(rows[row, member >> 6] >> np.uint64(member & 63) & _ONE)


@helper
def add(rows: Bits, row: int, member: int) -> None:
    rows[row, member >> 6] |= _ONE << np.uint64(member & 63)


@helper
def remove(rows: Bits, row: int, member: int) -> None:
    rows[row, member >> 6] &= ~(_ONE << np.uint64(member & 63))


@helper
def next_member(rows: Bits, row: int, start: int) -> int:
    """The least member from `start` on, or −1."""
    member = start
    while member >> 6 < rows.shape[1]:
        rest = rows[row, member >> 6] >> np.uint64(member & 63)
        if rest & _ONE:
            return member
        skipped = 1 if rest & np.uint64(255) else 8
        member = member + skipped if rest else (member | 63) + 1
    return -1
