"""The solvers' vectors, as rows of one array.

A row is padded with zeros to a whole number of lanes, so that no loop has a remainder.
"""

import numpy as np

from dirspec.support.arrays import Floats
from dirspec.support.compile.jit import helper
from dirspec.support.compile.lanes import WIDTH, across, load, store, zeros


def row_numbers(count: int, first: int = 0) -> list[int]:
    """Row numbers as NumPy's integers: Numba would compile a function anew for each of Python's."""
    return list(np.arange(first, first + count, dtype=np.int64))


@helper
def inner(rows: Floats, a: int, b: int) -> float:
    products = zeros()
    for v in range(0, rows.shape[1], WIDTH):
        products = products + load(rows, a, v) * load(rows, b, v)
    return across(products)


@helper
def add(rows: Floats, target: int, factor: float, source: int) -> None:
    for v in range(0, rows.shape[1], WIDTH):
        store(rows, target, v, load(rows, target, v) + factor * load(rows, source, v))


@helper
def assign(rows: Floats, target: int, factor: float, source: int) -> None:
    for v in range(0, rows.shape[1], WIDTH):
        store(rows, target, v, factor * load(rows, source, v))


@helper
def clear(rows: Floats, target: int) -> None:
    for v in range(0, rows.shape[1], WIDTH):
        store(rows, target, v, zeros())
