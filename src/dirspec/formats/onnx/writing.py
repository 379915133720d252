"""A model in a new order, or split into one model for each part."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from dirspec.formats.onnx import shapes
from dirspec.formats.onnx.external import copy_external_data, data_file, external_tensors
from dirspec.formats.onnx.nodes import (
    constant_makers,
    fed_inputs,
    initializer_names,
    library,
    nested,
    operators,
    reads,
)
from dirspec.formats.onnx.sizing import find_sizes
from dirspec.formats.request import Request
from dirspec.support.errors import InputError
from dirspec.support.files import atomic


def _in_order(graph: Any, names: Iterable[Any], wanted: Iterable[str] = ()) -> list[int]:
    """The nodes of these vertices, each after the constants that it reads; then any `wanted`."""
    node_of, maker, order = operators(graph), constant_makers(graph), []
    for name in names:
        order += [maker[read] for read in reads(graph.node[node_of[name]]) if read in maker]
        order.append(node_of[name])
    return list(dict.fromkeys([*order, *(maker[name] for name in wanted if name in maker)]))


def reorder(model: Any, names: Sequence[Any]) -> None:
    """Put the nodes in the order of `names`, and each constant before its first use."""
    graph = model.graph
    if set(names) != set(operators(graph)):
        raise InputError("the order does not have the model's nodes; read it without --vertices")
    order = _in_order(graph, names, constant_makers(graph))
    order += sorted(set(range(len(graph.node))) - set(order))
    for node, copy in zip(
        graph.node, [graph.node[i].SerializeToString() for i in order], strict=True
    ):
        node.ParseFromString(copy)


class _Joints:
    """How to declare a tensor that passes between parts, so that it fits at any dimensions."""

    def __init__(self, model: Any, request: Request) -> None:
        sized, _ = find_sizes(model, request)
        self.sized, self.symbols = sized, set(shapes.unset_dimensions(model.graph))
        open_model = shapes.for_inference(model)
        shapes.forget_stated_shapes(open_model)
        plain = shapes.infer_plainly(open_model)
        self.sure = shapes.declared(plain.graph)
        self.types = {own.name: own for own in (*plain.graph.value_info, *plain.graph.output)}
        self.likely = shapes.declared(shapes.infer_symbolically(plain).graph)

    def _axis(self, name: str, axis: int, shape: list[int | str]) -> int | str | None:
        """A number only where ONNX's own inference proves it, and a symbol only where it fits."""
        for source in self.sure, self.likely:
            if name in source and len(source[name].shape) == len(shape):
                size = source[name].shape[axis]
                if size in self.symbols and self.sized.dimensions.get(str(size)) == shape[axis]:
                    return size
                if source is self.sure and isinstance(size, int) and size == shape[axis]:
                    return size
        return None

    def declare(self, name: str) -> Any:
        tensor = self.sized.known.get(name)
        tensor = tensor if tensor and tensor.kind else self.sure.get(name)
        if tensor and tensor.kind:
            shape = [self._axis(name, axis, tensor.shape) for axis in range(len(tensor.shape))]
            return library().helper.make_tensor_value_info(name, tensor.kind, shape)
        if name in self.types and self.types[name].type.WhichOneof("value") != "tensor_type":
            return self.types[name]
        raise InputError(
            f"'{name}' passes between parts, and its type is unknown; add --measure, or keep its "
            "nodes together with --groups"
        )


def _functions(model: Any, nodes: list[Any]) -> list[Any]:
    """Those that the nodes call, directly or not."""
    defined, called, pending = {(f.domain, f.name): f for f in model.functions}, set(), list(nodes)
    while pending:
        node = pending.pop()
        pending += [inner for body in nested([node]) for inner in body.node]
        if (key := (node.domain, node.op_type)) in defined and key not in called:
            called.add(key)
            pending += defined[key].node
    return [own for own in model.functions if (own.domain, own.name) in called]


def _part_model(model: Any, nodes: list[Any], inputs: list[Any], outputs: list[Any]) -> Any:
    onnx, graph = library(), model.graph
    needed = {name for node in nodes for name in reads(node)} | {own.name for own in outputs}
    stored = needed.intersection(initializer_names(graph))
    part = onnx.ModelProto(
        ir_version=model.ir_version,
        opset_import=model.opset_import,
        producer_name="dirspec",
        metadata_props=model.metadata_props,
        functions=_functions(model, nodes),
    )
    part.graph.name = graph.name or "part"
    part.graph.node.extend(nodes)
    part.graph.input.extend([*inputs, *(own for own in graph.input if own.name in stored)])
    part.graph.output.extend(outputs)
    part.graph.initializer.extend(own for own in graph.initializer if own.name in stored)
    part.graph.sparse_initializer.extend(
        s for s in graph.sparse_initializer if s.values.name in stored
    )
    return part


def split(model: Any, request: Request, part_of: Mapping[Any, int]) -> list[Any]:
    """A model for each part, joined by the original names. `part_of` is in topological order."""
    graph, joints, count = model.graph, _Joints(model, request), max(part_of.values()) + 1
    node_of, fed = operators(graph), {value.name: value for value in fed_inputs(graph)}
    home = {
        n: part for name, part in part_of.items() for n in graph.node[node_of[name]].output if n
    }
    readers: dict[str, set[int]] = {}
    for name, part in part_of.items():
        for read in reads(graph.node[node_of[name]]):
            readers.setdefault(read, set()).add(part)
    if late := [name for name, own in readers.items() if home.get(name, 0) > min(own)]:
        raise InputError(f"'{late[0]}' runs to an earlier part; --onnx needs an acyclic method")

    models, finals = [], {value.name: value for value in graph.output}
    for part in range(count):
        # An output that no vertex makes comes from a part that has it anyway, if there is one.
        final = [n for n in finals if home.get(n, max(readers.get(n, [count - 1]))) == part]
        sent = [n for n, own in home.items() if own == part and readers.get(n, set()) - {part}]
        members = [name for name, own in part_of.items() if own == part]
        nodes = [graph.node[i] for i in _in_order(graph, members, final)]
        needed = dict.fromkeys([*(name for node in nodes for name in reads(node)), *final])
        inputs = [value for name, value in fed.items() if name in needed]
        inputs += [joints.declare(name) for name in needed if home.get(name, part) != part]
        outputs = [finals[n] for n in final] + [joints.declare(n) for n in sent if n not in finals]
        outputs = outputs or [joints.declare(next(filter(None, nodes[-1].output)))]  # all unused
        models.append(_part_model(model, nodes, inputs, outputs))
    return models


def save_model(model: Any, source: Path, target: Path, drafts: ExitStack, own_data: bool) -> None:
    """Write the model when `drafts` closes. External weights go to TARGET.data, unless they can
    stay where they are and it need not have its `own_data`."""
    tensors = external_tensors(model)
    if tensors and (own_data or target.resolve().parent != source.parent.resolve()):
        data = target.with_name(f"{target.name}.data")
        if data.resolve() in {data_file(tensor, source) for tensor in tensors}:
            raise InputError(f"{data} holds the model's own weights; choose another name")
        with drafts.enter_context(atomic(data)).open("wb") as file:
            copy_external_data(model, source, file, data.name)
    drafts.enter_context(atomic(target)).write_bytes(model.SerializeToString())
