"""Finding the sizes of a model's tensors, and saying in its own terms what stands in the way."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from dirspec.formats.request import Request
from dirspec.onnx.external import embed_small_tensors
from dirspec.onnx.measuring import dimensions_of, measure
from dirspec.onnx.nodes import results, used_names
from dirspec.onnx.shapes import Shapes, unset_dimensions
from dirspec.support.errors import InputError

_TRIAL_SIZE = 64  # for each dimension, to find what else is unknown; models often halve a size
_MEASURE = (
    "Add --measure (sample=True in read_graph) to take all sizes from one run of ONNX Runtime; "
    "--sample gives that run its inputs"
)


def unknown_results(model: Any, shapes: Shapes) -> list[str]:
    used = used_names(model.graph)
    return [n for node in model.graph.node for n in results(node, used) if n not in shapes.known]


def explain_gaps(shapes: Shapes, trouble: str = "") -> str:
    """A message that names each kind of operator at which inference ends, and the way out."""
    by_kind = defaultdict(list)
    for node in shapes.obstacles():
        by_kind[node.op_type].append(node.name or node.output[0])
    listed = ", ".join(
        f"{kind} '{names[0]}'" + (f" and {len(names) - 1} more" if len(names) > 1 else "")
        for kind, names in by_kind.items()
    )
    causes = "it depends on the data, is no tensor of numbers, or the operator is unknown"
    return (
        f"the size of a result cannot be inferred at {listed or 'some nodes'}: {causes}"
        + (f". Also, {trouble}" if trouble else "")
        + f". {_MEASURE}"
    )


def _ask_for_dimensions(model: Any, given: Mapping[str, int], tensor: str, measured: bool) -> str:
    unset = [name for name in unset_dimensions(model.graph) if name not in given]
    flags = " ".join(f"--dim {name}=VALUE" for name in unset)
    message = (
        f"the size of the tensor '{tensor}' is unknown; give {flags} (dimensions= in read_graph)"
    )
    trial = Shapes(model, {**given, **dict.fromkeys(unset, _TRIAL_SIZE)})
    if unknown_results(model, trial) and not measured:
        return f"{message}. Even then, {explain_gaps(trial)}"
    return message


def find_sizes(model: Any, request: Request) -> tuple[Shapes, str]:
    """The shapes, and a message on any that stay unknown. Small external tensors are embedded."""
    trouble = embed_small_tensors(model, request.path)
    sample = request.sample
    dimensions = {**dimensions_of(model, sample or {}), **(request.dimensions or {})}
    shapes = Shapes(model, dimensions)
    missing = unknown_results(model, shapes)
    unset = unset_dimensions(shapes.model.graph)
    if unset and (missing or sample is not None):
        tensor = (missing or unset)[0]
        raise InputError(_ask_for_dimensions(model, dimensions, tensor, sample is not None))
    if sample is None:
        return shapes, explain_gaps(shapes, trouble) if missing else ""
    shapes.take(measure(model, request.path, dimensions, sample))
    inputs = "the sample" if sample else "inputs of all ones"
    shapes.estimate = f"sizes were measured on {inputs}, and may follow the data" if missing else ""
    return shapes, ""
