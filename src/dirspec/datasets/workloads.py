"""Generated workloads, whose vertices have both work and size."""

import numpy as np

from dirspec.graph.digraph import Graph

Random = np.random.Generator


class _Program:
    """Records tasks in the order in which a program would issue them."""

    def __init__(self) -> None:
        self.edges: list[tuple[int, int]] = []
        self.work: list[float] = []
        self.size: list[float] = []

    def task(self, work: float, size: float, *inputs: int) -> int:
        self.edges += [(operand, len(self.work)) for operand in inputs]
        self.work.append(round(work))
        self.size.append(round(size))
        return len(self.work) - 1

    def graph(self) -> Graph:
        tails, heads = np.array(self.edges, np.int64).reshape(-1, 2).T
        return Graph.from_edges(
            len(self.work), tails, heads, vertex_weights=self.work, vertex_sizes=self.size
        )


def _forward(n: int, rng: Random) -> _Program:
    program = _Program()
    size = 2.0**22
    recent = [program.task(size, size)] * 2
    while len(program.work) < n:
        size *= rng.choice([1, 0.5], p=[0.85, 0.15]) if size > 2**18 else 1
        branches = [[int(rng.choice(recent))] for _ in range(rng.integers(2, 6))]
        for _ in range(3):  # layer by layer, as frameworks trace it
            for branch in (branch for branch in branches if rng.random() < 0.8):
                width = size * 2.0 ** rng.integers(-3, 2)
                branch.append(program.task(width * rng.choice([1, 9, 25]), width, branch[-1]))
        recent = [recent[1], program.task(size, size, *(branch[-1] for branch in branches))]
    return program


def network(n: int, rng: Random) -> Graph:
    """Inference in a neural network of cells, each with branches from the two cells before it."""
    return _forward(n, rng).graph()


def training(n: int, rng: Random) -> Graph:
    """One step of training a neural network, whose activations are held for their gradients."""
    program = _forward(n // 4, rng)
    forward = program.graph()
    gradient = dict[int, int]()
    out_start, children, in_start, parents = forward.adjacency
    for v in reversed(range(forward.n)):
        later = [gradient[w] for w in children[out_start[v] : out_start[v + 1]].tolist()]
        gradient[v] = program.task(program.work[v], program.size[v], v, *later)
    for v in range(forward.n):  # the optimiser comes last
        inputs = parents[in_start[v] : in_start[v + 1]].tolist()
        weights = 2.0 ** rng.integers(14, 21)
        program.task(weights, 1, program.task(program.work[v], weights, gradient[v], *inputs))
    return program.graph()


def workflow(n: int, rng: Random) -> Graph:
    """Samples that pass through the same stages, each with a shared index and a report."""
    program = _Program()
    stages = 6
    volume = rng.lognormal(18, 0.7, max(n // (stages + 2), 2))
    latest = [program.task(amount / 1e6, amount) for amount in volume]
    for stage in range(stages):
        index = program.task(300, rng.lognormal(17, 1))
        growth = rng.lognormal(-0.2, 0.7)
        volume = volume * growth * rng.lognormal(0, 0.3, len(volume))
        shared = [index] if stage % 2 else [index, *latest[:1]]
        latest = [program.task(v / 1e6, v, u, *shared) for u, v in zip(latest, volume, strict=True)]
        if stage % 3 == 2:
            program.task(60, 1e6, *latest)
    return program.graph()
