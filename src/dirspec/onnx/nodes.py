"""Loading a model, and what its nodes read, make and contain."""

from collections.abc import Iterable, Iterator
from typing import Any

from dirspec.support.errors import InputError, optional_import

STANDARD = "", "ai.onnx"  # the domains of ONNX's own operators


def library() -> Any:
    return optional_import("onnx", "an ONNX model")


def element_kind(runtime_type: str) -> int:
    """ONNX's number for what ONNX Runtime calls tensor(float), say; 0 for what is no tensor."""
    kinds = library().TensorProto.DataType.items()
    return next((int(kind) for name, kind in kinds if runtime_type == f"tensor({name.lower()})"), 0)


def load_model(data: bytes) -> Any:
    """Parse a model, without opening weights that lie in other files."""
    onnx = library()
    from google.protobuf.message import DecodeError

    try:
        model = onnx.load_model_from_string(data)
    except (DecodeError, UnicodeError) as error:
        raise InputError(
            f"the ONNX model is damaged, cut short or nested too deeply ({error})"
        ) from None
    if not model.graph.node:
        raise InputError("the file holds no ONNX graph")
    return model


def subgraphs(node: Any) -> Iterator[Any]:
    """The bodies of an If, Loop or Scan."""
    for attribute in node.attribute:
        yield from [attribute.g] if attribute.HasField("g") else attribute.graphs


def nested(nodes: Iterable[Any]) -> Iterator[Any]:
    """The bodies of these nodes, at any depth."""
    for node in nodes:
        for body in subgraphs(node):
            yield body
            yield from nested(body.node)


def initializer_names(graph: Any) -> list[str]:
    dense = [tensor.name for tensor in graph.initializer]
    return dense + [tensor.values.name for tensor in graph.sparse_initializer]


def fed_inputs(graph: Any) -> list[Any]:
    """The inputs that a caller must give. Old models also list their initializers."""
    stored = set(initializer_names(graph))
    return [value for value in graph.input if value.name not in stored]


def reads(node: Any) -> Iterator[str]:
    """A node's inputs, and what its bodies read from outside themselves."""
    yield from filter(None, node.input)
    for body in subgraphs(node):
        local = {value.name for value in body.input} | set(initializer_names(body))
        local |= {name for inner in body.node for name in inner.output}
        used = [name for inner in body.node for name in reads(inner)]
        yield from (name for name in [*used, *(o.name for o in body.output)] if name not in local)


def is_constant(node: Any) -> bool:
    return node.op_type == "Constant" and node.domain in STANDARD


def called_function(node: Any) -> tuple[str, str, str]:
    """The key of the local function that a node would call."""
    return node.domain, node.op_type, node.overload


def local_functions(model: Any) -> dict[tuple[str, str, str], Any]:
    return {(f.domain, f.name, f.overload): f for f in model.functions}


def draws_at_random(node: Any) -> bool:
    return str(node.op_type).startswith(("Random", "Bernoulli", "Multinomial"))


def results(node: Any, used: set[str]) -> list[str]:
    """The outputs that a node really makes: a Dropout makes no mask unless it is read."""
    masks = set(node.output[1:]) - used if node.op_type == "Dropout" else set()
    return [name for name in node.output if name and name not in masks]


def used_names(graph: Any) -> set[str]:
    return {value.name for value in graph.output} | {n for node in graph.node for n in reads(node)}


def stored_tensors(model: Any) -> Iterator[Any]:
    """Every tensor with data: of the graph, of its bodies and of its functions."""
    nodes = [*model.graph.node, *(node for function in model.functions for node in function.node)]
    bodies = list(nested(nodes))
    for graph in model.graph, *bodies:
        yield from graph.initializer
        yield from (t for s in graph.sparse_initializer for t in (s.values, s.indices))
    for node in *nodes, *(node for body in bodies for node in body.node):
        for attribute in node.attribute:
            yield from [attribute.t] if attribute.HasField("t") else attribute.tensors
