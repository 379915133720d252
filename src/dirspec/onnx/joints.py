"""How to declare a tensor that passes between parts, so that it fits at any dimensions."""

from collections.abc import Container
from typing import Any

from dirspec.onnx import shapes
from dirspec.onnx.nodes import library, nested, reads
from dirspec.support.errors import InputError


def _may_change_rank(node: Any) -> bool:
    """Whether the node drops an axis only if its size is 1, by itself or in a branch."""
    if node.op_type == "Squeeze":
        return not any(node.input[1:]) and all(
            attribute.name != "axes" for attribute in node.attribute
        )
    return any(inner.op_type == "Squeeze" for body in nested([node]) for inner in body.node)


def _of_varying_rank(graph: Any, known_rank: Container[str]) -> set[str]:
    varying: set[str] = set()
    for node in graph.node:
        if _may_change_rank(node) or not varying.isdisjoint(reads(node)):
            varying.update(name for name in node.output if name and name not in known_rank)
    return varying


def _forget_defaults(model: Any) -> None:
    """Remove the default of each input that has one, since a caller may give another value.

    Before version 4 of the format, all weights are listed as inputs, and none can be given.
    """
    inputs = {value.name for value in model.graph.input if model.ir_version >= 4}
    for i in reversed(range(len(model.graph.initializer))):
        if model.graph.initializer[i].name in inputs:
            del model.graph.initializer[i]


class Joints:
    """The declarations of a model's tensors. `sized` has their shapes at one set of dimensions."""

    def __init__(self, model: Any, sized: shapes.Shapes) -> None:
        self.sized = sized
        self.symbols = set(shapes.unset_dimensions(model.graph))
        open_model = shapes.for_inference(model)
        shapes.forget_stated_shapes(open_model)
        _forget_defaults(open_model)
        plain = shapes.infer_plainly(open_model)
        self.sure = shapes.declared(plain.graph)
        self.types = {value.name: value for value in (*plain.graph.value_info, *plain.graph.output)}
        self.likely = shapes.declared(shapes.infer_symbolically(plain).graph)
        self.varying = _of_varying_rank(plain.graph, self.sure) if self.symbols else set()

    def _axis(self, name: str, axis: int, shape: list[int | str]) -> int | str | None:
        """The size to declare for an axis: a proved number, or a symbol that fits."""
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
            axes = [self._axis(name, axis, tensor.shape) for axis in range(len(tensor.shape))]
            shape = None if name in self.varying else axes
            return library().helper.make_tensor_value_info(name, tensor.kind, shape)
        if name in self.types and self.types[name].type.WhichOneof("value") != "tensor_type":
            return self.types[name]
        raise InputError(
            f"'{name}' passes between parts, and its type is unknown; add --measure, or keep its "
            "nodes together with --groups"
        )
