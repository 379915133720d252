"""Algorithm 3: make a part's bi-partition acyclic, keeping the sizes of its sides."""

from dirspec.graph.toposort import Precedence, sort_by_priority
from dirspec.ordering.parts import Scratch
from dirspec.spectral.form import Part
from dirspec.spectral.priority import fix_priorities
from dirspec.support.arrays import Ints
from dirspec.support.compile.jit import helper
from dirspec.support.compile.loops import fill, wide


@helper
def direction_fix(part: Part, vertex: Ints, size: int, by_vector: bool, scratch: Scratch) -> None:
    """Algorithm 3: replace S, the `size` vertices in `scratch.early`, by an acyclic side S′."""
    k = len(vertex)
    in_s = scratch.early
    start = scratch.start
    misaligned = False
    for e in range(len(part.tail)):
        misaligned |= in_s[part.head[e]] > in_s[part.tail[e]]
    if not misaligned:
        return  # the sort would place all of S first

    fix_priorities(part, in_s, scratch.x, by_vector, scratch.key[:k])
    fill(start[: k + 1], wide(0))
    for u in part.tail:
        start[u + 1] += 1
    for v in range(k):
        start[v + 1] += start[v]
    first = scratch.order[:size]
    dag = Precedence(start, part.head, scratch.key[:k], vertex)
    sort_by_priority(dag, first, scratch.slot, scratch.heap)
    for v in range(k):
        in_s[v] = False
    for v in first:
        in_s[v] = True
