"""Slow versions of the paper's definitions, which share no code with dirspec."""

import math

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import brentq

from support import edges


def form(n, weighted_edges, gamma, before=0, after=0):
    """The dense A and b of xᵀAx − 2bᵀx."""
    a, d = np.diag(np.zeros(n) + before + after), np.zeros(n)
    for u, v, w in weighted_edges:
        drop = np.eye(1, n, u)[0] - np.eye(1, n, v)[0]
        a, d = a + w * np.outer(drop, drop), d + w * drop
    weight = sum(w for _, _, w in weighted_edges)
    return a - (gamma / weight if weight else 0) * np.outer(d, d), np.zeros(n) + before - after


def minimise(a, b):
    """The minimiser on Σx = 0, Σx² = n, and whether it is well determined up to its sign."""
    n, basis = len(b), null_space(np.ones((1, len(b))))
    values, vectors = np.linalg.eigh(basis.T @ a @ basis)
    g, gaps = vectors.T @ basis.T @ b, values - values[0]

    def excess(shift):
        return ((g / (gaps + shift)) ** 2).sum() - n

    if excess(1e-9) > 0:
        shift = brentq(excess, 1e-9, np.abs(g).sum() + 1, xtol=1e-15)
        return basis @ vectors @ (g / (gaps + shift)), shift > 1e-4
    y = np.where(gaps > 1e-9, g / (gaps + 1e-9), 0)
    y[0] = math.sqrt(max(n - y @ y, 0))
    return basis @ vectors @ y, not b.any() and (n == 2 or gaps[1] > 1e-4)


def sort_ready(vertices, weighted_edges, key):
    left, order = set(vertices), []
    while left:
        blocked = {v for u, v, _ in weighted_edges if u in left}
        order.append(min(left - blocked, key=key))
        left.remove(order[-1])
    return order


def fix_order(graph, vertices, s, earlier=(), x=None):
    """The queues of Algorithms 2 and 3."""
    t, priority = set(vertices) - s, dict.fromkeys(range(graph.n), 0)
    for u, v, w in edges(graph):
        if u in s and v in t:
            priority[u], priority[v] = priority[u] + w, priority[v] - w
        if u in t and v in s:
            priority[u], priority[v] = priority[u] - w, priority[v] + w
        if u in earlier and v in vertices:
            priority[v] -= w
        if u in vertices and v not in vertices:
            priority[u] += w
    lead = {v: (v in t, 0 if x is None else -round(x[v], 5)) for v in vertices}
    return sort_ready(vertices, edges(graph), lambda v: (lead[v], priority[v], v))


def cut(graph, first):
    return sum(w for u, v, w in edges(graph) if (u in first) != (v in first))


def acyclic_fix(graph, s, beta, x=None):
    n, order = graph.n, fix_order(graph, range(graph.n), s, x=x)
    s_min = next(i for i in range(n) if order[i] not in s)
    t_min = next(i for i in range(n) if order[-1 - i] in s)
    least = max(math.ceil(beta * n - 1e-9), 1)
    sizes = range(max(s_min, min(len(s), least)), n - max(t_min, min(n - len(s), least)) + 1)
    return set(order[: min(sizes, key=lambda k: (cut(graph, set(order[:k])), abs(k - len(s))))])


def spectral_order(graph, gamma, vertices=None, earlier=()):
    """Algorithm 4 on a connected DAG, or None where it leaves a choice."""
    vertices = list(range(graph.n)) if vertices is None else sorted(vertices)
    if len(vertices) == 1:
        return vertices
    at = {v: i for i, v in enumerate(vertices)}
    inside = [(at[u], at[v], w) for u, v, w in edges(graph) if u in at and v in at]
    before = [sum(w for u, v, w in edges(graph) if v == y and u not in at) for y in vertices]
    after = [sum(w for u, v, w in edges(graph) if u == y and v not in at) for y in vertices]
    x, unique = minimise(*form(len(at), inside, gamma, np.array(before), np.array(after)))
    if not unique or np.abs(x).min() < 1e-3:
        return None
    s = {v for v in vertices if x[at[v]] > 0}
    if len(at) == graph.n and sum(w * ((u in s) - (v in s)) for u, v, w in inside) < 0:
        s = set(vertices) - s
    order = fix_order(graph, set(vertices), s, earlier)
    first = spectral_order(graph, gamma, order[: len(s)], earlier)
    second = spectral_order(graph, gamma, order[len(s) :], {*earlier, *order[: len(s)]})
    return first and second and first + second


def reuse_distances(graph, order):
    position, pattern = {v: i for i, v in enumerate(order)}, []
    for v in order:
        pattern += [*sorted((u for u, w, _ in edges(graph) if w == v), key=position.get), v]
    last = [
        max((j for j in range(i) if pattern[j] == v), default=-1) for i, v in enumerate(pattern)
    ]
    return [len(set(pattern[j + 1 : i])) for i, j in enumerate(last) if j >= 0]


def order_metrics(graph, order):
    at = {v: i for i, v in enumerate(order)}
    lengths = [at[v] - at[u] for u, v, _ in edges(graph)] or [0]
    reuse = reuse_distances(graph, order) or [0]
    cuts = [cut(graph, set(order[:k])) for k in range(1, graph.n)] or [0]
    live = [{u for u, v, _ in edges(graph) if at[u] < k <= at[v]} for k in range(graph.n)]
    return {
        "bandwidth": max(lengths),
        "mla": sum(cuts),
        "median_edge_length": np.median(lengths),
        "max_reuse": max(reuse),
        "total_reuse": sum(reuse),
        "median_reuse": np.median(reuse),
        "cut_width": max(cuts),
        "median_edge_cut": np.median(cuts),
        "peak_memory": max(
            sum(
                graph.size[u]
                for i, u in enumerate(order[: step + 1])
                if i == step or any(a == u and b in order[step:] for a, b, _ in edges(graph))
            )
            for step in range(graph.n)
        ),
        "peak_live": max(graph.vertex_weight[list(values)].sum() for values in live),
    }


def closed_sets(graph):
    """Every set that is closed under ancestors, as the rows of a Boolean matrix."""
    sets = (np.arange(2**graph.n)[:, np.newaxis] >> np.arange(graph.n) & 1).astype(bool)
    return sets[~(sets[:, graph.head] & ~sets[:, graph.tail]).any(axis=1)]
