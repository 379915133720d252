"""What each node costs, with all that an If, a Loop or a local function does inside."""

from collections import ChainMap
from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate
from typing import Any, NamedTuple

from dirspec.onnx.nodes import (
    STANDARD,
    initializer_names,
    is_constant,
    library,
    reads,
    subgraphs,
)
from dirspec.onnx.shapes import Shapes, known_in
from dirspec.onnx.work import Tensors, has_formula, operator_work


class Cost(NamedTuple):
    work: int | None  # None if it is unknown
    scratch: int = 0  # the most bytes that are held inside, apart from the node's own results
    parameters: int = 0  # the bytes of the weights inside
    rough_work: bool = False
    rough_sizes: bool = False


def _bytes(tensors: Tensors, name: str) -> int:
    return tensors[name].bytes if name in tensors else 0


class Costs:
    """The costs of the nodes of `model`, whose functions `shapes.model` has inlined."""

    def __init__(self, model: Any, shapes: Shapes) -> None:
        self.shapes = shapes
        self.graph = shapes.model.graph
        self.functions = {(function.domain, function.name) for function in model.functions}
        self.outer = {name for node in model.graph.node for name in node.output}
        self.maker = {n: i for i, node in enumerate(self.graph.node) for n in node.output if n}

    def of(self, node: Any) -> Cost:
        made = [self.maker[name] for name in node.output if name in self.maker]
        if (node.domain, node.op_type) not in self.functions or self.shapes.model.functions:
            return self._node(self.graph.node[made[0]] if made else node, self.shapes.known)
        inside = set()
        pending = made
        while pending:
            i = pending.pop()
            if i not in inside:
                inside.add(i)
                inner = (name for name in reads(self.graph.node[i]) if name not in self.outer)
                pending += [self.maker[name] for name in inner if name in self.maker]
        nodes = [self.graph.node[i] for i in sorted(inside)]
        return self._sequence(nodes, set(node.output), self.shapes.known)

    def _sequence(self, nodes: Sequence[Any], outputs: set[str], tensors: Tensors) -> Cost:
        """The cost of nodes that run in this order, which a runtime may change."""
        constants = [name for node in nodes if is_constant(node) for name in node.output]
        nodes = [node for node in nodes if not is_constant(node)]
        costs = [self._node(node, tensors) for node in nodes]
        change = [0] * (len(nodes) + 1)
        last = {name: step for step, node in enumerate(nodes) for name in reads(node)}
        inner = [
            (s, n) for s, node in enumerate(nodes) for n in node.output if n and n not in outputs
        ]
        for step, name in inner:
            change[step] += _bytes(tensors, name)
            change[max(last.get(name, step), step) + 1] -= _bytes(tensors, name)
        held = zip(accumulate(change), costs, strict=False)
        return Cost(
            sum(cost.work or 0 for cost in costs),
            max((level + cost.scratch for level, cost in held), default=0),
            sum(cost.parameters for cost in costs) + sum(_bytes(tensors, n) for n in constants),
            any(cost.rough_work or cost.work is None for cost in costs),
            bool(inner) or any(cost.rough_sizes for cost in costs),
        )

    def _body(self, body: Any, tensors: Tensors) -> Cost:
        scope: Any = ChainMap(known_in(body), tensors)  # type: ignore[arg-type]
        cost = self._sequence(body.node, {value.name for value in body.output}, scope)
        stored = sum(_bytes(scope, name) for name in initializer_names(body))
        return cost._replace(parameters=cost.parameters + stored)

    def _turns(self, node: Any, tensors: Tensors) -> int:
        """How often a body runs, if the model says; or else once."""
        if node.op_type == "Scan" and node.input[-1] in tensors:
            return int([*tensors[node.input[-1]].shape, 1][0])
        stored = {tensor.name: tensor for tensor in self.graph.initializer}
        stored |= {n.output[0]: n.attribute[0].t for n in self.graph.node if is_constant(n)}
        with suppress(LookupError, ValueError, TypeError):
            count = stored[node.input[0]]
            if node.op_type == "Loop" and count.data_location != count.EXTERNAL:
                turns = library().numpy_helper.to_array(count).item()
                return int(turns) if 0 < turns < 2**31 - 1 else 1  # a while loop has no limit
        return 1

    def _node(self, node: Any, tensors: Tensors) -> Cost:
        bodies = [self._body(body, tensors) for body in subgraphs(node)]
        if not bodies:
            unknown = node.domain not in STANDARD and not has_formula(node)
            hidden = (node.domain, node.op_type) in self.functions  # it could not be inlined
            return Cost(operator_work(node, tensors), rough_work=unknown, rough_sizes=hidden)
        works = {body.work or 0 for body in bodies}
        loops = node.op_type != "If"
        return Cost(
            max(works) * (self._turns(node, tensors) if loops else 1),
            max(body.scratch for body in bodies),
            sum(body.parameters for body in bodies),
            loops or len(works) > 1 or any(body.rough_work for body in bodies),
            loops or any(body.rough_sizes for body in bodies),
        )
