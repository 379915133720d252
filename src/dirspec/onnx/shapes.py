"""The shapes of an ONNX model's tensors, once its symbolic dimensions are set."""

import math
from collections.abc import Iterator, Mapping
from contextlib import chdir, suppress
from functools import cache
from numbers import Integral
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from dirspec.onnx.folding import infer_by_folding
from dirspec.onnx.nodes import STANDARD, fed_inputs, library, nested, reads
from dirspec.support.errors import InputError, optional_import, unknown

_PACKED_BITS = {"INT4": 4, "FLOAT4": 4, "INT2": 2, "FLOAT6": 6}  # types that share their bytes
_WEIGHT_BYTES = 1 << 16  # no shape depends on the content of a larger tensor
_ROUNDS = 3  # of taking stated shapes and inferring on; after that, all that is stated is taken


class Tensor(NamedTuple):
    shape: list[int | str]  # a dimension that is unknown has its name here
    bits: int  # of an element; 0 if unknown
    kind: int = 0  # ONNX's number for the type of an element

    @property
    def known(self) -> bool:
        return self.bits > 0 and all(isinstance(size, int) for size in self.shape)

    @property
    def elements(self) -> int:
        return math.prod(map(int, self.shape))

    @property
    def bytes(self) -> int:
        return -(-self.elements * self.bits // 8)


@cache
def element_bits(kind: int) -> int:
    onnx = library()
    name = {number: name for name, number in onnx.TensorProto.DataType.items()}.get(
        kind, "UNDEFINED"
    )
    name = name.removeprefix("U")
    if name in ("NDEFINED", "STRING"):
        return 0
    packed = [bits for prefix, bits in _PACKED_BITS.items() if name.startswith(prefix)]
    return packed[0] if packed else 8 * int(onnx.helper.tensor_dtype_to_np_dtype(kind).itemsize)


def _is_set(size: Any) -> bool:
    return bool(size.HasField("dim_value") and size.dim_value >= 0)


def shape_of(value: Any) -> list[int | str]:
    """The shape of a value. A dimension without a size goes by its name, or as TENSOR[AXIS]."""
    sizes = enumerate(value.type.tensor_type.shape.dim)
    return [s.dim_value if _is_set(s) else s.dim_param or f"{value.name}[{i}]" for i, s in sizes]


def declared(graph: Any) -> dict[str, Tensor]:
    """The tensors whose rank a graph states."""
    found: dict[str, Tensor] = {}
    for value in *graph.value_info, *graph.output, *graph.input:
        kind = value.type.tensor_type
        if kind.HasField("shape"):
            tensor = Tensor(shape_of(value), element_bits(kind.elem_type), kind.elem_type)
            found[value.name] = (
                found[value.name] if value.name in found and not tensor.known else tensor
            )
    for stored in graph.initializer:
        found[stored.name] = Tensor(
            [*stored.dims], element_bits(stored.data_type), stored.data_type
        )
    for stored in (sparse.values for sparse in graph.sparse_initializer):
        found[stored.name] = Tensor(
            [*stored.dims], element_bits(stored.data_type), stored.data_type
        )
    return found


def known_in(graph: Any) -> dict[str, Tensor]:
    return {name: tensor for name, tensor in declared(graph).items() if tensor.known}


def unset_dimensions(graph: Any) -> list[str]:
    """The names of the inputs' dimensions that have no size yet."""
    sizes = (size for value in fed_inputs(graph) for size in shape_of(value))
    return list(dict.fromkeys(size for size in sizes if isinstance(size, str)))


def _set_dimensions(model: Any, values: Mapping[str, int]) -> set[str]:
    """Give symbolic dimensions their sizes. Return the names of all that had none."""
    names = set()
    for graph in model.graph, *nested(model.graph.node):
        for value in *graph.input, *graph.output, *graph.value_info:
            for name, size in zip(shape_of(value), value.type.tensor_type.shape.dim, strict=True):
                if isinstance(name, str):
                    names.add(name)
                    if name in values:
                        size.dim_value = values[name]
    return names


def for_inference(model: Any) -> Any:
    """A copy with its functions inlined, and without the content of its weights."""
    onnx = library()
    copy = onnx.ModelProto()
    copy.CopyFrom(model)
    for tensor in copy.graph.initializer:
        if tensor.ByteSize() > _WEIGHT_BYTES:
            tensor.CopyFrom(
                onnx.TensorProto(name=tensor.name, dims=tensor.dims, data_type=tensor.data_type)
            )
    if copy.functions:
        with suppress(RuntimeError, ValueError, onnx.checker.ValidationError):
            return optional_import("onnx.inliner", "this model").inline_local_functions(copy)
    return copy


def forget_stated_shapes(model: Any) -> None:
    """Remove the shapes that a model states, which may hold only for its exporter's example."""
    for graph in model.graph, *nested(model.graph.node):
        del graph.value_info[:]
        given = {entry.name for entry in (*graph.input, *graph.initializer)}
        for value in graph.output:
            if value.type.HasField("tensor_type") and value.name not in given:
                value.type.tensor_type.ClearField("shape")


def infer_plainly(model: Any) -> Any:
    inference = library().shape_inference
    with suppress(RuntimeError, ValueError, inference.InferenceError):
        return inference.infer_shapes(model, data_prop=True)
    return model


def infer_symbolically(model: Any) -> Any:
    """Infer shapes with ONNX Runtime's symbolic inference, which follows computed shapes.

    Where it cannot finish, it saves what it has found in the working directory and raises an error.
    """
    tools = optional_import("onnxruntime.tools.symbolic_shape_infer", "this ONNX model")
    with TemporaryDirectory() as folder:
        with chdir(folder), suppress(Exception):  # it stops by any kind of error
            return tools.SymbolicShapeInference.infer_shapes(model) or model
        partial = next(Path(folder).glob("*.onnx"), None)
        return library().load(partial) if partial else model


class Shapes:
    """What is known of a model's tensors. `model` is a copy that states it, also within bodies."""

    def __init__(self, model: Any, dimensions: Mapping[str, int]) -> None:
        for value in dimensions.values():
            if not isinstance(value, Integral) or not 0 <= int(value) < 2**62:
                raise InputError(f"a dimension must be a whole number from 0 up, not {value!r}")
        self.model = for_inference(model)
        self.dimensions = dimensions
        self.estimate = ""  # why some of the shapes may be off
        fixed = known_in(self.model.graph) if unset_dimensions(model.graph) else {}
        self.names = _set_dimensions(self.model, dimensions)
        own_names = sorted(self.names)
        stated = known_in(self.model.graph)
        forget_stated_shapes(self.model)
        self.known = known_in(self.model.graph)
        self._infer()
        if not unset_dimensions(self.model.graph):
            self._fall_back_on(stated, fixed)
        if strangers := sorted(dimensions.keys() - self.names):
            raise unknown(
                "dimension", strangers[0], (unset_dimensions(model.graph) or own_names)[:20]
            )

    def _missing(self, node: Any) -> list[str]:
        return [name for name in node.output if name and name not in self.known]

    def _infer(self) -> None:
        for infer in infer_plainly, infer_symbolically, infer_plainly, infer_by_folding:
            self.model = infer(self.model)
            self.names |= _set_dimensions(self.model, self.dimensions)
            self.known = known_in(self.model.graph) | self.known
            nodes = self.model.graph.node
            if not any(map(self._missing, nodes)) and next(nested(nodes), None) is None:
                return

    def obstacles(self) -> Iterator[Any]:
        """The nodes where inference fails: their inputs' shapes are known, but not an output's."""
        nodes = self.model.graph.node
        made = {name for node in nodes for name in node.output}
        for node in nodes:
            if self._missing(node) and made.intersection(reads(node)) <= self.known.keys():
                yield node

    def take(self, tensors: Mapping[str, Tensor]) -> None:
        """Accept the shapes of these tensors as true, and infer what follows from them."""
        self.known |= tensors
        graph = self.model.graph
        make = library().helper.make_tensor_value_info
        typed = {n: make(n, t.kind, t.shape) for n, t in self.known.items() if t.kind}
        forget_stated_shapes(self.model)
        for value in graph.output:
            value.CopyFrom(typed.pop(value.name, value))
        graph.value_info.extend(typed[n] for node in graph.node for n in node.output if n in typed)
        self._infer()

    def _fall_back_on(self, stated: dict[str, Tensor], fixed: Mapping[str, Tensor]) -> None:
        """Take what the file states where inference ends, unless the two disagree anywhere.

        `fixed` are the shapes that it states in numbers alone, though its inputs have symbols.
        """
        inferred = dict(self.known)
        taken = list[str]()
        for turn in range(_ROUNDS + 1):
            nodes = [
                n for n in self.model.graph.node if n.domain not in STANDARD or turn == _ROUNDS
            ]
            names = [name for node in (*self.obstacles(), *nodes) for name in self._missing(node)]
            if new := {name: stated[name] for name in names if name in stated}:
                taken += new
                self.take(new)
        if any(
            tensor.shape != self.known.get(name, tensor).shape for name, tensor in stated.items()
        ):
            self.known = inferred
        elif doubtful := [name for name in taken if name in fixed]:
            self.estimate = (
                f"the file states one shape for '{doubtful[0]}', whatever the dimensions"
            )
