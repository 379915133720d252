"""A beam search for parts within tight limits, which is assembly line balancing.

It fills one part at a time, with the fullest sets of vertices that fit (Hoffmann 1963), and goes on
from the best few of the closed sets that this gives, each once (Sewell and Jacobson 2012).
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency
from dirspec.refined.problems.parameters import ParametersRead
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import unsigned

UNPLACED = -1
_ROUNDING = 1e-9  # of the whole work; no set is dropped for less


class Line(NamedTuple):
    """The vertices and the parts, seen from the end at which the filling begins."""

    adjacency: Adjacency
    work: Floats
    low: Ints  # the first part that each vertex may be in
    high: Ints  # and the last
    reads: ParametersRead
    limits: Floats  # of the work of each part
    room: Floats  # for its parameters
    reserve: Ints  # vertices that must be left after it


class Effort(NamedTuple):
    width: int  # closed sets that are kept after each part
    loads: int  # ways to fill the next part that are kept for each of them
    steps: int  # for finding those


class _Taste(NamedTuple):
    worth: Floats  # of placing each vertex
    by_priority: Ints
    mark: Ints  # a random number for each vertex, whose sums tell sets apart


class _Load(NamedTuple):
    """The part that is being filled. The first five are stacks, by its number of vertices."""

    next: Ints  # in `ready`, of the next vertex to try
    known: Ints  # how many vertices `ready` holds
    work: Floats
    worth: Floats
    stored: Floats
    ready: Ints
    waiting: Ints  # for each vertex, its parents that are not placed
    readers: Ints  # for each parameter


class _Found(NamedTuple):
    """The loads that are kept: `Effort.loads` rows for each closed set."""

    worth: Floats  # of the closed set with the load
    mark: Ints
    size: Ints
    members: Ints


@helper
def _take(line: Line, taste: _Taste, load: _Load, depth: int, v: int) -> None:
    """Add the vertex to the part that is being filled, which holds `depth` vertices so far."""
    start, children, _, _ = line.adjacency
    count = load.known[depth]
    stored = load.stored[depth]
    for e in range(unsigned(start[v]), unsigned(start[v + 1])):
        child = unsigned(children[e])
        load.waiting[child] -= 1
        if load.waiting[child] == 0:
            load.ready[count] = child
            count += 1
    for i in range(line.reads.start[v], line.reads.start[v + 1]):
        load.readers[line.reads.parameter[i]] += 1
        stored += line.reads.size[line.reads.parameter[i]] * (
            load.readers[line.reads.parameter[i]] == 1
        )
    load.next[depth + 1] = load.next[depth]
    load.known[depth + 1] = count
    load.stored[depth + 1] = stored
    load.work[depth + 1] = load.work[depth] + line.work[v]
    load.worth[depth + 1] = load.worth[depth] + taste.worth[v]


@helper
def _put_back(line: Line, load: _Load, v: int) -> None:
    start, children, _, _ = line.adjacency
    for e in range(unsigned(start[v]), unsigned(start[v + 1])):
        load.waiting[unsigned(children[e])] += 1
    for i in range(line.reads.start[v], line.reads.start[v + 1]):
        load.readers[line.reads.parameter[i]] -= 1


@helper
def _keep(
    line: Line,
    taste: _Taste,
    load: _Load,
    depth: int,
    p: int,
    due: int,
    found: _Found,
    row: int,
    mark: int,
) -> None:
    """Record the vertices chosen for part p in this row, if they include all that cannot wait."""
    for d in range(depth):
        due -= line.high[load.ready[load.next[d] - 1]] <= p
    if due == 0:
        for d in range(depth):
            found.members[row, d] = load.ready[load.next[d] - 1]
            mark += taste.mark[found.members[row, d]]
        found.worth[row] = load.worth[depth]
        found.mark[row] = mark
        found.size[row] = depth


class _Outset(NamedTuple):
    """The limits on the next part, given the vertices that the earlier parts hold."""

    least: float  # work that it must take, or else the later parts cannot hold the rest
    most: int  # vertices that it may take
    due: int  # vertices that no later part may have
    mark: int


@helper
def _begin(line: Line, taste: _Taste, load: _Load, part: Ints, p: int, later: float) -> _Outset:
    _, _, start, parents = line.adjacency
    count = 0
    left = 0
    due = 0
    mark = 0
    work = 0.0
    worth = 0.0
    for v in taste.by_priority:
        if part[v] != UNPLACED:
            mark += taste.mark[v]
            worth += taste.worth[v]
            continue
        left = left + 1
        due = due + (line.high[v] <= p)
        work = work + line.work[v]
        load.waiting[v] = 0
        for e in range(unsigned(start[v]), unsigned(start[v + 1])):
            load.waiting[v] += part[unsigned(parents[e])] == UNPLACED
        load.ready[count] = v
        count += load.waiting[v] == 0
    load.next[0] = 0
    load.known[0] = count
    load.worth[0] = worth
    return _Outset(work - later, left - line.reserve[p], due, mark)


@helper
def _list_loads(
    line: Line,
    taste: _Taste,
    load: _Load,
    p: int,
    outset: _Outset,
    found: _Found,
    first: int,
    effort: Effort,
) -> tuple[int, bool]:
    """List the best ways to fill part p, among those to which no later vertex could be added.

    Returns the steps taken, and whether none had to be left out.
    """
    depth = 0
    steps = 0
    leaves = 0
    extended = False
    worst = first
    while True:
        i = load.next[depth]
        free = line.limits[p] - load.work[depth]
        stop = load.known[depth] * (depth < outset.most and (steps < effort.steps or extended))
        while i < stop and (
            line.work[unsigned(load.ready[unsigned(i)])] > free
            or line.low[unsigned(load.ready[unsigned(i)])] > p
        ):
            i += 1
        steps += 8 + i - load.next[depth]
        if i < stop:
            load.next[depth] = i + 1
            _take(line, taste, load, depth, load.ready[i])
            if load.stored[depth + 1] > line.room[p]:
                _put_back(line, load, load.ready[i])
            else:
                depth = depth + 1
                extended = True
            continue
        if extended and load.work[depth] >= outset.least:
            leaves += 1
            if load.worth[depth] > found.worth[worst]:
                _keep(line, taste, load, depth, p, outset.due, found, worst, outset.mark)
                for row in range(first, first + effort.loads):
                    worst = row if found.worth[row] < found.worth[worst] else worst
                steps += 2 * depth + effort.loads
        if depth == 0:
            return steps, steps < effort.steps and leaves <= effort.loads
        depth = depth - 1
        extended = False
        _put_back(line, load, load.ready[load.next[depth] - 1])


@kernel
def _expand(
    line: Line,
    taste: _Taste,
    load: _Load,
    parts: Ints,
    p: int,
    later: float,
    found: _Found,
    effort: Effort,
) -> tuple[int, bool]:
    steps = 0
    complete = True
    for i in range(len(parts)):
        outset = _begin(line, taste, load, parts[i], p, later)
        taken, all_kept = _list_loads(line, taste, load, p, outset, found, i * effort.loads, effort)
        steps += taken + 3 * (len(line.work) + len(line.adjacency.parents))
        complete = complete and all_kept
    return steps, complete


class Outcome(NamedTuple):
    part: Ints | None
    steps: int
    complete: bool  # whether no greater effort could find more


def beam_search(line: Line, key: Floats, worth: Floats, effort: Effort) -> Outcome:
    """Search for parts within the limits, with a beam of one width.

    Vertices of low `key` are tried first, and closed sets of the greatest `worth` go on.
    """
    n = len(key)
    marks = np.random.default_rng(1).integers(2**62 // len(key), size=len(key))
    taste = _Taste(worth, np.argsort(key, kind="stable").astype(np.int32), marks)
    index, count, ready, waiting = np.zeros((4, n + 1), np.int32)
    sums = np.zeros((3, n + 1))
    load = _Load(
        index,
        count,
        sums[0],
        sums[1],
        sums[2],
        ready,
        waiting,
        np.zeros(len(line.reads.size), np.int32),
    )
    longest = 1 + int(
        np.searchsorted(np.cumsum(np.sort(line.work)), line.limits.max() * (1 + _ROUNDING), "right")
    )
    later = np.append(np.cumsum(line.limits[:0:-1])[::-1], 0) + _ROUNDING * line.work.sum()
    parts = np.full((1, n), UNPLACED, np.int32)
    steps = 0
    complete = True
    for p in range(len(line.limits)):
        rows = len(parts) * effort.loads
        found = _Found(
            np.full(rows, -np.inf),
            np.zeros(rows, np.int64),
            np.zeros(rows, np.int32),
            np.empty((rows, longest), np.int32),
        )
        taken, all_kept = _expand(line, taste, load, parts, p, float(later[p]), found, effort)
        ranked = np.argsort(-found.worth, kind="stable")[: np.count_nonzero(found.size)]
        distinct = ranked[np.sort(np.unique(found.mark[ranked], return_index=True)[1])]
        kept = distinct[: effort.width]
        steps += taken + 40_000 + 40 * rows  # NumPy's calls, and its sorts
        complete = complete and all_kept and len(kept) == len(distinct)
        if not len(kept):
            break
        parts = parts[kept // effort.loads]
        row, place = np.nonzero(np.arange(longest) < found.size[kept, np.newaxis])
        parts[row, found.members[kept[row], place]] = p
        done = parts.min(axis=1) != UNPLACED
        if done.any():
            return Outcome(parts[done.argmax()], steps, complete)
    return Outcome(None, steps, complete)
