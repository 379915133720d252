"""ONNX models. A vertex is a node, its size the bytes of its outputs, and its work an estimate."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from dirspec.formats.onnx_shapes import Tensor, infer_tensors, subgraphs
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, optional_import

_OPENING = re.compile(rb"\x08[\x01-\x20][\x12\x1a\x22\x28\x32\x3a\x42]")  # ir_version, then a field
_KERNEL = {"Conv": 1, "ConvInteger": 1, "FusedConv": 1, "QLinearConv": 3}  # which input it is
_PRODUCTS = "MatMul", "MatMulInteger", "QLinearMatMul", "MatMulNBits", "FusedMatMul", "Gemm"


def is_onnx(data: bytes) -> bool:
    return bool(_OPENING.match(data))


def _load(data: bytes) -> Any:
    """Weights in other files are not opened."""
    onnx = optional_import("onnx", "an ONNX model")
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


def _reads(node: Any) -> Iterator[str]:
    """A node's inputs, and what its bodies read from outside themselves."""
    yield from filter(None, node.input)
    for body in subgraphs(node):
        own = {value.name for value in (*body.input, *body.initializer)}
        own |= {name for inner in body.node for name in inner.output}
        used = [name for inner in body.node for name in _reads(inner)]
        yield from (name for name in [*used, *(o.name for o in body.output)] if name not in own)


def _results(node: Any, used: set[str]) -> list[str]:
    """Outside training, a Dropout makes no mask unless it is read."""
    masks = set(node.output[1:]) - used if node.op_type == "Dropout" else set()
    return [name for name in node.output if name and name not in masks]


def _operators(model: Any) -> dict[str, int]:
    """Each vertex's name and node. A ConstantOfShape of a fixed shape stands for a parameter."""
    nodes = model.graph.node
    computed = {name for node in nodes for name in node.output}
    kept = [
        i
        for i, node in enumerate(nodes)
        if node.op_type != "ConstantOfShape" or not computed.isdisjoint(node.input)
    ]
    uses, names = Counter(nodes[i].name for i in kept), {}
    for v, i in enumerate(kept):
        name = nodes[i].name
        if not name or uses[name] > 1:
            name = f"{name or 'n'}{v}"
            while name in uses or name in names:
                name += "'"
        names[str(name)] = i
    return names


def _work(node: Any, tensor: Any) -> int:
    """Multiply-adds for convolutions and products, and otherwise the first output's elements."""
    elements = tensor(node.output[0]).elements if node.output and node.output[0] else 0
    if node.op_type in _KERNEL:
        return int(elements * math.prod(tensor(node.input[_KERNEL[node.op_type]]).shape[1:]))
    if node.op_type == "ConvTranspose":
        return int(tensor(node.input[0]).elements * math.prod(tensor(node.input[1]).shape[1:]))
    if node.op_type in _PRODUCTS:
        turned = any(own.name == "transA" and own.i for own in node.attribute)
        return int(elements * tensor(node.input[0]).shape[-2 if turned else -1])
    return int(elements)


def read_onnx(data: bytes, request: Request) -> Graph:
    request.plain_weights()
    model = _load(data)
    operators, given = _operators(model), [value.name for value in model.graph.input]
    nodes = [model.graph.node[i] for i in operators.values()]
    maker = {name: v for v, node in enumerate(nodes) for name in node.output if name}
    edges = {(maker[n], v) for v, node in enumerate(nodes) for n in _reads(node) if n in maker}
    used = {value.name for value in model.graph.output} | {
        n for node in nodes for n in _reads(node)
    }
    tensors = infer_tensors(model, request.dimensions or {})

    def tensor(name: str) -> Tensor:
        if name in tensors and tensors[name].known:
            return tensors[name]
        shapes = [tensors[own].shape for own in given if own in tensors]
        unset = [size for shape in shapes for size in shape if isinstance(size, str)]
        unset = unset or [s for s in tensors.get(name, Tensor([], 0)).shape if isinstance(s, str)]
        flags = " ".join(f"--dim {size}=VALUE" for size in dict.fromkeys(unset))
        remedy = (
            f"give {flags} (dimensions= in read_graph)" if unset else "export it with its shape"
        )
        raise InputError(f"the size of the tensor '{name}' is unknown; {remedy}")

    try:
        outputs = [[tensor(name) for name in _results(node, used)] for node in nodes]
        work = [_work(node, tensor) for node in nodes]
    except IndexError:
        raise InputError("a node lacks an input that its operator needs; check the model") from None
    return Graph.from_edges(
        len(nodes),
        [tail for tail, _ in edges],
        [head for _, head in edges],
        names=list(operators),
        vertex_weights=work,
        vertex_sizes=[sum(-(-own.elements * own.bits // 8) for own in made) for made in outputs],
    )


def reordered_model(data: bytes, names: Sequence[Any]) -> bytes:
    """The model with its nodes in the order of `names`, and each parameter before its first use."""
    model = _load(data)
    operators, nodes = _operators(model), list(model.graph.node)
    if set(names) != set(operators):
        raise InputError("the order does not have the model's nodes; read it without --vertices")
    parameters = set(range(len(nodes))) - set(operators.values())
    maker = {name: i for i in sorted(parameters) for name in nodes[i].output}
    order = []
    for name in names:
        order += [maker[read] for read in _reads(nodes[operators[name]]) if read in maker]
        order.append(operators[name])
    copies = [nodes[i].SerializeToString() for i in dict.fromkeys([*order, *sorted(parameters)])]
    for node, copy in zip(model.graph.node, copies, strict=True):
        node.ParseFromString(copy)
    return bytes(model.SerializeToString())
