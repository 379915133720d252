"""ONNX models. A vertex is a node, each of its outputs a value, and each weight a parameter."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from dirspec.formats.request import Request
from dirspec.graph.digraph import Doubts, Graph
from dirspec.graph.values import Value
from dirspec.onnx.costs import Cost, Costs
from dirspec.onnx.nodes import load_model, results, used_names
from dirspec.onnx.shapes import Shapes
from dirspec.onnx.sizing import find_sizes
from dirspec.onnx.structure import Structure
from dirspec.support.errors import InputError


def _values(structure: Structure, costs: list[Cost], shapes: Shapes) -> list[Value]:
    graph = structure.graph
    members = list(map(structure.nodes, structure.vertices))
    readers = defaultdict(set)
    used = used_names(graph)
    kept = {output.name for output in graph.output}
    for v, vertex in enumerate(structure.vertices):
        for name in structure.read_by(vertex):
            readers[name].add(v)

    def value(producer: int | None, name: str, stored: int = 0) -> Value:
        size = shapes.known[name].bytes if name in shapes.known else stored
        return Value(producer, size, readers[name], name in kept, name)

    made = ((v, node) for v, nodes in enumerate(members) for node in nodes)
    values = [value(v, name) for v, node in made for name in results(node, used)]
    strings = {tensor.name: sum(map(len, tensor.string_data)) for tensor in graph.initializer}
    values += [value(None, n, strings.get(n, 0)) for n in structure.weights if readers[n]]
    for v, ((node, *_), cost) in enumerate(zip(members, costs, strict=True)):
        inside = f"inside {node.name or node.op_type}"
        if cost.scratch:
            values.append(Value(v, cost.scratch, name=inside))
        if cost.parameters:
            values.append(Value(None, cost.parameters, [v], name=inside))
    return values


def _doubts(structure: Structure, costs: list[Cost], shapes: Shapes, gaps: str) -> Doubts:
    nodes = [structure.nodes(vertex)[0] for vertex in structure.vertices]

    def kinds(flags: list[bool]) -> str:
        chosen = (str(node.op_type) for node, flag in zip(nodes, flags, strict=True) if flag)
        return ", ".join(list(dict.fromkeys(chosen))[:5])

    hidden = kinds([cost.rough_sizes for cost in costs])
    guessed = kinds([cost.rough_work or cost.work is None for cost in costs])
    inside = hidden and f"what is held inside {hidden} depends on the data and on the runtime"
    fused = (
        "what is held depends on which quantisers the runtime fuses"
        if structure.has_fused_nodes
        else ""
    )
    return Doubts(
        no_sizes=gaps,
        no_work=gaps if any(cost.work is None for cost in costs) else "",
        rough_sizes=shapes.estimate or inside or fused,
        rough_work=shapes.estimate or (guessed and f"the work of {guessed} is not known exactly"),
    )


def graph_of(model: Any, shapes: Shapes, gaps: str) -> Graph:
    """The graph of a model, given what `find_sizes` returns for it."""
    structure = Structure(model.graph)
    nodes = [structure.nodes(vertex)[0] for vertex in structure.vertices]
    try:
        costs = list(map(Costs(model, shapes).of, nodes))
    except IndexError:
        raise InputError("a node lacks an input that its operator needs; check the model") from None
    graph = Graph.from_edges(
        len(nodes),
        [],
        [],
        names=list(structure.vertices),
        vertex_weights=[cost.work or 0 for cost in costs],
        values=_values(structure, costs, shapes),
    )
    return replace(graph, doubts=_doubts(structure, costs, shapes, gaps))


def read_onnx(data: bytes, request: Request) -> Graph:
    request.plain_weights()
    model = load_model(data)
    return graph_of(model, *find_sizes(model, request))
