"""How many bytes the results of dask's tasks take: from metadata, and then as they are seen."""

import math
import re
import sys
from collections import Counter, deque
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from itertools import islice
from types import SimpleNamespace
from typing import Any, NamedTuple

from dask.highlevelgraph import HighLevelGraph
from dask.sizeof import sizeof
from dask.utils import key_split

Key = Hashable

_SAMPLES = 4  # results of each kind of task that are measured
_MOST_ITEMS = 1000  # of one result, that are looked at
_SAMPLED_ITEMS = 20  # of a container that has more
# First guesses from dask's names for its layers. A wrong one costs only a new plan.
_COMBINES = re.compile(r"-(partial|aggregate)-")
_SPLITS = re.compile(r"(rechunk|shuffle)-split")
_VIEW = re.compile(r"(getitem|transpose|broadcast_to)-[0-9a-f]+")


class Estimate(NamedTuple):
    size: float  # the bytes that a result adds
    is_view: bool = False  # it keeps its inputs' bytes alive


def _name(key: Key) -> str:
    return str(key[0]) if isinstance(key, tuple) and key else str(key_split(key))


def _items(result: Any) -> Collection[Any] | None:
    """What a container holds; None for any other object."""
    if isinstance(result, dict):
        return result.values()
    if isinstance(result, SimpleNamespace):
        return vars(result).values()
    return result if isinstance(result, list | tuple | set | frozenset) else None


def _plain_size(result: Any) -> int:
    """The bytes of an object that is no container.

    dask's `sizeof` draws from the global random numbers for containers and for pandas' objects,
    which would change the user's results, so it gets neither.
    """
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(result, pandas.DataFrame | pandas.Series | pandas.Index):
        used = result.memory_usage()
        return int(used.sum() if isinstance(result, pandas.DataFrame) else used)
    return int(sizeof(result))


def buffers(result: Any) -> Iterator[tuple[int, int]]:
    """The identity and the bytes of each piece of memory that a result keeps alive."""
    np = sys.modules.get("numpy")  # a computation without arrays need not load it
    pending = deque([(result, 1.0)])
    seen = set[int]()
    while pending:
        found, copies = pending.popleft()  # one item of a long container stands for several
        while np and isinstance(found, np.ndarray) and isinstance(found.base, np.ndarray):
            found = found.base
        if id(found) in seen:
            continue
        seen.add(id(found))
        if np and isinstance(found, np.ndarray):
            yield id(found), 0 if isinstance(found, np.memmap) else int(copies * found.nbytes)
            continue
        items = _items(found)
        if items is None:
            size = _plain_size(found)
        else:
            size = 0
            room = max(_MOST_ITEMS - len(seen) - len(pending), 0)
            sample = list(islice(items, room if len(items) <= room else min(room, _SAMPLED_ITEMS)))
            pending += ((item, copies * len(items) / len(sample)) for item in sample)
        yield id(found), int(copies * size)


def _chunk_bytes(layer: Any) -> float:
    stated = layer.collection_annotations or {}
    if "chunksize" not in stated or "dtype" not in stated:
        return math.nan
    return float(math.prod(stated["chunksize"]) * stated["dtype"].itemsize)


def _layered_graphs(expression: Any) -> Iterator[HighLevelGraph]:
    """The graphs with metadata within what dask hands a scheduler."""
    pending = [expression]
    seen = set()
    while pending:
        found = pending.pop()
        if isinstance(found, HighLevelGraph):
            yield found
        elif id(found) not in seen and hasattr(type(found), "__dask_graph__"):
            seen.add(id(found))
            pending += getattr(found, "operands", [])


def stated_sizes(expression: Any) -> dict[str, float]:
    """The bytes of a chunk of each array in a computation, by the name of its layer."""
    sizes = {}
    for graph in _layered_graphs(expression):
        for name, layer in graph.layers.items():
            # The first stage of a reduction states the shape of its input.
            combining = [
                graph.layers[reader]
                for reader in graph.dependents[name]
                if _COMBINES.search(reader)
            ]
            sizes[name] = min(map(_chunk_bytes, [layer, *combining]))
    return {name: size for name, size in sizes.items() if math.isfinite(size)}


@dataclass
class _Seen:
    count: int = 0
    added: float = 0  # bytes, in all
    views: int = 0  # results that mostly share their inputs' bytes

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.added / self.count, 2 * self.views >= self.count)


class Sizes:
    """Estimates for the tasks of one computation, which improve as results come in.

    Tasks are of one kind if they have the same name, and either all or none have a single input.
    """

    def __init__(
        self,
        needs: Mapping[Key, Set[Key]],
        aliases: Set[Key],
        given: Set[Key],
        stated: Mapping[str, float],
    ) -> None:
        """Begin with the sizes that dask's metadata states, before any result is measured.

        `given` is the data that the graph holds anyway, whatever the order.
        """
        self.needs = needs
        self.aliases = aliases
        self.given = given
        self.readers = Counter(needed for inputs in needs.values() for needed in inputs)
        self.seen: dict[tuple[str, bool], _Seen] = {}
        # A fused task has a new name, and an alias of it has the name that the metadata knows.
        renamed = {_name(fused): _name(alias) for alias in aliases for fused in needs[alias]}
        self.stated = {new: stated[old] for new, old in renamed.items() if old in stated}
        self.stated |= stated

    def _kind(self, key: Key) -> tuple[str, bool]:
        return _name(key), len(self.needs[key]) == 1

    def wants(self, key: Key) -> bool:
        """Whether the task's result should be measured."""
        return key not in self.aliases and self.seen.get(self._kind(key), _Seen()).count < _SAMPLES

    def measure(self, key: Key, result: Any, inputs: Set[int]) -> Estimate:
        """Measure a task's result, and return the new estimate for the tasks of its kind.

        `inputs` identifies the buffers that the task read. A view of one of them adds no memory.
        """
        found = dict(buffers(result))
        seen = self.seen.setdefault(self._kind(key), _Seen())
        added = sum(size for identity, size in found.items() if identity not in inputs)
        seen.count = seen.count + 1
        seen.added = seen.added + added
        seen.views += 2 * added < sum(found.values())
        return seen.estimate

    def _estimate(self, key: Key, largest_input: float) -> Estimate:
        name, single = self._kind(key)
        if key in self.given:
            return Estimate(0)
        if key in self.aliases:
            return Estimate(0, True)
        if seen := self.seen.get((name, single)):
            return seen.estimate
        if single and _VIEW.fullmatch(name):
            return Estimate(0, True)
        if single and _SPLITS.match(name):
            return Estimate(largest_input / self.readers[next(iter(self.needs[key]))])
        sibling = self.seen.get((name, not single))
        if sibling and not sibling.views:
            return sibling.estimate
        return Estimate(self.stated.get(name, largest_input))

    def estimates(self, tasks: Iterable[Key]) -> dict[Key, Estimate]:
        """Estimate each task's result, given the tasks in a topological order."""
        found = dict[Key, Estimate]()
        holds = dict[Key, float]()
        for key in tasks:
            largest = max((holds.get(needed, 0) for needed in self.needs[key]), default=0)
            found[key] = estimate = self._estimate(key, largest)
            holds[key] = largest if estimate.is_view else estimate.size
        return found
