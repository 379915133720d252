"""The tasks that a scheduler has left to run, and the memory that an order of them needs.

This is plain Python, so that a computation that cannot gain loads nothing further.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import accumulate
from typing import Any

from dirspec.dask.sizes import Estimate, Key
from dirspec.support.stack import from_a_stack

State = Mapping[str, Any]  # of dask's local scheduler

_MOST_BASES = 16  # whose bytes a view is taken to share; views of views could have very many


class Remaining:
    """The tasks that have not begun, as a DAG. Vertex 0 stands for the past.

    Attributes:
        keys: The task of each vertex, in the order of `sizes`, which is topological.
        parents: For each vertex, those that it needs.
        values: The producer, the bytes and the readers of each result, and whether it is kept.
    """

    def __init__(self, sizes: Mapping[Key, Estimate], state: State, kept: Set[Key]) -> None:
        left = {*state["waiting"], *state["ready"]}
        needs = state["dependencies"]
        self.keys: list[Key] = [None, *(key for key in sizes if key in left)]
        self.vertex = vertex = {key: v for v, key in enumerate(self.keys) if v}
        self.parents = [
            [],
            *(sorted({vertex.get(k, 0) for k in needs[key]}) or [0] for key in vertex),
        ]

        bases = dict[Key, list[Key]]()
        readers = defaultdict[Key, set[int]](set)
        for key, (size, is_view) in sizes.items():  # whoever reads a view reads its bases
            inputs = sorted(needs[key], key=lambda needed: vertex.get(needed, 0))
            read = list(dict.fromkeys(base for needed in inputs for base in bases.get(needed, ())))
            bases[key] = [key] if size > 0 else []
            if is_view:
                bases[key] += read[:_MOST_BASES]
            for base in read if key in vertex else ():
                readers[base].add(vertex[key])
        stay = {base for key in kept for base in bases.get(key, ())}
        self.values = [
            (vertex.get(key, 0), size, sorted(readers[key]), key in stay)
            for key, (size, _) in sizes.items()
            if size and (readers[key] or key in vertex or key in stay)
        ]

    def peak(self, order: Sequence[int]) -> float:
        """The most bytes that are held at once, if the tasks run one by one in this order."""
        step = {v: place for place, v in enumerate(order)}
        change = [0.0] * (len(order) + 1)
        for producer, size, readers, kept in self.values:
            change[step[producer]] += size
            if not kept:
                change[max(map(step.__getitem__, [producer, *readers])) + 1] -= size
        return max(accumulate(change))

    def dasks_order(self, ready: Iterable[Key]) -> list[int]:
        """What dask would run from this stack: the task that became ready last comes first."""
        children: list[list[int]] = [[] for _ in self.keys]
        for v, parents in enumerate(self.parents):
            for u in parents:
                children[u].append(v)
        waiting = list(map(len, self.parents))
        stack = [self.vertex[key] for key in ready]
        behind_running = set(children[0]).difference(stack)
        stack += sorted((v for v in behind_running if waiting[v] == 1), reverse=True)
        for v in children[0]:
            waiting[v] -= 1
        return [0, *from_a_stack(children, waiting, stack)]
