"""ONNX models from text."""

import re

_NAMED = re.compile(r"(?<=\s)\[([^\]\s]+)\] (\w+)(?=[\w, ]* = [A-Za-z])")


def parse_model(text):
    """The oldest onnx that we allow cannot parse a node's name, as in `[name] y = Relu(x)`."""
    import onnx.parser

    names = {output: name for name, output in _NAMED.findall(text)}
    model = onnx.parser.parse_model(_NAMED.sub(r"\2", text))
    for node in model.graph.node:
        node.name = names.get(node.output[0], "")
    return model
