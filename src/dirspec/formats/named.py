"""Collecting a graph whose vertices have names."""

import re
import warnings
from array import array
from collections.abc import Collection

import numpy as np

from dirspec.graph.digraph import Graph, check_size
from dirspec.support.arrays import inverse
from dirspec.support.errors import InputWarning

MAX_NESTING = 100
_INTEGER = re.compile(r"-?[0-9]{1,100}")


class NamedGraph:
    """Vertices are numbered by value if all names are integers, else by first appearance."""

    def __init__(self) -> None:
        self.index: dict[str, int] = {}
        self.sizes: dict[int, float] = {}
        self.tails, self.heads, self.weights = array("i"), array("i"), array("d")

    def vertex(self, name: str) -> int:
        return self.index.setdefault(name, len(self.index))

    def edge(self, tail: int, head: int, weight: float, both_ways: bool = False) -> None:
        self.tails.append(tail)
        self.heads.append(head)
        self.weights.append(weight)
        if both_ways and tail != head:
            self.edge(head, tail, weight)

    def join(
        self, tails: Collection[int], heads: Collection[int], weight: float, both_ways: bool
    ) -> None:
        """An edge from each tail to each head."""
        check_size(0, len(self.tails) + len(tails) * len(heads) * (1 + both_ways))
        for tail in tails:
            for head in heads:
                self.edge(tail, head, weight, both_ways)

    def finish(self, weights: bool) -> Graph:
        names, n = list(self.index), len(self.index)
        for name in [name for name in names if name.endswith(".0") and name[:-2] in self.index][:1]:
            message = f"{name[:-2]} and {name} are two vertices; if they are one, spell them alike"
            warnings.warn(message, InputWarning, stacklevel=2)
        order = np.arange(n)
        if all(map(_INTEGER.fullmatch, names)):
            order = np.array(sorted(range(n), key=lambda v: int(names[v])), np.int64)
        number, size = inverse(order), np.ones(n)
        size[list(self.sizes)] = list(self.sizes.values())
        return Graph.from_edges(
            n,
            number[np.asarray(self.tails)],
            number[np.asarray(self.heads)],
            self.weights if weights else None,
            names=[names[v] for v in order.tolist()],
            vertex_weights=size[order] if weights else None,
        )
