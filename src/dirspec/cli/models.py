"""What `--onnx` writes: the model in the new order, or a model for each part."""

import os
import re
from argparse import Namespace
from contextlib import ExitStack, suppress
from pathlib import Path

from dirspec.cli.inputs import reading_options
from dirspec.formats.onnx.nodes import load_model
from dirspec.formats.onnx.writing import reorder, save_model, split
from dirspec.formats.onnx_models import is_onnx
from dirspec.formats.request import Request, as_sample
from dirspec.formats.source import read_bytes
from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError, note

_PART = re.compile(r"part-(\d+)\.onnx(\.data)?")


def check_model_output(arguments: Namespace) -> None:
    changed = arguments.vertices or arguments.reverse or arguments.dag or arguments.onnx == "-"
    if changed or not os.path.isfile(arguments.graph) or not is_onnx(read_bytes(arguments.graph)):
        raise InputError("--onnx writes to a file the graph of an ONNX file, read as it is")
    if arguments.command == "partition":
        folder, source = Path(arguments.onnx), Path(arguments.graph)
        if not (folder.is_dir() or (folder.parent.is_dir() and not folder.exists())):
            raise InputError(f"{folder}: give a folder for the parts, within one that exists")
        if _PART.fullmatch(source.name) and source.parent.resolve() == folder.resolve():
            raise InputError(f"{folder}: --onnx would overwrite the graph; choose another folder")


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def write_models(
    arguments: Namespace, graph: Graph, order: Ints, part: Ints | None, drafts: ExitStack
) -> None:
    """The files appear when `drafts` closes without an error."""
    source, target = Path(arguments.graph), Path(arguments.onnx)
    model, names = load_model(read_bytes(source)), [graph.names[v] for v in order.tolist()]
    if part is None:
        reorder(model, names)
        save_model(model, source, target, drafts, own_data=False)
        return
    how = reading_options(arguments)
    request = Request(dimensions=how["dimensions"], sample=as_sample(how["sample"]), path=source)
    models = split(model, request, dict(zip(names, part[order].tolist(), strict=True)))
    if not target.exists():
        target.mkdir()
        drafts.callback(_remove_if_empty, target)

    def remove_older_parts(failure: type[BaseException] | None, *_: object) -> None:
        """They would pass for the end of the new chain."""
        for path in [] if failure else sorted(target.iterdir()):
            if (found := _PART.fullmatch(path.name)) and int(found[1]) >= len(models):
                path.unlink()
                note(f"removed {path}, which an earlier split into more parts had left")

    drafts.push(remove_older_parts)
    for number, own in enumerate(models):
        save_model(own, source, target / f"part-{number}.onnx", drafts, own_data=True)
