"""The public functions.

A graph is a `Graph`, a square SciPy or NumPy matrix whose entry (i, j) is the edge i → j, or a
NetworkX graph. It is never modified. A `Graph` brings its own weights; those of the others count
only with `weights=True`.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from dirspec.graph.digraph import Graph
from dirspec.graph.matrices import as_graph, is_networkx
from dirspec.graph.toposort import is_acyclic
from dirspec.methods import Task, find_method
from dirspec.metrics.order import score_order
from dirspec.metrics.partition import score_partition
from dirspec.metrics.verify import verify_order, verify_partition
from dirspec.partitioning.balance import make_balance
from dirspec.running import bind
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError


def topological_order(
    graph: Any,
    method: str = "refined-top",
    *,
    seed: int = 1,
    threads: int | None = None,
    weights: bool = False,
    **options: Any,
) -> Any:
    """Order a DAG so that its edges run forwards and are short.

    Args:
        graph: A `Graph`, a SciPy or NumPy matrix, or a NetworkX digraph.
        method: The name of an ordering method in `METHODS`.
        seed: For methods that draw at random. The number of threads never changes a result.
        threads: All of them, if not given.
        weights: Whether a matrix's values, or NetworkX's "weight" attributes, count.
        **options: The method's own, such as `objective`, `effort`, `start` and `gamma`.

    Returns:
        An array of vertex indices, first vertex first; for NetworkX, a list of nodes.

    Raises:
        CycleError: With one cycle by name.

    >>> import networkx as nx
    >>> steps = nx.DiGraph([("link", "test"), ("compile", "link")])
    >>> topological_order(steps, objective="bandwidth")
    ['compile', 'link', 'test']
    """
    ours = as_graph(graph, weights)
    if options.get("start") is not None:
        options["start"] = _as_order(graph, ours, options["start"])
    order = bind(find_method(method, Task.ORDER), options, seed, threads)(ours)
    return [ours.names[v] for v in order.tolist()] if is_networkx(graph) else order


def default_partitioner(graph: Graph) -> str:
    return "refined-acyc" if is_acyclic(graph) else "spectral-dir"


def partition(
    graph: Any,
    parts: int = 2,
    method: str | None = None,
    *,
    imbalance: float = 0.03,
    sizes: Sequence[float] | None = None,
    seed: int = 1,
    threads: int | None = None,
    weights: bool = False,
    **options: Any,
) -> Any:
    """Split a graph into parts with few edges between them, running from lower parts to higher.

    The paper's spectral bisections cut where their vector changes sign, and promise no balance.

    Args:
        graph: A `Graph`, a SciPy or NumPy matrix, or a NetworkX digraph.
        parts: How many.
        method: A name in `METHODS`; "refined-acyc" for a DAG and "spectral-dir" otherwise.
        imbalance: The share by which a part may exceed its target.
        sizes: Each part's target: vertex counts, which are met exactly, or shares of 1.
        seed, threads, weights, **options: As for `topological_order`.

    Returns:
        An array of part numbers from 0; for NetworkX, a dict by node.

    >>> import numpy as np
    >>> partition(np.eye(6, k=1), sizes=[1, 2, 3]).tolist()
    [0, 1, 1, 2, 2, 2]
    """
    ours = as_graph(graph, weights)
    chosen = find_method(method or default_partitioner(ours), Task.BIPARTITION, Task.ACYCLIC)
    balance = make_balance(ours, parts, imbalance, sizes)
    part = bind(chosen, options, seed, threads, balance)(ours)
    return dict(zip(ours.names, part.tolist(), strict=True)) if is_networkx(graph) else part


def order_metrics(graph: Any, order: Any, *, weights: bool = False) -> dict[str, float]:
    """Verify a topological order, and return the paper's eight metrics and `peak_live`.

    >>> import numpy as np
    >>> order_metrics(np.triu(np.ones((3, 3))), [0, 1, 2])["bandwidth"]
    2
    """
    ours = as_graph(graph, weights)
    return score_order(ours, _as_order(graph, ours, order))


def partition_metrics(graph: Any, parts: Any, *, weights: bool = False) -> dict[str, float]:
    """Verify a partition, and return `cut`, `con`, `rce`, `wi` and `rmce`.

    >>> import numpy as np
    >>> partition_metrics(np.eye(4, k=1), [0, 0, 1, 1])["cut"]
    1
    """
    ours = as_graph(graph, weights)
    if isinstance(parts, Mapping):
        by_vertex = dict(zip(_indices(ours, parts), parts.values(), strict=True))
        for v in set(range(ours.n)) - by_vertex.keys():
            raise InputError(f"vertex {ours.names[v]} has no part; give each vertex one")
        parts = [by_vertex[v] for v in range(ours.n)]
    return score_partition(ours, verify_partition(ours, parts))


def _indices(graph: Graph, names: Iterable[Hashable]) -> list[int]:
    index = {name: v for v, name in enumerate(graph.names)}
    try:
        return [index[name] for name in names]
    except (KeyError, TypeError) as error:
        raise InputError(f"the graph has no vertex {error}; is this the right graph?") from None


def _as_order(given: Any, graph: Graph, order: Any) -> Ints:
    return verify_order(graph, _indices(graph, order) if is_networkx(given) else order)
