"""The shapes of an ONNX model's tensors, once its symbolic dimensions are set."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from dirspec.support.errors import InputError, optional_import, unknown

_PACKED_BITS = {"INT4": 4, "FLOAT4": 4, "INT2": 2, "FLOAT6": 6}  # types that share their bytes


class Tensor(NamedTuple):
    shape: list[int | str]  # a dimension that is unknown has its name here
    bits: int  # of an element; 0 if unknown

    @property
    def known(self) -> bool:
        return self.bits > 0 and all(isinstance(size, int) for size in self.shape)

    @property
    def elements(self) -> int:
        return math.prod(map(int, self.shape))


def subgraphs(node: Any) -> Iterator[Any]:
    """The bodies of an If, Loop or Scan."""
    for attribute in node.attribute:
        yield from [attribute.g] if attribute.HasField("g") else attribute.graphs


def _dimensions(graph: Any) -> Iterator[tuple[str, Any]]:
    """Each dimension that has no value, by its name, or else as TENSOR[AXIS]."""
    for value in *graph.input, *graph.output, *graph.value_info:
        for axis, size in enumerate(value.type.tensor_type.shape.dim):
            if not size.HasField("dim_value") or size.dim_value < 0:
                yield size.dim_param or f"{value.name}[{axis}]", size
    for node in graph.node:
        for body in subgraphs(node):
            yield from _dimensions(body)


def _bits(kind: int) -> int:
    onnx = optional_import("onnx", "an ONNX model")
    name = {number: name for name, number in onnx.TensorProto.DataType.items()}.get(
        kind, "UNDEFINED"
    )
    if (name := name.removeprefix("U")) in ("NDEFINED", "STRING"):
        return 0
    packed = [bits for prefix, bits in _PACKED_BITS.items() if name.startswith(prefix)]
    return packed[0] if packed else 8 * int(onnx.helper.tensor_dtype_to_np_dtype(kind).itemsize)


def _tensors(graph: Any) -> dict[str, Tensor]:
    found = {}
    for value in *graph.input, *graph.output, *graph.value_info:
        kind = value.type.tensor_type
        if kind.HasField("shape"):
            shape = [
                size.dim_value
                if size.HasField("dim_value") and size.dim_value >= 0
                else size.dim_param or f"{value.name}[{axis}]"
                for axis, size in enumerate(kind.shape.dim)
            ]
            found[value.name] = Tensor(shape, _bits(kind.elem_type))
    return found | {
        own.name: Tensor([*own.dims], _bits(own.data_type)) for own in graph.initializer
    }


def _infer_plainly(model: Any) -> Any:
    return optional_import("onnx", "an ONNX model").shape_inference.infer_shapes(
        model, data_prop=True
    )


def _infer_symbolically(model: Any) -> Any:
    """ONNX Runtime follows shapes that the model computes. Its public call litters on failure."""
    tools = optional_import("onnxruntime.tools.symbolic_shape_infer", "this ONNX model")
    inference = tools.SymbolicShapeInference(2**31 - 1, False, False, 0)
    inference._preprocess(model)
    with suppress(Exception):  # it stops by any kind of error; what it found until then holds
        while inference.run_:
            inference._infer_impl()
        inference._update_output_from_vi()
    return inference.out_mp_


def infer_tensors(model: Any, values: Mapping[str, int]) -> dict[str, Tensor]:
    """All tensors whose rank can be found. The model is changed."""
    tensors: dict[str, Tensor] = {}
    needed, names = [name for node in model.graph.node for name in node.output if name], set()
    for value in values.values():
        if not isinstance(value, int) or not 0 <= value < 2**62:
            raise InputError(f"a dimension must be a whole number from 0 up, not {value!r}")

    def settle(model: Any) -> bool:
        for name, size in list(_dimensions(model.graph)):
            names.add(name)
            if name in values:
                size.dim_value = values[name]
        for name, tensor in _tensors(model.graph).items():
            if name not in tensors or not tensors[name].known:
                tensors[name] = tensor
        return all(name in tensors and tensors[name].known for name in needed)

    settle(model)
    tensors.clear()
    del model.graph.value_info[:]  # exporters leave shapes here that held only for their example
    for infer in _infer_plainly, _infer_symbolically, _infer_plainly:
        with suppress(
            RuntimeError, ValueError, optional_import("onnx", "").shape_inference.InferenceError
        ):
            model = infer(model)
        if settle(model):
            break
    for name in values.keys() - names:
        raise unknown("dimension", name, sorted(names)[:20])
    return tensors
