"""The structure of a model: which nodes are vertices, what they read, and what are parameters."""

from collections import Counter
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
    """Weights in other files are not opened."""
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
    dense = [own.name for own in graph.initializer]
    return dense + [own.values.name for own in graph.sparse_initializer]


def fed_inputs(graph: Any) -> list[Any]:
    """The inputs that a caller must give. Old models also list their initializers."""
    stored = set(initializer_names(graph))
    return [value for value in graph.input if value.name not in stored]


def reads(node: Any) -> Iterator[str]:
    """A node's inputs, and what its bodies read from outside themselves."""
    yield from filter(None, node.input)
    for body in subgraphs(node):
        own = {value.name for value in body.input} | set(initializer_names(body))
        own |= {name for inner in body.node for name in inner.output}
        used = [name for inner in body.node for name in reads(inner)]
        yield from (name for name in [*used, *(o.name for o in body.output)] if name not in own)


def is_constant(node: Any) -> bool:
    return node.op_type == "Constant" and node.domain in STANDARD


def draws_at_random(node: Any) -> bool:
    return str(node.op_type).startswith(("Random", "Bernoulli", "Multinomial"))


def operators(graph: Any) -> dict[str, int]:
    """Each vertex's name and node. A Constant is a parameter, as is a ConstantOfShape of a stored
    shape."""
    stored = set(initializer_names(graph))
    counted = [
        (i, node)
        for i, node in enumerate(graph.node)
        if node.op_type != "ConstantOfShape" or not stored.issuperset(node.input)
    ]
    uses, names = Counter(node.name for _, node in counted), {}
    for number, (i, node) in enumerate(counted):
        name = node.name
        if not name or uses[name] > 1:
            name = f"{name or 'n'}{number}"
            while name in uses or name in names:
                name += "'"
        if not is_constant(node):
            names[str(name)] = i
    return names


def constant_makers(graph: Any) -> dict[str, int]:
    """Each parameter that a node makes, and that node."""
    others = sorted(set(range(len(graph.node))) - set(operators(graph).values()))
    return {name: i for i in others for name in graph.node[i].output}


def results(node: Any, used: set[str]) -> list[str]:
    """Outside training, a Dropout makes no mask unless it is read."""
    masks = set(node.output[1:]) - used if node.op_type == "Dropout" else set()
    return [name for name in node.output if name and name not in masks]


def used_names(graph: Any) -> set[str]:
    return {value.name for value in graph.output} | {n for node in graph.node for n in reads(node)}


def stored_tensors(model: Any) -> Iterator[Any]:
    """Every tensor with data: of the graph, of its bodies and of its functions."""
    own = [*model.graph.node, *(node for function in model.functions for node in function.node)]
    bodies = list(nested(own))
    for graph in model.graph, *bodies:
        yield from graph.initializer
        yield from (t for s in graph.sparse_initializer for t in (s.values, s.indices))
    for node in *own, *(node for body in bodies for node in body.node):
        for attribute in node.attribute:
            yield from [attribute.t] if attribute.HasField("t") else attribute.tensors
