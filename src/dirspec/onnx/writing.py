"""A model in a new order, or split into one model for each part."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from dirspec.onnx.external import copy_external_data, data_file, external_tensors
from dirspec.onnx.joints import Joints
from dirspec.onnx.nodes import (
    called_function,
    fed_inputs,
    initializer_names,
    library,
    local_functions,
    nested,
    reads,
)
from dirspec.onnx.shapes import Shapes
from dirspec.onnx.structure import Structure
from dirspec.support.errors import InputError
from dirspec.support.files import atomic

_ABOUT_THE_MODEL = (
    *("ir_version", "opset_import", "producer_name", "producer_version", "domain"),
    *("model_version", "doc_string", "metadata_props"),
)
_ABOUT_THE_GRAPH = "name", "doc_string", "metadata_props"


def reorder(model: Any, names: Sequence[Any]) -> None:
    """Put the nodes in the order of `names`, and each constant before its first use."""
    graph = model.graph
    structure = Structure(model.graph)
    if set(names) != set(structure.vertices):
        raise InputError("the order does not have the model's nodes; read it without --vertices")
    order = structure.in_order(names, structure.copied)
    order += sorted(set(range(len(graph.node))) - set(order))
    for node, copy in zip(
        graph.node, [graph.node[i].SerializeToString() for i in order], strict=True
    ):
        node.ParseFromString(copy)


def _functions(model: Any, nodes: list[Any]) -> list[Any]:
    """The local functions that the nodes call, directly or not."""
    defined = local_functions(model)
    called = set()
    pending = list(nodes)
    while pending:
        node = pending.pop()
        pending += [inner for body in nested([node]) for inner in body.node]
        key = called_function(node)
        if key in defined and key not in called:
            called.add(key)
            pending += defined[key].node
    return [function for key, function in defined.items() if key in called]


def _fields(message: Any, names: Sequence[str]) -> dict[str, Any]:
    return {field.name: value for field, value in message.ListFields() if field.name in names}


def _part_model(model: Any, nodes: list[Any], inputs: list[Any], outputs: list[Any]) -> Any:
    onnx = library()
    graph = model.graph
    needed = {name for node in nodes for name in reads(node)} | {value.name for value in outputs}
    stored = needed.intersection(initializer_names(graph))
    part = onnx.ModelProto(
        graph=onnx.GraphProto(**_fields(graph, _ABOUT_THE_GRAPH)),
        functions=_functions(model, nodes),
        **_fields(model, _ABOUT_THE_MODEL),
    )
    part.graph.name = graph.name or "part"
    part.graph.node.extend(nodes)
    part.graph.input.extend([*inputs, *(value for value in graph.input if value.name in stored)])
    part.graph.output.extend(outputs)
    part.graph.initializer.extend(tensor for tensor in graph.initializer if tensor.name in stored)
    part.graph.sparse_initializer.extend(
        s for s in graph.sparse_initializer if s.values.name in stored
    )
    return part


def part_models(model: Any, sized: Shapes, part_of: Mapping[Any, int]) -> dict[int, Any]:
    """A model for each part that has a vertex. `part_of` is in topological order."""
    graph = model.graph
    structure = Structure(model.graph)
    joints = Joints(model, sized)
    home: dict[str, int] = {}
    readers: dict[str, set[int]] = {}
    for vertex, part in part_of.items():
        home |= {name: part for node in structure.nodes(vertex) for name in node.output if name}
        for name in structure.read_by(vertex):
            readers.setdefault(name, set()).add(part)
    if late := sorted(name for name, parts in readers.items() if home.get(name, 0) > min(parts)):
        raise InputError(f"'{late[0]}' runs to an earlier part; --onnx needs an acyclic method")

    models = {}
    numbers = sorted(set(part_of.values()))
    finals = {value.name: value for value in graph.output}
    for part in numbers:
        # An output that no vertex makes comes from a part that has it anyway, if there is one.
        final = [n for n in finals if home.get(n, max(readers.get(n, numbers))) == part]
        sent = [n for n, maker in home.items() if maker == part and readers.get(n, set()) - {part}]
        members = [vertex for vertex in part_of if part_of[vertex] == part]
        nodes = [graph.node[i] for i in structure.in_order(members, final)]
        needed = dict.fromkeys([*(name for node in nodes for name in reads(node)), *final])
        inputs = [value for value in fed_inputs(graph) if value.name in needed]
        inputs += [joints.declare(name) for name in needed if home.get(name, part) != part]
        outputs = [finals[n] for n in final] + [joints.declare(n) for n in sent if n not in finals]
        outputs = outputs or [joints.declare(next(filter(None, nodes[-1].output)))]  # all unused
        models[part] = _part_model(model, nodes, inputs, outputs)
    return models


def save_model(
    model: Any, source: Path | None, target: Path, drafts: ExitStack, own_data: bool
) -> None:
    """Write a model as a draft, which replaces `target` when the stack `drafts` closes.

    External weights are copied to TARGET.data. They stay where they are if the target can use them
    there, unless `own_data` is set.
    """
    tensors = external_tensors(model)
    if tensors and (own_data or not source or target.resolve().parent != source.parent.resolve()):
        data = target.with_name(f"{target.name}.data")
        if data.resolve() in {data_file(tensor, source) for tensor in tensors}:
            raise InputError(f"{data} holds the model's own weights; choose another name")
        if data.exists() and not (own_data or target.exists()):
            raise InputError(
                f"{data} belongs to no {target.name}, and would be lost; choose another name"
            )
        with drafts.enter_context(atomic(data)).open("wb") as file:
            copy_external_data(model, source, file, data.name)
    drafts.enter_context(atomic(target)).write_bytes(model.SerializeToString())
