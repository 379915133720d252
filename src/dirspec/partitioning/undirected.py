"""METIS and KaHIP, on the graph with its directions forgotten."""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Balance
from dirspec.support.arrays import Floats, Ints, starts, sums
from dirspec.support.errors import InputError, InvalidResultError, optional_import

_METIS_ATTEMPTS = 12  # each with less imbalance, until no part is empty


class Symmetric(NamedTuple):
    """Loop-free two-way adjacency with whole weights, above 0 on edges: the libraries need that."""

    start: Ints
    neighbours: Ints
    edge_weight: Ints
    vertex_weight: Ints


def _whole(weights: Floats, least: int) -> Ints:
    """Keep whole weights if their sum fits 32 bits; scale others to about a million steps."""
    if (weights % 1).any() or weights.sum() > 2**29:
        weights = weights * min(2**20 / weights.max(), 2**29 / weights.sum())
    return np.maximum(np.rint(weights), np.maximum(weights > 0, least)).astype(np.int64)


def symmetrise(graph: Graph) -> Symmetric:
    """Opposite edges become one, with their weights added."""
    u, v = graph.tail.astype(np.int64), graph.head.astype(np.int64)
    key, merged = np.unique(np.concatenate([u << 32 | v, v << 32 | u]), return_inverse=True)
    weight = sums(merged, np.tile(graph.weight, 2), len(key))
    start = starts(key >> 32, graph.n).astype(np.int64)
    work = graph.vertex_weight
    return Symmetric(start, key & 0xFFFFFFFF, _whole(weight, 1), _whole(work, int(not work.any())))


def _oriented(graph: Graph, part: Ints, balance: Balance, library: str) -> Ints:
    """Verify a library's answer, and number interchangeable parts so that edges tend forwards."""
    if part.min() < 0 or part.max() >= balance.parts or len(np.unique(part)) < balance.parts:
        raise InvalidResultError(f"{library} left a part empty; lower the imbalance or the parts")
    if balance.prescribed:
        return part
    by_outflow = np.argsort(-sums(part, graph.surplus, balance.parts), kind="stable")
    return np.argsort(by_outflow)[part].astype(np.int32)


def run_metis(
    symmetric: Symmetric, shares: Floats, imbalance: float, seed: int, recursive: bool = False
) -> Ints:
    """Call METIS, whose answer may be unbalanced or have an empty part."""
    pymetis = optional_import("pymetis", "a method that uses METIS")
    options = pymetis.Options()
    options.ufactor = max(1, round(1000 * min(imbalance, 1000)))
    options.seed = seed % 2**31
    shares = shares / shares.sum() if shares.any() else shares
    result = pymetis.part_graph(
        len(shares),
        pymetis.CSRAdjacency(symmetric.start, symmetric.neighbours),
        vweights=symmetric.vertex_weight,
        eweights=symmetric.edge_weight if len(symmetric.neighbours) else None,
        tpwgts=None if np.ptp(shares) == 0 else [*shares[:-1], 1 - sum(shares[:-1])],
        recursive=recursive,
        options=options,
    )
    return np.asarray(result.vertex_part, np.int32)


def _fill_empty_parts(graph: Graph, part: Ints, parts: int) -> Ints:
    """Give each empty part the most loosely tied vertex of the heaviest part that can spare one."""
    part = part.copy()
    for empty in np.setdiff1d(np.arange(parts), part):
        can_spare = np.bincount(part, minlength=parts) > 1
        donor = np.where(can_spare, sums(part, graph.vertex_weight, parts), -1).argmax()
        inner = graph.weight * (part[graph.tail] == part[graph.head])
        ties = sums(graph.tail, inner, graph.n) + sums(graph.head, inner, graph.n)
        part[np.where(part == donor, ties, np.inf).argmin()] = empty
    return part


def metis_partition(graph: Graph, *, balance: Balance, seed: int = 1) -> Ints:
    """METIS (Karypis and Kumar 1998) in k-way mode.

    Under a loose bound it sometimes puts everything in one part; then the bound is tightened. On a
    tiny graph that does not help, and its recursive mode takes over.
    """
    symmetric = symmetrise(graph)
    for attempt in range(_METIS_ATTEMPTS):
        part = run_metis(symmetric, balance.targets, balance.imbalance * 0.75**attempt, seed)
        if len(np.unique(part)) == balance.parts:
            break
    else:
        part = run_metis(symmetric, balance.targets, balance.imbalance, seed, recursive=True)
        part = _fill_empty_parts(graph, part, balance.parts)
    return _oriented(graph, part, balance, "METIS")


def kahip_partition(graph: Graph, *, balance: Balance, seed: int = 1) -> Ints:
    """KaHIP's kaffpa (Sanders and Schulz 2013) in STRONG mode."""
    if np.ptp(balance.targets) > 0:
        raise InputError("kahip makes parts of equal size; use metis for other sizes")
    kahip = optional_import("kahip", "the method kahip")
    start, neighbours, edge_weight, vertex_weight = (a.tolist() for a in symmetrise(graph))
    request = balance.parts, balance.imbalance, True, seed % 2**31, kahip.STRONG
    _, part = kahip.kaffpa(vertex_weight, start, edge_weight, neighbours, *request)
    return _oriented(graph, np.asarray(part, np.int32), balance, "KaHIP")
