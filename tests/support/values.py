"""Graphs with values of every kind, and their figures by the letter of the rules."""

import numpy as np
from hypothesis import strategies as st

from dirspec import Graph, Value

from support import random_dag


def random_program(seed, n, density, huge=False):
    """Some edges only order; a vertex may make several values or none."""
    rng, dag = np.random.default_rng(seed), random_dag(seed, n, density)

    def size():
        return float(rng.integers(0, 30)) * (10.0 ** rng.integers(-3, 16) if huge else 1)

    values = []
    for v in rng.integers(n, size=rng.integers(0, 2 * n + 1)).tolist():
        readers = [w for w in dag.head[dag.tail == v].tolist() if rng.random() < 0.6]
        values.append(Value(v, size(), readers, kept=rng.random() < 0.25))
    for i in range(rng.integers(0, n + 1)):
        values.append(Value(None, size(), rng.integers(n, size=1 + i % 3).tolist(), name=f"w{i}"))
    work = rng.integers(0, 9, n)
    return Graph.from_edges(n, dag.tail, dag.head, vertex_weights=work, values=values), values


def programs(least=1, most=7, huge=False):
    density = st.sampled_from([0.0, 0.15, 0.3, 0.6])
    numbers = st.integers(0, 10**6), st.integers(least, most)
    return st.builds(random_program, *numbers, density, st.booleans() if huge else st.just(False))


def held(values, order):
    """The sizes that each step holds, and those that are held after it."""
    order, steps = list(order), []
    for step in range(len(order)):
        done, rest = set(order[: step + 1]), set(order[step + 1 :])
        made = [own for own in values if own.producer in done]
        after = [own for own in made if own.kept or rest & set(own.readers)]
        ending = [own for own in made if order[step] in (own.producer, *own.readers)]
        during = {id(own): own for own in after + ending}.values()
        steps.append(([own.size for own in during], [own.size for own in after]))
    return steps


def peak(values, order, add=sum):
    return max(add(during) for during, _ in held(values, order))


def peak_live(values, order):
    return max((sum(after) for _, after in held(values, order)[:-1]), default=0)


def volume(values, part):
    results = (own for own in values if own.producer is not None)
    return sum(
        own.size * len({part[v] for v in own.readers} - {part[own.producer]}) for own in results
    )


def parameters(values, part):
    """Of each part."""
    own = [value for value in values if value.producer is None]
    return [
        sum(value.size for value in own if any(part[v] == p for v in value.readers))
        for p in range(max(part) + 1)
    ]
