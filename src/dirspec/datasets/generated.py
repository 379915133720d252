"""Graphs of kinds that people have, at about any number of vertices."""

from collections.abc import Callable
from functools import partial

import numpy as np

from dirspec.datasets import traces
from dirspec.datasets.computation import computation_graph
from dirspec.datasets.workloads import network, training, workflow
from dirspec.graph.digraph import Graph, check_size
from dirspec.graph.values import Values
from dirspec.support.arrays import Floats, Ints

Random = np.random.Generator


def _triangulate(points: Floats) -> tuple[Ints, Ints]:
    """The edges of the points' Delaunay triangulation, each in both directions."""
    from scipy.spatial import Delaunay

    start, neighbours = Delaunay(points).vertex_neighbor_vertices
    return np.repeat(np.arange(len(points)), np.diff(start)), neighbours


def _swept(points: Floats) -> Graph:
    u, v = _triangulate(points)
    rightwards = points[u, 0] < points[v, 0]
    return Graph.from_edges(len(points), u[rightwards], v[rightwards])


def _triangle(points: Floats) -> Graph:
    u, v = _triangulate(points)
    return Graph.from_edges(len(points), u[u < v], v[u < v])


def mesh(n: int, rng: Random) -> Graph:
    """A Delaunay mesh of random points, swept from left to right, with shuffled numbering."""
    return _swept(rng.random((n, 2)))


def mesh_matrix(n: int, rng: Random) -> Graph:
    """A triangle of the matrix of a random Delaunay mesh, as in a Gauss–Seidel sweep."""
    return _triangle(rng.random((n, 2)))


def graded_mesh(n: int, rng: Random) -> Graph:
    """A triangle of the matrix of a mesh that is refined towards one point, as round an airfoil."""
    radius = np.exp(-5 * rng.random(n))
    angle = 2 * np.pi * rng.random(n)
    return _triangle(np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]))


def eddy(n: int, rng: Random) -> Graph:
    """Upwind couplings of a channel flow with eddies, which make cycles."""
    points = rng.random((n, 2)) * [2, 1]
    u, v = _triangulate(points)
    x, y = (np.pi * (points[u] + points[v])).T
    flow = np.column_stack([0.6 + np.sin(x) * np.cos(y), -np.cos(x) * np.sin(y)])
    downstream = ((points[v] - points[u]) * flow).sum(axis=1) > 0
    return Graph.from_edges(n, u[downstream], v[downstream])


def stencil(dimensions: int, n: int, rng: Random) -> Graph:
    """The dependencies of one Gauss–Seidel sweep over a grid."""
    side = max(2, round(n ** (1 / dimensions)))
    grid = np.arange(side**dimensions).reshape([side] * dimensions)
    tails = [np.delete(grid, -1, axis).ravel() for axis in range(dimensions)]
    heads = [np.delete(grid, 0, axis).ravel() for axis in range(dimensions)]
    return Graph.from_edges(grid.size, np.concatenate(tails), np.concatenate(heads))


def cholesky(n: int, rng: Random) -> Graph:
    """The task graph of a tiled Cholesky factorisation."""
    tiles = max(2, round((6 * n) ** (1 / 3)) - 1)
    writer: dict[tuple[int, int], int] = {}
    edges: list[tuple[int, int]] = []
    tasks = ((i, j, k) for k in range(tiles) for j in range(k, tiles) for i in range(j, tiles))
    for task, (i, j, k) in enumerate(tasks):
        edges += [(writer[tile], task) for tile in ((i, j), (i, k), (j, k)) if tile in writer]
        writer[i, j] = task
    return Graph.from_edges(max(writer.values()) + 1, *np.array(edges).T)


def fft(n: int, rng: Random) -> Graph:
    """The butterflies of a fast Fourier transform."""
    stages = min(range(1, 30), key=lambda stages: abs((stages + 1 << stages) - n))
    heads = np.arange(1 << stages, stages + 1 << stages)
    straight = heads - (1 << stages)
    crossed = straight ^ 1 << (straight >> stages)
    return Graph.from_edges(stages + 1 << stages, np.r_[straight, crossed], np.r_[heads, heads])


def _on_mesh_matrix(kind: str, vertices_per_row: int, n: int, rng: Random) -> Graph:
    size = max(4, n // vertices_per_row)
    u, v = _triangulate(rng.random((size, 2)))
    return computation_graph(kind, size, np.r_[u, :size], np.r_[v, :size], steps=3)


def power_law(n: int, rng: Random) -> Graph:
    """Each vertex depends on three earlier ones, the oldest far more often, as in citations."""
    heads = np.repeat(np.arange(1, n), 3)
    return Graph.from_edges(n, (heads * rng.random(len(heads)) ** 2).astype(int), heads)


def tangle(n: int, rng: Random) -> Graph:
    """A random digraph with five edges for each vertex, nearly all in one strong component."""
    return Graph.from_edges(n, *rng.integers(n, size=(2, 5 * n)))


def path(n: int, rng: Random) -> Graph:
    return Graph.from_edges(n, np.arange(n - 1), np.arange(1, n))


def pairs(n: int, rng: Random) -> Graph:
    return Graph.from_edges(n, np.arange(0, n - 1, 2), np.arange(1, n, 2))


def fork_join(n: int, rng: Random) -> Graph:
    middle = np.arange(1, n - 1)
    ends = np.ones(n - 2, int)
    return Graph.from_edges(n, np.append(0 * ends, middle), np.append(middle, (n - 1) * ends))


def star(n: int, rng: Random) -> Graph:
    return Graph.from_edges(n, np.zeros(n - 1, int), np.arange(1, n))


def nested(n: int, rng: Random) -> Graph:
    """A chain with a skip from v to its mirror image, as in a U-Net, and one extra leaf."""
    chain = np.arange(n - 2)
    early = np.arange((n - 1) // 2)
    tails, heads = np.r_[chain, early, n // 2 - 1], np.r_[chain + 1, n - 2 - early, n - 1]
    return Graph.from_edges(n, tails, heads)


def _with_values(graph: Graph, rng: Random) -> Graph:
    """Give each vertex one value of a random size. Those of the sinks are kept."""
    values = Values.one_each(
        rng.integers(1, 100, graph.n).astype(np.float64), graph.tail, graph.head
    )
    kept = np.diff(graph.adjacency.out_start) == 0
    return graph.with_values(values._replace(kept=kept, names=np.full(graph.n, "", object)))


def diamonds(n: int, rng: Random) -> Graph:
    """Disjoint diamonds, whose vertices each make one value of a random size."""
    first = 4 * np.arange(max(n // 4, 1))
    ends = np.add.outer(first, [[0, 0, 1, 2], [1, 2, 3, 3]])
    return _with_values(
        Graph.from_edges(4 * len(first), ends[:, 0].ravel(), ends[:, 1].ravel()), rng
    )


def chain_of_values(n: int, rng: Random) -> Graph:
    """A path with nested skips, whose vertices each make one value. It has only one order."""
    return _with_values(nested(n + 1, rng).subgraph(np.arange(n)), rng)


GENERATORS: dict[str, Callable[[int, Random], Graph]] = {
    "mesh": mesh,
    "mesh-matrix": mesh_matrix,
    "graded-mesh": graded_mesh,
    "eddy": eddy,
    "stencil-2d": partial(stencil, 2),
    "stencil-3d": partial(stencil, 3),
    "cholesky": cholesky,
    "fft": fft,
    "matrix-power": partial(_on_mesh_matrix, "power", 32),
    "conjugate-gradient": partial(_on_mesh_matrix, "cg", 65),
    "power-law": power_law,
    "tangle": tangle,
    "network": network,
    "training": training,
    "workflow": workflow,
    "pairs": pairs,
    "fork-join": fork_join,
    "path": path,
    "star": star,
    "nested-skips": nested,
    "diamonds": diamonds,
    "chain-of-values": chain_of_values,
    "trace-2mm": traces.two_products,
    "trace-atax": traces.normal_equations,
    "trace-lu": traces.elimination,
    "trace-jacobi": traces.jacobi,
}


def generate(kind: str, vertices: int, seed: int = 1) -> Graph:
    check_size(vertices, 0)
    return GENERATORS[kind](vertices, np.random.default_rng(seed))
