"""What `--onnx` writes: the model in the new order, or a model for each part."""

import os
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path

from dirspec.cli.inputs import input_options
from dirspec.formats.openings import is_onnx
from dirspec.formats.request import Request, as_sample
from dirspec.formats.source import naming, read_bytes
from dirspec.graph.digraph import Graph
from dirspec.onnx.external import model_files
from dirspec.onnx.nodes import load_model
from dirspec.onnx.sizing import find_sizes
from dirspec.onnx.splitting import check_folder, warn_of_unsplit_bodies, write_parts
from dirspec.onnx.writing import reorder, save_model
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError


def weight_files(arguments: Namespace) -> list[Path]:
    """The files in which the graph keeps its weights, if it is an ONNX model."""
    if not os.path.isfile(arguments.graph):
        return []
    with open(arguments.graph, "rb") as file:
        if not (is_onnx(file.read(16)) or ".onnx" in arguments.graph):
            return []
    with naming(arguments.graph):
        data = read_bytes(arguments.graph)
        return model_files(load_model(data), Path(arguments.graph))[1:] if is_onnx(data) else []


def check_model_output(arguments: Namespace, inputs: list[Path], outputs: list[Path]) -> None:
    """Refuse `--onnx` for a graph that is no model, or where its files would replace others."""
    changed = arguments.vertices or arguments.reverse or arguments.dag or arguments.onnx == "-"
    if changed or not os.path.isfile(arguments.graph) or not is_onnx(read_bytes(arguments.graph)):
        raise InputError("--onnx writes to a file the graph of an ONNX file, read as it is")
    if arguments.command == "partition":
        check_folder(Path(arguments.onnx), [*inputs, *outputs])
    elif Path(f"{arguments.onnx}.data").resolve() in map(Path.resolve, outputs):
        raise InputError(f"{arguments.onnx}.data is for the model's weights; choose another name")


def write_models(
    arguments: Namespace, graph: Graph, order: Ints, part: Ints | None, drafts: ExitStack
) -> None:
    """Write the reordered model or its parts, once `drafts` closes without an error."""
    source, target = Path(arguments.graph), Path(arguments.onnx)
    model = load_model(read_bytes(source))
    if part is None:
        reorder(model, [graph.names[v] for v in order.tolist()])
        save_model(model, source, target, drafts, own_data=False)
        return
    how = input_options(arguments)
    request = Request(dimensions=how["dimensions"], sample=as_sample(how["sample"]), path=source)
    warn_of_unsplit_bodies(model, graph, part, arguments.parts or 2)
    write_parts(model, source, find_sizes(model, request)[0], graph, part, target, drafts)
