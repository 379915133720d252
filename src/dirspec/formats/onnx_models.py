"""ONNX models. A vertex is a node, each of its outputs a value, and each weight a parameter."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dirspec.formats.onnx.costs import Cost, Costs
from dirspec.formats.onnx.nodes import (
    constant_makers,
    initializer_names,
    load_model,
    operators,
    reads,
    results,
    used_names,
)
from dirspec.formats.onnx.shapes import Shapes
from dirspec.formats.onnx.sizing import find_sizes
from dirspec.formats.onnx.writing import reorder
from dirspec.formats.request import Request
from dirspec.graph.digraph import Doubts, Graph
from dirspec.graph.values import Value
from dirspec.support.errors import InputError

_OPENING = re.compile(rb"\x08[\x01-\x20][\x12\x1a\x22\x28\x32\x3a\x42]")  # ir_version, then a field


def is_onnx(data: bytes) -> bool:
    return bool(_OPENING.match(data))


def _values(graph: Any, nodes: list[Any], costs: list[Cost], shapes: Shapes) -> list[Value]:
    readers, used, kept = defaultdict(set), used_names(graph), {own.name for own in graph.output}
    for v, node in enumerate(nodes):
        for name in reads(node):
            readers[name].add(v)

    def value(producer: int | None, name: str, stored: int = 0) -> Value:
        size = shapes.known[name].bytes if name in shapes.known else stored
        return Value(producer, size, readers[name], name in kept, name)

    values = [value(v, name) for v, node in enumerate(nodes) for name in results(node, used)]
    strings = {own.name: sum(map(len, own.string_data)) for own in graph.initializer}
    weights = [*initializer_names(graph), *constant_makers(graph)]
    values += [value(None, name, strings.get(name, 0)) for name in weights if readers[name]]
    for v, (node, cost) in enumerate(zip(nodes, costs, strict=True)):
        inside = f"inside {node.name or node.op_type}"
        values += [Value(v, cost.scratch, name=inside)] * bool(cost.scratch)
        values += [Value(None, cost.parameters, [v], name=inside)] * bool(cost.parameters)
    return values


def _doubts(nodes: list[Any], costs: list[Cost], shapes: Shapes, gaps: str) -> Doubts:
    def kinds(flags: list[bool]) -> str:
        chosen = (str(node.op_type) for node, flag in zip(nodes, flags, strict=True) if flag)
        return ", ".join(list(dict.fromkeys(chosen))[:5])

    hidden = kinds([cost.rough_sizes for cost in costs])
    guessed = kinds([cost.rough_work or cost.work is None for cost in costs])
    inside = hidden and f"what is held inside {hidden} depends on the data and on the runtime"
    return Doubts(
        no_sizes=gaps,
        no_work=gaps if any(cost.work is None for cost in costs) else "",
        rough_sizes=shapes.estimate or inside,
        rough_work=shapes.estimate or (guessed and f"the work of {guessed} is not known exactly"),
    )


def read_onnx(data: bytes, request: Request) -> Graph:
    request.plain_weights()
    model = load_model(data)
    vertices, (shapes, gaps) = operators(model.graph), find_sizes(model, request)
    nodes = [model.graph.node[i] for i in vertices.values()]
    try:
        costs = list(map(Costs(model, shapes).of, nodes))
    except IndexError:
        raise InputError("a node lacks an input that its operator needs; check the model") from None
    graph = Graph.from_edges(
        len(nodes),
        [],
        [],
        names=list(vertices),
        vertex_weights=[cost.work or 0 for cost in costs],
        values=_values(model.graph, nodes, costs, shapes),
    )
    return replace(graph, doubts=_doubts(nodes, costs, shapes, gaps))


def reordered_model(data: bytes, names: Sequence[Any]) -> bytes:
    """The model with its nodes in the order of `names`, and each constant before its first use."""
    reorder(model := load_model(data), names)
    return bytes(model.SerializeToString())
