"""Which nodes of a model are vertices of its graph, and where the other nodes go.

Three kinds of node are no vertex, because a runtime folds or fuses them, and a cut beside them
would prevent that:

- A node that depends only on weights. Its readers count as readers of those weights.
- A DequantizeLinear of a computed tensor. Its readers count as readers of the quantised tensor.
- A QuantizeLinear of a vertex's result. It belongs to that vertex.

Every part that needs a node of the first two kinds gets its own copy.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from dirspec.onnx.nodes import (
    STANDARD,
    draws_at_random,
    fed_inputs,
    initializer_names,
    is_constant,
    reads,
    subgraphs,
)

_QUANTISERS = "QuantizeLinear", "DequantizeLinear"


def _names(graph: Any) -> dict[int, str]:
    """A name for each node that could be a vertex: its own, or else one with a number."""
    stored = set(initializer_names(graph))
    counted = [
        (i, node)
        for i, node in enumerate(graph.node)
        if node.op_type != "ConstantOfShape" or not stored.issuperset(node.input)
    ]
    uses = Counter(node.name for _, node in counted)
    names = {}
    taken = set()
    for number, (i, node) in enumerate(counted):
        name = node.name
        if not name or uses[name] > 1:
            name = f"{name or 'n'}{number}"
            while name in uses or name in taken:
                name += "'"
        if not is_constant(node):
            names[i] = str(name)
            taken.add(name)
    return names


def _can_be_folded(node: Any) -> bool:
    """Whether the node is known to give the same result for the same inputs."""
    known = node.domain in STANDARD or node.op_type in _QUANTISERS
    chance = draws_at_random(node) or node.op_type == "Dropout"
    return known and not chance and next(subgraphs(node), None) is None


class Structure:
    """The vertices of an ONNX graph.

    Attributes:
        vertices: For each vertex's name, its nodes by index: the operator and its quantisers.
        weights: The tensors that are stored, or that stand for stored ones.
        copied: For each tensor that no vertex makes, the index of the node that does.
    """

    def __init__(self, graph: Any) -> None:
        self.graph = graph
        names = _names(graph)
        makers = (i for i in range(len(graph.node)) if i not in names)
        self.copied = {name: i for i in makers for name in graph.node[i].output}
        self.weights = dict.fromkeys([*initializer_names(graph), *self.copied])
        self.vertices: dict[str, list[int]] = {}
        self._sources: dict[str, set[str]] = defaultdict(set)  # of each copied tensor
        self._home: dict[str, str] = {}  # the vertex that makes each tensor
        self._outputs = {value.name for value in graph.output}
        self._takes_input = bool(fed_inputs(graph))  # or else the whole model would be folded
        for i, name in names.items():
            self._place(i, name)

    def _place(self, i: int, name: str) -> None:
        node = self.graph.node[i]
        sources = self.sources(reads(node))
        computed = sources - self.weights.keys()
        folded = self._takes_input and not computed and _can_be_folded(node)
        fused = node.op_type == "DequantizeLinear" and len(computed) == 1
        if (folded or fused) and self._outputs.isdisjoint(node.output):
            for output in filter(None, node.output):
                self.copied[output] = i
                if folded and node.op_type == "ConstantOfShape":
                    self.weights[output] = None
                else:
                    self._sources[output] = sources
            return
        if node.op_type == "QuantizeLinear" and computed == set(node.input[:1]):
            name = self._home.get(node.input[0], name)
        self.vertices.setdefault(name, []).append(i)
        self._home |= dict.fromkeys(filter(None, node.output), name)

    def sources(self, tensors: Iterable[str]) -> set[str]:
        """Trace tensors back to the weights, inputs and vertices' results that they come from."""
        return {source for name in tensors for source in self._sources.get(name, [name])}

    def nodes(self, vertex: str) -> list[Any]:
        return [self.graph.node[i] for i in self.vertices[vertex]]

    def read_by(self, vertex: str) -> set[str]:
        """The `sources` of all that a vertex reads from outside itself."""
        read = self.sources(name for node in self.nodes(vertex) for name in reads(node))
        return {name for name in read if self._home.get(name) != vertex}

    @property
    def has_fused_nodes(self) -> bool:
        """Whether some computed tensors exist only in a runtime that fuses no quantisers."""
        read = set[str]().union(*self._sources.values())
        return any(len(nodes) > 1 for nodes in self.vertices.values()) or bool(
            read - {*self.weights}
        )

    def in_order(self, vertices: Iterable[str], wanted: Iterable[str] = ()) -> list[int]:
        """List the ONNX nodes of these vertices, each after the copied nodes that it reads from.

        The nodes that make the `wanted` tensors come last.
        """
        order: dict[int, None] = {}
        pending = [i for vertex in vertices for i in self.vertices[vertex]]
        pending += [self.copied[name] for name in wanted if name in self.copied]
        pending.reverse()
        while pending:
            needed = (self.copied.get(name) for name in reads(self.graph.node[pending[-1]]))
            if missing := [i for i in needed if i is not None and i not in order]:
                pending += missing[::-1]
            else:
                order[pending.pop()] = None
        return list(order)
