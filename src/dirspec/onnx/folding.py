"""Shapes that a model computes, found by evaluating its small tensors node by node.

This reaches what the libraries' inference does not: arithmetic on shapes, bodies that read
constants from outside themselves, and the operators that ONNX Runtime puts into optimised models.
"""

import math
import warnings
from collections import ChainMap
from collections.abc import MutableMapping
from contextlib import suppress
from typing import Any

import numpy as np

from dirspec.onnx.nodes import STANDARD, draws_at_random, element_kind, library, subgraphs
from dirspec.support.errors import optional_import

_SMALL = 64  # elements; a shape, or the pads or scales of one, has fewer
Protos = MutableMapping[str, Any]


def _shape(kind: Any) -> list[int] | None:
    """The shape of a type, if it is a tensor's with every size known."""
    if kind is None or not kind.tensor_type.HasField("shape"):
        return None
    sizes = [s.dim_value if s.HasField("dim_value") else -1 for s in kind.tensor_type.shape.dim]
    return sizes if min(sizes, default=0) >= 0 else None


def _is_small(kind: Any) -> bool:
    shape = _shape(kind)
    return shape is not None and math.prod(shape) <= _SMALL


def _infer(node: Any, types: Protos, data: Protos, version: int) -> dict[str, Any]:
    onnx = library()
    inputs = [name for name in node.input if name]
    found = onnx.shape_inference.infer_node_outputs(
        onnx.defs.get_schema(node.op_type, version, ""),
        node,
        {name: types[name] for name in inputs},
        {name: data[name] for name in inputs if name in data},
    )
    return dict(found)


def _ask_the_runtime(node: Any, types: Protos, data: Protos, version: int) -> dict[str, Any]:
    """Let ONNX Runtime infer the shapes of one of its own operators, by loading it as a model."""
    onnx = library()
    runtime = optional_import("onnxruntime", "this ONNX model")
    make = onnx.helper
    names = list(dict.fromkeys(filter(None, node.input)))
    inputs = [make.make_value_info(name, types[name]) for name in names if name not in data]
    stored = [onnx.numpy_helper.from_array(_content(data[n]), n) for n in names if n in data]
    outputs = [onnx.ValueInfoProto(name=name) for name in node.output if name]
    opsets = [make.make_opsetid(*pair) for pair in {node.domain: 1, "": version}.items()]
    graph = make.make_graph([node], "one", inputs, outputs, stored)
    options = runtime.SessionOptions()
    options.log_severity_level = 4
    options.intra_op_num_threads = 1
    model = make.make_model(graph, opset_imports=opsets, ir_version=9).SerializeToString()
    found = runtime.InferenceSession(model, options, ["CPUExecutionProvider"]).get_outputs()
    return {  # it gives no sizes for a scalar and for an unknown rank alike
        value.name: make.make_tensor_type_proto(element_kind(value.type), value.shape)
        for value in found
        if value.shape
    }


def _content(tensor: Any) -> Any:
    return library().numpy_helper.to_array(tensor)


def _evaluate(node: Any, types: Protos, data: Protos, version: int) -> None:
    arrays = library().numpy_helper
    if node.op_type == "Constant" and node.attribute[0].HasField("t"):
        data[node.output[0]] = node.attribute[0].t
        return
    shape = _shape(types[node.input[0]]) if node.op_type in ("Shape", "Size") else None
    if shape is not None:
        inputs = {node.input[0]: np.broadcast_to(np.int8(0), shape)}  # which takes no memory
    else:
        inputs = {name: _content(data[name]) for name in node.input if name}
    reference = optional_import("onnx.reference", "this ONNX model")
    answers = reference.ReferenceEvaluator(node, opsets={"": version}).run(None, inputs)
    for name, answer in zip(node.output, answers, strict=True):
        kind = library().helper.tensor_dtype_to_np_dtype(types[name].tensor_type.elem_type)
        data[name] = arrays.from_array(np.asarray(answer, kind), name)


def _branches_agree(node: Any, ends: list[list[Any]]) -> dict[str, Any]:
    return {
        name: kinds[0]
        for name, *kinds in zip(node.output, *ends, strict=False)
        if node.op_type == "If" and all(_shape(kind) == _shape(kinds[0]) for kind in kinds)
    }


def _walk(graph: Any, outer_types: Protos, outer_data: Protos, version: int) -> list[Any]:
    """Infer a graph's types node by node, state them in it, and return those of its outputs."""
    make = library().helper
    stored = graph.initializer
    own_types = {
        value.name: value.type for value in (*graph.output, *graph.value_info, *graph.input)
    }
    own_types |= {
        tensor.name: make.make_tensor_type_proto(tensor.data_type, tensor.dims) for tensor in stored
    }
    types = ChainMap(own_types, outer_types)
    data = ChainMap[str, Any]({}, outer_data)
    for tensor in stored:
        if _is_small(types[tensor.name]) and tensor.data_location != tensor.EXTERNAL:
            data[tensor.name] = tensor
    for node in graph.node:
        ends = [_walk(body, types, data, version) for body in subgraphs(node)]
        open_ = [name for name in node.output if name and _shape(types.get(name)) is None]
        with suppress(Exception):  # an input is unknown; the libraries say so by any kind of error
            if open_ and (node.domain in STANDARD or node.domain.startswith("com.microsoft")):
                is_known = node.domain in STANDARD and library().defs.has(node.op_type, version, "")
                infer = _infer if is_known else _ask_the_runtime
                found = _branches_agree(node, ends) if ends else infer(node, types, data, version)
                for name in (name for name in open_ if _shape(found.get(name)) is not None):
                    types[name] = found[name]
                    graph.value_info.append(make.make_value_info(name, found[name]))
            small = all(_is_small(types.get(name)) for name in node.output)
            if small and node.domain in STANDARD and not ends and not draws_at_random(node):
                _evaluate(node, types, data, version)
    return [types.get(value.name) for value in graph.output]


def infer_by_folding(model: Any) -> Any:
    """Infer shapes by computing the small tensors they depend on, and state them in the model."""
    version = max(
        (opset.version for opset in model.opset_import if opset.domain in STANDARD), default=1
    )
    with warnings.catch_warnings(action="ignore"):
        _walk(model.graph, {}, {}, version)
    return model
