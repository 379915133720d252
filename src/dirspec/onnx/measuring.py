"""The sizes of a model's tensors, from one run of ONNX Runtime on a sample input."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from dirspec.onnx.external import copy_external_data
from dirspec.onnx.nodes import (
    draws_at_random,
    element_kind,
    fed_inputs,
    library,
    nested,
    results,
    used_names,
)
from dirspec.onnx.shapes import Tensor, element_bits, shape_of
from dirspec.support.errors import InputError, optional_import, unknown

_SHAPE = "{}:shape for dirspec"


def dimensions_of(model: Any, sample: Mapping[str, Any]) -> dict[str, int]:
    """The symbolic dimensions that the sample's arrays fix."""
    inputs = {value.name: value for value in fed_inputs(model.graph)}
    found = dict[str, int]()
    for name, given in sample.items():
        if name not in inputs:
            raise unknown("input", name, inputs)
        shape = shape_of(inputs[name])
        if shape and np.ndim(given) == len(shape):
            pairs = zip(shape, np.shape(given), strict=True)
            found |= {symbol: size for symbol, size in pairs if isinstance(symbol, str)}
    return found


def _input(value: Any, dimensions: Mapping[str, int], sample: Mapping[str, Any]) -> Any:
    """An input for the run: what the sample gives, repeated to its shape, or else ones."""
    declared = value.type.tensor_type
    if not declared.HasField("shape"):  # a sequence, a map, or a tensor of any rank
        if value.name not in sample:
            raise InputError(f"the input '{value.name}' has no shape; give it in the sample")
        return sample[value.name]
    shape = [dimensions[size] if isinstance(size, str) else size for size in shape_of(value)]
    kind = library().helper.tensor_dtype_to_np_dtype(declared.elem_type)
    try:
        given = np.asarray(sample.get(value.name, 1)).astype(str if kind.hasobject else kind)
        return np.array(np.broadcast_to(given, shape), kind, order="C")
    except (ValueError, TypeError) as error:
        raise InputError(f"the sample of '{value.name}' is no {kind} {shape}: {error}") from None


def _bytes(result: Any) -> int:
    """The bytes of the content of a string tensor, a sequence or a map."""
    if isinstance(result, np.ndarray) and not result.dtype.hasobject:
        return result.nbytes
    if isinstance(result, np.ndarray | list):
        return sum(map(_bytes, result.flat if isinstance(result, np.ndarray) else result))
    if isinstance(result, dict):
        return sum(_bytes(key) + _bytes(value) for key, value in result.items())
    return len(result.encode()) if isinstance(result, str) else 8 * (result is not None)


def _session(model: Any, outputs: list[str], folder: Path) -> Any:
    runtime = optional_import("onnxruntime", "measuring a model")
    del model.graph.output[:]
    model.graph.output.extend(library().ValueInfoProto(name=name) for name in outputs)
    (folder / "model.onnx").write_bytes(model.SerializeToString())
    options = runtime.SessionOptions()
    options.graph_optimization_level = runtime.GraphOptimizationLevel.ORT_DISABLE_ALL
    options.execution_order = runtime.ExecutionOrder.PRIORITY_BASED  # which runs a Shape at once
    options.intra_op_num_threads = 1  # sizes can depend on rounding, which threads would change
    options.log_severity_level = 4
    return runtime.InferenceSession(folder / "model.onnx", options, ["CPUExecutionProvider"])


def _fix_seeds(model: Any) -> None:
    for graph in model.graph, *nested(model.graph.node), *model.functions:
        for number, node in enumerate(graph.node):
            if draws_at_random(node) and not any(
                attribute.name == "seed" for attribute in node.attribute
            ):
                node.attribute.append(library().helper.make_attribute("seed", number + 1.0))


def _run(model: Any, inputs: dict[str, Any], folder: Path) -> dict[str, Tensor]:
    """Run the model once in ONNX Runtime.

    A tensor is asked only for its shape, so the run needs no more memory than a usual one.
    """
    onnx = library()
    used = used_names(model.graph)
    names = [name for node in model.graph.node for name in results(node, used)]
    kinds = {
        output.name: element_kind(output.type)
        for output in _session(model, names, folder).get_outputs()
    }
    shaped = {name: _SHAPE.format(name) for name in names if element_bits(kinds[name])}
    model.graph.node.extend(onnx.helper.make_node("Shape", [n], [s]) for n, s in shaped.items())
    if not any(opset.domain in ("", "ai.onnx") for opset in model.opset_import):
        model.opset_import.append(onnx.helper.make_opsetid("", 13))
    answers = _session(model, [shaped.get(name, name) for name in names], folder).run(None, inputs)
    return {
        name: Tensor(answer.tolist(), element_bits(kinds[name]), kinds[name])
        if name in shaped
        else Tensor([_bytes(answer)], 8)
        for name, answer in zip(names, answers, strict=True)
    }


def measure(
    model: Any, path: Path | None, dimensions: Mapping[str, int], sample: Mapping[str, Any]
) -> dict[str, Tensor]:
    """Measure each node's results in one run. What is no tensor of numbers comes as bytes."""
    inputs = {value.name: _input(value, dimensions, sample) for value in fed_inputs(model.graph)}
    copy = library().ModelProto()
    copy.CopyFrom(model)
    _fix_seeds(copy)
    optional_import("onnxruntime", "measuring a model")
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "weights").open("wb") as file:
            copy_external_data(copy, path, file, "weights")
        try:
            return _run(copy, inputs, Path(folder))
        except Exception as error:  # ONNX Runtime's errors have no base of their own
            raise InputError(
                f"ONNX Runtime cannot run the model on this sample: {str(error).strip()[:500]}. "
                "Give an input that suits it, with --sample (sample= in read_graph)"
            ) from None
