"""Other interpretations of the paper than ours, for tracing a contradiction to its cause.

Each changes one of the choices that docs/paper.md lists for sections 2 and 3.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.instances import (
    connected_triangle,
    denser_triangle,
    largest_component,
)
from dirspec.graph.matrices import from_entries
from dirspec.partitioning.spectral import eigenvector
from dirspec.spectral.solve import ZERO
from dirspec.study.graph_files import read_entry, stored_entries
from dirspec.support.arrays import Floats, sums

Entry = dict[str, Any]
_PROTOTYPE_BETA = 0.35  # which the authors' public prototype fixes


def _ours(entry: Entry) -> Graph:
    return connected_triangle(read_entry(entry))


class Interpretation(NamedTuple):
    instance: Callable[[Entry], Graph] = _ours
    gamma: Callable[[Graph], float] = lambda graph: 0.5
    solve: Callable[[Graph, float], Floats] = eigenvector
    zero: float = ZERO
    beta: float = 0.1


def _with_values(
    change: Callable[[np.ndarray], np.ndarray], weights: bool
) -> Callable[[Entry], Graph]:
    def instance(entry: Entry) -> Graph:
        if "computation" in entry:
            return _ours(entry)
        matrix = stored_entries(entry)
        matrix = matrix._replace(values=change(matrix.values), mirror=abs(matrix.mirror))
        return connected_triangle(from_entries(matrix, weights))

    return instance


def _turned(entry: Entry) -> Graph:
    return _ours(entry).reversed()


def _local_minimum(graph: Graph, gamma: float) -> Floats:
    """A local minimiser of the quotient, by SciPy's L-BFGS from a random start.

    It keeps SciPy's usual tolerance, which can be far too loose.
    """
    from scipy.optimize import minimize

    tail = graph.tail
    head = graph.head
    weight = graph.weight
    d = graph.surplus
    c = gamma / weight.sum()

    def quotient(x: Floats) -> tuple[float, Floats]:
        x = x - x.mean()
        flow = weight * (x[tail] - x[head])
        norm = (x * x).sum()
        product = sums(tail, flow, graph.n) - sums(head, flow, graph.n) - c * (d * x).sum() * d
        value = float((x * product).sum() / norm)
        return value, 2 * (product - value * x) / norm

    start = np.random.default_rng(1).standard_normal(graph.n)
    x = minimize(quotient, start / np.sqrt((start**2).sum()), jac=True, method="L-BFGS-B").x
    return np.asarray((x - x.mean()) / x.std())


INTERPRETATIONS = {
    "stored zeros are edges": Interpretation(_with_values(np.ones_like, False)),
    "the entries' moduli are weights": Interpretation(_with_values(np.abs, True)),
    "the denser triangle, connected or not": Interpretation(
        lambda entry: largest_component(denser_triangle(read_entry(entry)))
    ),
    "ties go to the lower triangle": Interpretation(
        lambda entry: (
            _ours(entry)
            if "computation" in entry
            else connected_triangle(read_entry(entry).reversed())
        )
    ),
    "edges run from the larger index": Interpretation(_turned),
    "the diagonal counts in |E|": Interpretation(
        gamma=lambda graph: 0.5 * graph.m / (graph.m + graph.n)
    ),
    "c is 1/|E|": Interpretation(gamma=lambda graph: 1.0),
    "the solver stops at 0.01": Interpretation(solve=partial(eigenvector, tolerance=1e-2)),
    "the solver is a general local optimiser": Interpretation(solve=_local_minimum),
    "only 0 counts as 0": Interpretation(zero=0.0),
    "β is 0.2": Interpretation(beta=0.2),
    "β is 0.35": Interpretation(beta=_PROTOTYPE_BETA),
    "β is 0.35, with a general local optimiser": Interpretation(
        solve=_local_minimum, beta=_PROTOTYPE_BETA
    ),
    "β is 0.4": Interpretation(beta=0.4),
}
