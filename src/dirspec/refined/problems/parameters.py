"""Which parameters each part holds, for compiled code that moves vertices between parts."""

from typing import NamedTuple

import numpy as np

from dirspec.graph.values import NO_VALUES, Values
from dirspec.support.arrays import Floats, Ints, starts
from dirspec.support.compile.jit import helper


class ParametersRead(NamedTuple):
    """Vertex v reads the parameters `parameter[start[v]:start[v + 1]]`."""

    start: Ints
    parameter: Ints
    size: Floats  # of each parameter


class Holdings(NamedTuple):
    start: Ints  # these three as in ParametersRead
    parameter: Ints
    size: Floats
    readers: Ints  # of each parameter in each part
    room: Floats  # of each part, below its limit


def parameters_read(parameters: Values | None, n: int) -> ParametersRead:
    stored = parameters or NO_VALUES
    by_reader = stored.value[np.argsort(stored.reader, kind="stable")]
    return ParametersRead(starts(stored.reader, n), by_reader, stored.size)


def holdings(parameters: Values | None, part: Ints, limits: Floats | None) -> Holdings:
    if parameters is None or limits is None:
        parameters = NO_VALUES
        limits = np.zeros(0)
    readers = np.zeros((len(parameters.size), len(limits)), np.int32)
    np.add.at(readers, (parameters.value, part[parameters.reader]), 1)
    room = limits - parameters.held_by_each(part, len(limits))
    return Holdings(*parameters_read(parameters, len(part)), readers, room)


@helper
def brings(held: Holdings, v: int, part: int) -> float:
    """The size of the parameters that v reads and the part does not hold yet."""
    size = 0.0
    for parameter in held.parameter[held.start[v] : held.start[v + 1]]:
        size += held.size[parameter] * (held.readers[parameter, part] == 0)
    return size


@helper
def record_move(held: Holdings, v: int, old: int, new: int) -> None:
    for parameter in held.parameter[held.start[v] : held.start[v + 1]]:
        held.readers[parameter, old] -= 1
        held.room[old] += held.size[parameter] * (held.readers[parameter, old] == 0)
        held.room[new] -= held.size[parameter] * (held.readers[parameter, new] == 0)
        held.readers[parameter, new] += 1
