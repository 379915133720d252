"""The graph type."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dirspec.graph.values import NO_PRODUCER, Value, Values, check_values
from dirspec.support.arrays import Floats, Ints, Mask, starts, sums
from dirspec.support.errors import InputError, WeightError

MAX_VERTICES = 100_000_000
MAX_EDGES = 500_000_000


class Adjacency(NamedTuple):
    """Both directions in CSR form: v's children are `children[out_start[v]:out_start[v + 1]]`."""

    out_start: Ints
    children: Ints
    in_start: Ints
    parents: Ints

    def reversed(self) -> "Adjacency":
        return Adjacency(self.in_start, self.parents, self.out_start, self.children)


class Dropped(NamedTuple):
    """What the input held that is no edge of the graph."""

    loops: int = 0
    repeats: int = 0
    zeros: int = 0


class StoredMatrix(NamedTuple):
    """The entries of a matrix with their values, its diagonal too, and the names of its rows."""

    rows: Ints
    columns: Ints
    values: np.ndarray
    names: Sequence[Hashable]


class Doubts(NamedTuple):
    """What a reader could not tell. Each is a sentence for the user, or else empty."""

    no_sizes: str = ""  # some sizes are unknown and stand as 0, so nothing may rest on them
    no_work: str = ""  # some work is unknown and stands as 0
    rough_sizes: str = ""  # the sizes are estimates, so nothing is proved
    rough_work: str = ""  # the work is an estimate

    def reasons(self) -> list[str]:
        """Why the work or the sizes are only estimates."""
        return list(dict.fromkeys(filter(None, [self.rough_work, self.rough_sizes])))

    def require_sizes(self) -> None:
        if self.no_sizes:
            raise InputError(self.no_sizes)


class Headers(NamedTuple):
    """The columns or attributes that gave the vertices their work and sizes, if any did."""

    work: str = ""
    size: str = ""


def check_size(vertices: int, edges: int) -> None:
    """Refuse a graph past the limits, before anything is allocated for it."""
    for count, limit, what in (vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges"):
        if count > limit:
            raise InputError(f"{count:,} {what} are over the limit of {limit:,}; split the graph")


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A directed graph on the vertices 0 … n − 1, without loops or repeated edges.

    Build one with `from_edges` or `read_graph`, and treat its arrays as read-only.

    Attributes:
        n, m: The numbers of vertices and edges.
        tail, head, weight: Edge e runs from `tail[e]` to `head[e]`. Edges are sorted.
        names: Each vertex's name in the input, or else its index.
        vertex_weight, size: Each vertex's work, and what its results take.
        reading: What was understood of a file whose layout had to be guessed.

    >>> Graph.from_edges(3, [0, 1, 1], [1, 2, 2])
    <Graph: 3 vertices, 2 edges>
    """

    n: int
    tail: Ints
    head: Ints
    weight: Floats
    vertex_weight: Floats
    labels: Sequence[Hashable] | None = None
    dropped: Dropped = field(default_factory=Dropped)
    vertex_size: Floats | None = None  # what a vertex's result takes; its weight is its work
    captions: Sequence[str] | None = None  # how a drawing labels each vertex
    undirected: bool = False  # the input had no directions, so each edge stands both ways
    whole_cycles: bool = False  # it was read with dag="components"
    values: Values | None = None  # without them, each vertex has one result of its `size`
    doubts: Doubts = field(default_factory=Doubts)
    reading: str = ""
    incidental_sizes: bool = False  # the sizes are a default of 1, or may be those of a drawing
    headers: Headers = field(default_factory=Headers)
    matrix: "StoredMatrix | None" = None  # the matrix that the graph was read from

    @classmethod
    def from_edges(
        cls,
        n: int,
        tails: ArrayLike,
        heads: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        names: Sequence[Hashable] | None = None,
        vertex_weights: ArrayLike | None = None,
        vertex_sizes: ArrayLike | None = None,
        values: Iterable[Value] | None = None,
    ) -> "Graph":
        """Check and tidy a list of edges: loops go, and repeats merge, adding their weights.

        `vertex_weights` are work, which parts balance. `values` are what takes memory and is sent;
        each reader gets an edge from the producer if it has none, and any other edge only orders.
        `vertex_sizes` is the short form of one value for each vertex, which its successors read.
        Without either, the weights serve as sizes.
        """
        tail, head = _vertex_indices(tails, n), _vertex_indices(heads, n)
        check_size(n, len(tail))
        if len(tail) != len(head) or (names is not None and len(names) != n):
            raise InputError("give one head for each tail, and one name for each vertex")
        name = range(n) if names is None else names
        proper = tail != head
        key = (tail * n + head)[proper]
        if weights is None:
            key = np.sort(key)
            key = key[np.diff(key, prepend=-1) != 0]
            weight = np.ones(len(key))
        else:
            weight = np.where(proper, _numbers(weights, len(tail), "edge weight"), 0.0)
            e = _first_unusable(weight)
            if e is not None:
                raise _bad_weight(f"edge {name[tail[e]]} -> {name[head[e]]}", "weight", weight[e])
            key, merged = np.unique(key, return_inverse=True)
            weight = sums(merged, weight[proper], len(key))
        work = np.ones(n) if vertex_weights is None else per_vertex(vertex_weights, name, "weight")
        size = None if vertex_sizes is None else per_vertex(vertex_sizes, name, "size")
        kept = int(proper.sum())
        dropped = Dropped(loops=len(tail) - kept, repeats=kept - len(key))
        tail, head = (ends.astype(np.int32) for ends in np.divmod(key, max(n, 1)))
        graph = cls(int(n), tail, head, weight, work, names, dropped, size)
        if values is not None and size is not None:
            raise InputError("give vertex_sizes or values, not both")
        return graph if values is None else graph.with_values(check_values(values, name))

    def __repr__(self) -> str:
        return f"<Graph: {self.n} vertices, {self.m} edges>"

    @property
    def m(self) -> int:
        """The number of edges."""
        return len(self.tail)

    @property
    def names(self) -> Sequence[Hashable]:
        """Each vertex's name in the input, or else its index."""
        return range(self.n) if self.labels is None else self.labels

    @cached_property
    def index_of(self) -> dict[Hashable, int]:
        """The vertex of each name."""
        return {name: v for v, name in enumerate(self.names)}

    @property
    def named(self) -> bool:
        """Whether the vertices have names of their own, and are not a matrix's rows."""
        return self.labels is not None and not isinstance(self.labels, range)

    @property
    def size(self) -> Floats:
        """What each vertex's result takes in memory and to send."""
        return self.vertex_weight if self.vertex_size is None else self.vertex_size

    @property
    def weighted(self) -> bool:
        """Whether it has sizes, or any weight other than 1."""
        unit = (self.weight == 1).all() and (self.vertex_weight == 1).all()
        return not unit or self.vertex_size is not None

    def unweighted(self) -> "Graph":
        """The same edges with all weights 1, and without sizes or values."""
        ones = replace(self, weight=np.ones(self.m), vertex_weight=np.ones(self.n))
        return replace(ones, vertex_size=None, values=None, doubts=Doubts(), headers=Headers())

    @cached_property
    def symmetric(self) -> bool:
        """Whether there are edges and each has its opposite, as in an undirected graph."""
        turned = self.head[self.by_head], self.tail[self.by_head]
        return self.m > 0 and all(map(np.array_equal, turned, (self.tail, self.head)))

    @cached_property
    def results(self) -> Values:
        """The values that vertices make, in whichever form they were given."""
        if self.values is None:
            return Values.one_each(self.size, self.tail, self.head)
        return self.values.results

    @cached_property
    def by_head(self) -> Ints:
        """The edges in the order of `adjacency.parents`."""
        key = self.head.astype(np.int64) << 32 | np.arange(self.m)
        return (np.sort(key) & 0xFFFFFFFF).astype(np.int32)

    @cached_property
    def adjacency(self) -> Adjacency:
        out_start, in_start = starts(self.tail, self.n), starts(self.head, self.n)
        return Adjacency(out_start, self.head, in_start, self.tail[self.by_head])

    @cached_property
    def surplus(self) -> Floats:
        """The paper's d: weighted out-degree minus in-degree."""
        return sums(self.tail, self.weight, self.n) - sums(self.head, self.weight, self.n)

    def subgraph(self, vertices: Ints) -> "Graph":
        """The graph induced by `vertices`, numbered in that order, without names."""
        index = np.full(self.n, -1, np.int32)
        index[vertices] = np.arange(len(vertices), dtype=np.int32)
        tail, head = index[self.tail], index[self.head]
        kept = np.flatnonzero((tail >= 0) & (head >= 0))
        kept = kept[np.argsort(tail[kept].astype(np.int64) << 32 | head[kept])]
        size = None if self.vertex_size is None else self.vertex_size[vertices]
        edges = tail[kept], head[kept], self.weight[kept]
        work = self.vertex_weight[vertices]
        values = self.values and self.values.relabel(index)
        return Graph(len(work), *edges, work, vertex_size=size, values=values, doubts=self.doubts)

    def select(self, vertices: Ints) -> "Graph":
        """The graph induced by the rising `vertices`, with their names."""
        if len(vertices) == self.n:
            return self
        kept = vertices.tolist()
        captions = self.captions and [self.captions[v] for v in kept]
        names = [self.names[v] for v in kept]
        named = replace(self.subgraph(vertices), labels=names, captions=captions)
        return replace(
            named,
            dropped=self.dropped,
            headers=self.headers,
            incidental_sizes=self.incidental_sizes,
            undirected=self.undirected,
        )

    def contract(self, cluster: Ints) -> "Graph":
        """The graph of the clusters, which count from 0, with summed weights and without names."""
        n = int(cluster.max(initial=-1)) + 1
        merged = Graph.from_edges(
            n,
            cluster[self.tail],
            cluster[self.head],
            self.weight,
            vertex_weights=sums(cluster, self.vertex_weight, n),
            vertex_sizes=None if self.vertex_size is None else sums(cluster, self.vertex_size, n),
        )
        values = self.values and self.values.relabel(cluster)
        return replace(merged, values=values, doubts=self.doubts)

    def _edge_keys(self) -> Ints:
        return self.tail.astype(np.int64) << 32 | self.head

    def with_values(self, values: Values) -> "Graph":
        """Copy the graph with these values. Each reader gets an edge from its value's producer."""
        present = self._edge_keys()
        results = values.results
        reads = results.producer[results.value].astype(np.int64) << 32 | results.reader
        keys = np.union1d(present, reads)
        weight = np.ones(len(keys))
        weight[np.searchsorted(keys, present)] = self.weight
        tail, head = (keys >> 32).astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32)
        size = values.made_by_each(self.n)
        return replace(self, tail=tail, head=head, weight=weight, vertex_size=size, values=values)

    def without_values(self) -> "Graph":
        """The graph without its values, for searches that they would only slow down."""
        return self if self.values is None else replace(self, values=None)

    def with_edges(self, kept: Mask) -> "Graph":
        """Keep only the marked edges. A vertex that loses its edge to a value stops reading it."""
        tail = self.tail[kept]
        head = self.head[kept]
        weight = self.weight[kept]
        if values := self.values:
            producer = values.producer[values.value].astype(np.int64)
            follows = np.isin(producer << 32 | values.reader, self._edge_keys()[kept])
            values = values.with_reads(follows | (producer == NO_PRODUCER))
        return replace(self, tail=tail, head=head, weight=weight, undirected=False, values=values)

    def reversed(self) -> "Graph":
        """Turn every edge round. Values have no reverse, so each vertex is left with one result."""
        e = self.by_head
        turned = replace(self, tail=self.head[e], head=self.tail[e], weight=self.weight[e])
        return turned.with_one_result_each(self.size) if self.values else turned

    def with_one_result_each(self, sizes: Floats) -> "Graph":
        """The graph with one result for each vertex in place of its values. Parameters stay."""
        short = replace(self, vertex_size=sizes, values=None)
        if self.values is None or not len(self.values.parameters.size):
            return short
        return short.with_values(short.results.followed_by(self.values.parameters))

    def to_scipy(self) -> Any:
        """The weighted adjacency matrix, as a `scipy.sparse.csr_array`."""
        from scipy.sparse import csr_array

        return csr_array((self.weight, (self.tail, self.head)), shape=(self.n, self.n))


def _vertex_indices(values: ArrayLike, n: int) -> Ints:
    indices = np.asarray(values)
    whole = indices.ndim == 1 and indices.dtype.kind in "iu"
    if n < 0 or (indices.size and not (whole and indices.min() >= 0 and indices.max() < n)):
        raise InputError(f"the ends of edges must be whole numbers from 0 to {n - 1}")
    return indices.astype(np.int64, copy=False)


def _numbers(values: ArrayLike, count: int, what: str) -> Floats:
    if np.ma.is_masked(values):
        raise InputError(f"some {what}s are masked; fill them in, with filled()")
    try:
        numbers = np.array(values, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what}s must be numbers: {error}") from None
    if numbers.shape != (count,):
        raise InputError(f"expected {count} {what}s, one for each; got {numbers.size}")
    return numbers


def per_vertex(values: ArrayLike, names: Sequence[Hashable], what: str) -> Floats:
    """The checked weight or size of each vertex."""
    numbers = _numbers(values, len(names), f"vertex {what}")
    v = _first_unusable(numbers)
    if v is not None:
        raise _bad_weight(f"vertex {names[v]}", what, numbers[v])
    return numbers


def _first_unusable(weights: Floats) -> int | None:
    usable = np.isfinite(weights) & (weights >= 0)
    return None if usable.all() else int(usable.argmin())


def _bad_weight(owner: str, what: str, value: float) -> WeightError:
    return WeightError(f"{owner} has the {what} {value:g}; {what}s must be finite and not negative")
