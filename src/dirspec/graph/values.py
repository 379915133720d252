"""Values: the tensors, files and scratch space that a graph's vertices make and read."""

import math
from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from dirspec.support.arrays import Floats, Ints, Mask, distinct, starts, sums
from dirspec.support.errors import InputError

NO_PRODUCER = -1


class Value(NamedTuple):
    """A tensor, a file or scratch space.

    It is held from its producer's step to that of its last reader, both included, and is sent once
    to each other part that reads it.

    Attributes:
        producer: The vertex that makes it. None makes it a parameter, which lies on each part that
            reads it, and counts in neither the peak nor the volume.
        size: What it takes, usually in bytes.
        readers: The vertices that read it. Without any, it is held in its producer's step alone.
        kept: Whether it is held to the last step, like the outputs of a model.
        name: For messages.
    """

    producer: Hashable | None
    size: float
    readers: Iterable[Hashable] = ()
    kept: bool = False
    name: str = ""


class Values(NamedTuple):
    """All values of a graph, and which vertices read them.

    In read i, the vertex `reader[i]` reads the value `value[i]`. The reads are sorted and distinct.
    """

    producer: Ints  # of each value
    size: Floats
    kept: Mask
    names: np.ndarray
    value: Ints
    reader: Ints

    @classmethod
    def one_each(cls, sizes: Floats, tail: Ints, head: Ints) -> "Values":
        """The short form: each vertex has one result, which all its successors read."""
        n = len(sizes)
        vertices = np.arange(n, dtype=np.int32)
        return cls(vertices, sizes, np.zeros(n, bool), np.broadcast_to("", n), tail, head)

    def select(self, chosen: Mask) -> "Values":
        number = np.cumsum(chosen, dtype=np.int32) - 1
        read = chosen[self.value]
        each = self.producer[chosen], self.size[chosen], self.kept[chosen], self.names[chosen]
        return Values(*each, number[self.value[read]], self.reader[read])

    @property
    def results(self) -> "Values":
        made = self.producer != NO_PRODUCER
        return self if made.all() else self.select(made)

    @property
    def parameters(self) -> "Values":
        return self.select(self.producer == NO_PRODUCER)

    def followed_by(self, other: "Values") -> "Values":
        shifted = other._replace(value=other.value + len(self.size))
        return Values(*map(np.concatenate, zip(self, shifted, strict=True)))

    def with_reads(self, chosen: Mask) -> "Values":
        return self._replace(value=self.value[chosen], reader=self.reader[chosen])

    def relabel(self, number: Ints) -> "Values":
        """The values under new numbers of the vertices, which may merge them; −1 leaves one out."""
        producer = np.append(number, NO_PRODUCER)[self.producer].astype(np.int32)
        reader = number[self.reader]
        read = (reader >= 0) & (reader != producer[self.value])
        value, reader = _distinct(self.value[read], reader[read])
        stays = (producer >= 0) | (self.producer == NO_PRODUCER)
        return self._replace(producer=producer, value=value, reader=reader).select(stays)

    def readers(self) -> list[list[int]]:
        """The vertices that read each value."""
        start = starts(self.value, len(self.size)).tolist()
        reader = self.reader.tolist()
        return [reader[start[i] : start[i + 1]] for i in range(len(self.size))]

    def made_by_each(self, n: int) -> Floats:
        results = self.results
        return sums(results.producer, results.size, n)

    def read_in(self, part: Ints) -> tuple[Ints, Ints]:
        """Each pair of a value and a part that reads it, once."""
        return _distinct(self.value, part[self.reader])

    def held_by_each(self, part: Ints, parts: int) -> Floats:
        """The size of the values that each part reads."""
        value, where = self.read_in(part)
        return sums(where, self.size[value], parts)


def _distinct(value: Ints, reader: Ints) -> tuple[Ints, Ints]:
    key = distinct(value.astype(np.int64) << 32 | reader)
    return (key >> 32).astype(np.int32), (key & 0xFFFFFFFF).astype(np.int32)


def check_values(given: Iterable[Value], names: Sequence[Hashable]) -> Values:
    """Check a caller's values, whose vertices are indices or else among the `names`."""
    index = {} if isinstance(names, range) else {name: v for v, name in enumerate(names)}

    def vertex(given: Any) -> int:
        if isinstance(given, Integral) and not isinstance(given, bool):
            if 0 <= int(given) < len(names):
                return int(given)
        elif isinstance(given, Hashable) and given in index:
            return index[given]
        raise InputError(f"{given!r} is no vertex; the indices are 0 to {len(names) - 1}")

    def checked(given: Any) -> tuple[int, list[int]]:
        if not isinstance(given, Value):
            raise InputError(f"expected a dirspec.Value, not {given!r:.60}")
        if not isinstance(given.size, Real) or not 0 <= float(given.size) < math.inf:
            raise InputError(f"its size must be a finite number from 0 up, not {given.size!r}")
        if isinstance(given.readers, str) or not isinstance(given.readers, Iterable):
            raise InputError(f"its readers must be a collection of vertices, not {given.readers!r}")
        producer = NO_PRODUCER if given.producer is None else vertex(given.producer)
        readers = [vertex(reader) for reader in given.readers]
        if producer in readers:
            raise InputError(f"{names[producer]} both makes and reads it; leave that reader out")
        return producer, readers

    if not isinstance(given, Iterable) or isinstance(given, Value):
        raise InputError("values must be a list of dirspec.Value")
    values = list(given)
    ends = []
    for number, item in enumerate(values):
        try:
            ends.append(checked(item))
        except InputError as error:
            raise InputError(f"value {getattr(item, 'name', '') or number}: {error}") from None
    value = np.repeat(np.arange(len(values)), [len(readers) for _, readers in ends])
    return Values(
        np.array([producer for producer, _ in ends], np.int32),
        np.array([value.size for value in values], np.float64),
        np.array([bool(value.kept) for value in values], bool),
        np.array([str(value.name) for value in values], object),
        *_distinct(value, np.array([v for _, readers in ends for v in readers], np.int64)),
    )


NO_VALUES = check_values([], [])
