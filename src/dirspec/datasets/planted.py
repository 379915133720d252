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


def _erdos_renyi(n: int, rng: np.random.Generator, p: float) -> Pairs:
    return _two_blocks(n, p, p, rng)


def _stochastic_blocks(n: int, rng: np.random.Generator, p_int: float, p_ext: float) -> Pairs:
    return _two_blocks(n, p_int, p_ext, rng)


def _watts_strogatz(n: int, rng: np.random.Generator, k: int, p: float) -> Pairs:
    import networkx as nx

    ring = nx.watts_strogatz_graph(n, k, p, seed=int(rng.integers(2**31)))
    ends = np.sort(np.array(ring.edges), axis=1)
    return ends[:, 0], ends[:, 1]


_MODELS: dict[str, Callable[..., Pairs]] = {
    "er": _erdos_renyi,
    "ws": _watts_strogatz,
    "sbm": _stochastic_blocks,
}
FAMILIES: dict[str, dict[str, float]] = {  # with the paper's parameters, under its symbols
    "er": {"p": 0.2},
    "ws": {"k": 50, "p": 0.3},
    "sbm": {"p_int": 0.25, "p_ext": 0.2},
}


def usual_parameters(family: str, vertices: int) -> dict[str, float]:
    """The paper's parameters, but that a vertex of a small ring has at most half as neighbours."""
    parameters = dict(FAMILIES[family])
    if "k" in parameters:
        parameters["k"] = min(parameters["k"], vertices // 2)
    return parameters


def planted_partition(n: int) -> Ints:
    """The planted bisection, whose part 0 is the paper's A: the first half of the vertices."""
    return (np.arange(n) >= n // 2).astype(np.int32)


def planted_graph(
    family: str, alpha: float, *, vertices: int = 1000, seed: int = 1, **parameters: float
) -> Graph:
    """Draw a random digraph with a planted bisection.

    An edge between the halves runs B → A with probability `alpha`; others run either way.
    """
    rng = np.random.default_rng([seed, round(alpha * 1e6), *family.encode()])
    u, v = _MODELS[family](vertices, rng, **usual_parameters(family, vertices) | parameters)
    half = planted_partition(vertices)
    turned = rng.random(len(u)) < np.where(half[u] == half[v], 0.5, alpha)
    return Graph.from_edges(vertices, np.where(turned, v, u), np.where(turned, u, v))
