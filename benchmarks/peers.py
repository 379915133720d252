"""Other tools. Each function converts the graph, untimed, and returns the call to time."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.partitioning.undirected import symmetrise
from dirspec.support.arrays import Floats, Ints

TOLERANCE = 1e-8
# Both peers invert the Laplacian, whose eigenvalue 0 would come out as anything up to 10¹⁸.
# A larger shift would slow them on a long path, whose next eigenvalue is about this size.
_SHIFT = 1e-9


def nested_dissection(graph: Graph) -> Callable[[], Any]:
    import pymetis

    start, neighbours, _, _ = symmetrise(graph)
    adjacency = pymetis.CSRAdjacency(start, neighbours)
    return lambda: bool(pymetis.nested_dissection(adjacency))


def metis_parts(parts: int, graph: Graph) -> Callable[[], Ints]:
    import pymetis

    start, neighbours, _, _ = symmetrise(graph)
    adjacency = pymetis.CSRAdjacency(start, neighbours)
    parts = min(parts, graph.n)
    return lambda: np.asarray(pymetis.part_graph(parts, adjacency, recursive=True)[1])


def laplacian(graph: Graph) -> Any:
    from scipy.sparse import csgraph, csr_matrix

    return csr_matrix(csgraph.laplacian(graph.to_scipy() + graph.to_scipy().T))


def shift_invert(graph: Graph) -> Callable[[], Floats]:
    from scipy.sparse.linalg import eigsh

    matrix = laplacian(graph).tocsc()

    def solve() -> Floats:
        start = np.random.default_rng(1).standard_normal(graph.n)
        values, vectors = eigsh(matrix, k=2, sigma=-_SHIFT, tol=TOLERANCE, v0=start)
        return np.asarray(vectors[:, values.argmax()])

    return solve


def lobpcg_amg(graph: Graph) -> Callable[[], Floats]:
    from pyamg import smoothed_aggregation_solver
    from scipy.sparse import identity
    from scipy.sparse.linalg import lobpcg

    matrix = laplacian(graph)
    ones = np.ones((graph.n, 1))
    shifted = matrix + _SHIFT * identity(graph.n)

    def solve() -> Floats:
        np.random.seed(1)  # PyAMG draws from the global generator
        start = np.random.default_rng(1).standard_normal((graph.n, 1))
        multigrid = smoothed_aggregation_solver(shifted).aspreconditioner()
        found = lobpcg(
            matrix, start, M=multigrid, Y=ones, tol=TOLERANCE, largest=False, maxiter=500
        )
        return np.asarray(found[1][:, 0])

    return solve


def networkx_fiedler(graph: Graph) -> Callable[[], Floats]:
    import networkx as nx

    undirected = nx.from_scipy_sparse_array(graph.to_scipy() + graph.to_scipy().T)
    return lambda: nx.fiedler_vector(undirected, tol=TOLERANCE, seed=1)


def networkx_order(graph: Graph) -> Callable[[], Ints]:
    import networkx as nx

    directed = nx.from_scipy_sparse_array(graph.to_scipy(), create_using=nx.DiGraph)
    return lambda: np.fromiter(nx.topological_sort(directed), np.int32)


def dask_order(graph: Graph) -> Callable[[], Ints]:
    from dask.order import order

    _, _, start, parents = graph.adjacency
    keys = [f"task-{v}" for v in range(graph.n)]
    reads = ([keys[u] for u in parents[start[v] : start[v + 1]]] for v in range(graph.n))
    tasks: dict[Any, Any] = {key: (max, *inputs) for key, inputs in zip(keys, reads, strict=True)}

    def rank() -> Ints:
        priority = order(tasks)
        return np.argsort([priority[key] for key in keys], kind="stable")

    return rank
