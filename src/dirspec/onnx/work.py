"""The work of one operator: its multiply-adds if it has products, or else its elements."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from dirspec.onnx.shapes import Tensor

Tensors = Mapping[str, Tensor]


def _shape(tensors: Tensors, name: str) -> list[int]:
    return list(map(int, tensors[name].shape))


def _output(node: Any, tensors: Tensors) -> int:
    return tensors[node.output[0]].elements


def _convolution(kernel: int) -> Callable[[Any, Tensors], int]:
    return lambda node, tensors: (
        _output(node, tensors) * math.prod(_shape(tensors, node.input[kernel])[1:])
    )


def _transposed_convolution(node: Any, tensors: Tensors) -> int:
    return tensors[node.input[0]].elements * math.prod(_shape(tensors, node.input[1])[1:])


def _product(node: Any, tensors: Tensors) -> int:
    turned = any(attribute.name == "transA" and attribute.i for attribute in node.attribute)
    return _output(node, tensors) * _shape(tensors, node.input[0])[-2 if turned else -1]


def _recurrent(node: Any, tensors: Tensors) -> int:
    """The work of a recurrent operator, each of whose steps uses both weight matrices whole."""
    steps = math.prod(_shape(tensors, node.input[0])[:2])
    return steps * sum(tensors[node.input[i]].elements for i in (1, 2))


def _einsum(node: Any, tensors: Tensors) -> int:
    """The work of an Einsum that multiplies from the left, and sums each index out at once."""
    equation = next(
        attribute.s for attribute in node.attribute if attribute.name == "equation"
    ).decode()
    left, arrow, right = equation.replace(" ", "").partition("->")
    sizes = dict[str | int, int]()
    operands = []
    for term, name in zip(left.split(","), node.input, strict=False):
        before, _, after = term.partition("...")
        shape = _shape(tensors, name)
        indices: list[str | int] = [*before, *range(len(before + after) - len(shape), 0), *after]
        for index, size in zip(indices, shape, strict=False):
            sizes[index] = max(size, sizes.get(index, 0))
        operands.append(set(indices))
    kept = {i for i in sizes if isinstance(i, int) or (i in right if arrow else left.count(i) == 1)}
    work = 0
    current = operands[0]
    for place in range(1, len(operands)):
        current |= operands[place]
        work += math.prod(sizes[index] for index in current)
        current &= kept.union(*operands[place + 1 :])
    return work or math.prod(sizes.values())


def _attention(node: Any, tensors: Tensors) -> int:
    """Count the multiply-adds of an attention node.

    Each query meets each key and then each value. ONNX Runtime's Attention also projects.
    """
    query = _shape(tensors, node.input[0])
    given = [*node.input, *[""] * 8]
    projects = node.domain == "com.microsoft" and node.op_type in ("Attention", "QAttention")
    present = node.output[1] if len(node.output) > 1 else ""  # the keys, after those of the past
    keys = present or (given[1] if given[1] and not projects else node.input[0])
    length = _shape(tensors, keys)[1 if len(tensors[keys].shape) == 5 and not present else -2]
    packed = projects or not given[1]  # the first input is more than the queries
    work = (
        _output(node, tensors) + (_output(node, tensors) if packed else math.prod(query))
    ) * length
    return work + (math.prod(query[:-1]) * tensors[node.input[1]].elements if projects else 0)


_FORMULAS: dict[str, Callable[[Any, Tensors], int]] = {
    **dict.fromkeys(["Conv", "ConvInteger", "FusedConv", "NhwcFusedConv"], _convolution(1)),
    "QLinearConv": _convolution(3),
    "ConvTranspose": _transposed_convolution,
    **dict.fromkeys(["MatMul", "MatMulInteger", "QLinearMatMul", "MatMulNBits"], _product),
    **dict.fromkeys(["FusedMatMul", "DynamicQuantizeMatMul", "MatMulIntegerToFloat"], _product),
    **dict.fromkeys(["MatMulBnb4", "Gemm", "FusedGemm", "QGemm"], _product),
    **dict.fromkeys(["LSTM", "GRU", "RNN", "DynamicQuantizeLSTM"], _recurrent),
    "Einsum": _einsum,
    **dict.fromkeys(["Attention", "QAttention"], _attention),
    **dict.fromkeys(["MultiHeadAttention", "GroupQueryAttention"], _attention),
}


def has_formula(node: Any) -> bool:
    return node.op_type in _FORMULAS


def operator_work(node: Any, tensors: Tensors) -> int | None:
    """The work of one operator; None if a shape that it needs is unknown."""
    try:
        if has_formula(node) and node.output[0]:
            return _FORMULAS[node.op_type](node, tensors)
        if has_formula(node):  # a recurrent operator may leave its first output out
            return _recurrent(node, tensors)
    except (KeyError, StopIteration, UnicodeError):
        return None
    # A sequence or a map has no elements to count, so what it was made from stands in.
    names = [name for name in (*node.output[:1], *node.input[:1]) if name]
    return next((tensors[name].elements for name in names if name in tensors), None if names else 0)
