"""A binary min-heap of (key, item) pairs in fixed arrays. Equal keys go to the smaller item."""

from typing import NamedTuple

import numpy as np

from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import allocator, helper

VERTEX_BITS = 0xFFFFFFFF  # an item may carry a tie-breaker above its vertex


class Heap(NamedTuple):
    """The arrays of a binary heap. Its user keeps the current size, which `push` and `pop` take."""

    keys: Floats
    items: Ints


@allocator
def new_heap(capacity: int) -> Heap:
    return Heap(np.empty(capacity, np.float64), np.empty(capacity, np.int64))


@helper
def _precedes(key: float, item: int, other_key: float, other_item: int) -> bool:
    return (key < other_key) | ((key == other_key) & (item < other_item))


@helper
def push(heap: Heap, size: int, key: float, item: int) -> int:
    """Add a pair, and return the new size."""
    keys, items = heap
    hole = size
    while hole > 0:
        above = (hole - 1) >> 1
        if not _precedes(key, item, keys[above], items[above]):
            break
        keys[hole], items[hole] = keys[above], items[above]
        hole = above
    keys[hole], items[hole] = key, item
    return size + 1


@helper
def pop(heap: Heap, size: int) -> int:
    """Remove the least pair, which is at index 0, and return the new size."""
    keys, items = heap
    size -= 1
    hole = 0
    below = 1
    while below < size:
        # Slot `size` still holds the pair to be placed, so it is safe to compare with.
        below += _precedes(keys[below + 1], items[below + 1], keys[below], items[below])
        if below == size:
            break
        keys[hole], items[hole] = keys[below], items[below]
        hole = below
        below = 2 * below + 1
    push(heap, hole, keys[size], items[size])
    return size
