"""Section 2.2.3's random graphs, whose two halves A and B have a planted direction A → B."""

from collections.abc import Callable

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Ints

Pairs = tuple[Ints, Ints]


def _two_blocks(n: int, inside: float, across: float, rng: np.random.Generator) -> Pairs:
    u, v = np.triu_indices(n, 1)
    kept = rng.random(len(u)) < np.where((u < n // 2) == (v < n // 2), inside, across)
    return u[kept], v[kept]


def _erdos_renyi(n: int, rng: np.random.Generator) -> Pairs:
    return _two_blocks(n, 0.2, 0.2, rng)


def _stochastic_blocks(n: int, rng: np.random.Generator) -> Pairs:
    return _two_blocks(n, 0.25, 0.2, rng)


def _watts_strogatz(n: int, rng: np.random.Generator) -> Pairs:
    import networkx as nx

    ring = nx.watts_strogatz_graph(n, min(50, n // 2), 0.3, seed=int(rng.integers(2**31)))
    ends = np.sort(np.array(ring.edges), axis=1)
    return ends[:, 0], ends[:, 1]


FAMILIES: dict[str, Callable[[int, np.random.Generator], Pairs]] = {
    "er": _erdos_renyi,
    "ws": _watts_strogatz,
    "sbm": _stochastic_blocks,
}


def planted_partition(n: int) -> Ints:
    """The planted bisection, whose part 0 is the paper's A: the first half of the vertices."""
    return (np.arange(n) >= n // 2).astype(np.int32)


def planted_graph(family: str, alpha: float, *, vertices: int = 1000, seed: int = 1) -> Graph:
    """Draw a random digraph with a planted bisection.

    An edge between the halves runs B → A with probability `alpha`; others run either way.
    """
    rng = np.random.default_rng([seed, round(alpha * 1e6), *family.encode()])
    u, v = FAMILIES[family](vertices, rng)
    half = planted_partition(vertices)
    turned = rng.random(len(u)) < np.where(half[u] == half[v], 0.5, alpha)
    return Graph.from_edges(vertices, np.where(turned, v, u), np.where(turned, u, v))
