"""Splitting a model into a folder of parts, with a manifest."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numpy as np

from dirspec.api import partition
from dirspec.formats.request import Request, as_sample
from dirspec.formats.source import naming, read_bytes
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order, require_acyclic
from dirspec.metrics.partition import part_loads, plain
from dirspec.onnx.external import external_tensors, model_files
from dirspec.onnx.nodes import fed_inputs, load_model, subgraphs
from dirspec.onnx.reading import graph_of
from dirspec.onnx.shapes import Shapes
from dirspec.onnx.sizing import find_sizes
from dirspec.onnx.writing import part_models, save_model
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError, counted, warn
from dirspec.support.files import atomic

MANIFEST_VERSION = 1
_PART = re.compile(r"part-(\d+)\.onnx(\.data)?")


def _is_part_file(path: Path, folder: Path) -> bool:
    """Whether a split into `folder` could write this file."""
    named = path.name == "manifest.json" or bool(_PART.fullmatch(path.name))
    return named and path.parent.resolve() == folder.resolve()


def _weight_files(part: Path) -> list[str]:
    """The name of the file beside a part, if the part keeps its weights there."""
    name = f"{part.name}.data"
    return [name] if part.with_name(name).is_file() and name.encode() in part.read_bytes() else []


def _earlier_split(folder: Path) -> set[str]:
    """The files in a folder that dirspec wrote, as the manifest there lists them."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        manifest = json.loads((folder / "manifest.json").read_bytes())
        if {"version", "dimensions", "estimated_because"} <= set(manifest):
            parts = [entry["file"] for entry in manifest["parts"] if _PART.fullmatch(entry["file"])]
            paths = filter(Path.is_file, (folder / name for name in parts))
            weights = (file for path in paths for file in _weight_files(path))
            return {"manifest.json", *parts, *weights}
    return set()


def _refuse_strangers(folder: Path, names: Iterable[str]) -> None:
    for name in sorted(set(names) - _earlier_split(folder)):
        if os.path.lexists(folder / name):
            raise InputError(
                f"{folder / name} is not from a split of dirspec's, and would be overwritten; "
                "choose another folder"
            )


def check_folder(folder: Path, inputs: Iterable[Path]) -> None:
    """Refuse a folder for the parts that cannot be made, or where they would replace an input."""
    if not (folder.is_dir() or (folder.parent.is_dir() and not folder.exists())):
        raise InputError(f"{folder}: give a folder for the parts, within one that exists")
    for path in inputs:
        if _is_part_file(path, folder) or _is_part_file(path.resolve(), folder):
            raise InputError(f"{folder}: the parts would overwrite {path}; choose another folder")
    _refuse_strangers(folder, ["manifest.json"])


def _manifest(graph: Graph, part: Ints, models: dict[int, Any], sized: Shapes) -> dict[str, Any]:
    loads = part_loads(graph, part)
    doubts = graph.doubts
    parts = [
        {
            "file": f"part-{number}.onnx",
            "inputs": [value.name for value in fed_inputs(model.graph)],
            "outputs": [value.name for value in model.graph.output],
            "work": plain(loads.work[number]),
            "parameter_bytes": plain(loads.parameters[number]),
            "bytes_sent": None if doubts.no_sizes else plain(loads.sent[number]),
        }
        for number, model in models.items()
    ]
    return {
        "version": MANIFEST_VERSION,
        "dimensions": {name: int(size) for name, size in sized.dimensions.items()},
        "estimated_because": doubts.reasons(),
        "parts": parts,
    }


def _prepare(folder: Path, files: set[str], drafts: ExitStack) -> None:
    """Make the folder. Parts of an earlier split would pass for new ones, so they go on success."""
    _refuse_strangers(folder, files)
    outdated = [folder / name for name in sorted(_earlier_split(folder) - files)]

    def remove_if_empty() -> None:
        with suppress(OSError):
            folder.rmdir()

    def remove_older_parts(failure: type[BaseException] | None, *_: object) -> None:
        for path in [] if failure else filter(Path.is_file, outdated):
            path.unlink()
            warn(f"removed {path}, which an earlier split had left")

    if not folder.exists():
        folder.mkdir()
        drafts.callback(remove_if_empty)
    drafts.push(remove_older_parts)


def warn_of_unsplit_bodies(model: Any, graph: Graph, part: Ints, asked: int) -> None:
    """Say so if the model has fewer vertices than parts were asked for."""
    if graph.n < asked:
        kinds = sorted({node.op_type for node in model.graph.node if any(subgraphs(node))})
        whole = f"; what is inside {' or '.join(kinds)} is never split" if kinds else ""
        made = counted(len(np.unique(part)), "part")
        nodes = counted(graph.n, "node")
        warn(f"this makes {made} and not {asked}, since the model has only {nodes}{whole}")


def write_parts(
    model: Any,
    source: Path | None,
    sized: Shapes,
    graph: Graph,
    part: Ints,
    folder: Path,
    drafts: ExitStack,
) -> dict[str, Any]:
    """Write the parts and the manifest when `drafts` closes without an error. Return the latter."""
    order = priority_order(graph.adjacency, np.zeros(graph.n)).tolist()
    models = part_models(model, sized, {graph.names[v]: int(part[v]) for v in order})
    manifest = _manifest(graph, part, models, sized)
    files = {"manifest.json", *(f"part-{number}.onnx" for number in models)}
    files |= {f"part-{n}.onnx.data" for n, stage in models.items() if external_tensors(stage)}
    _prepare(folder, files, drafts)
    text = json.dumps(manifest, indent=2) + "\n"
    drafts.enter_context(atomic(folder / "manifest.json")).write_text(text, "utf-8")
    for number, stage in models.items():
        save_model(stage, source, folder / f"part-{number}.onnx", drafts, own_data=True)
    return manifest


def _serialised(model: Any) -> bytes:
    from google.protobuf.message import EncodeError

    try:
        data: bytes = model.SerializeToString()
    except (EncodeError, ValueError):
        raise InputError(
            "it is over protobuf's limit of 2 GB; save it with onnx.save(model, path, "
            "save_as_external_data=True), and pass that path"
        ) from None
    return data


def split(
    model: Any,
    folder: str | os.PathLike[str],
    parts: int | None = None,
    *,
    dimensions: Mapping[str, int] | None = None,
    sample: Mapping[str, Any] | bool | None = None,
    **options: Any,
) -> dict[str, Any]:
    """Split an ONNX model into parts that run one after another, as `partition --onnx` does.

    Args:
        model: The path of a model, or an `onnx.ModelProto`, which is not modified.
        folder: Where `part-0.onnx`, `part-1.onnx`, … and `manifest.json` are written.
        parts, options: As for `dirspec.partition`. `groups` and `pins` take the names of nodes.
        dimensions, sample: As for `dirspec.read_graph`.

    Returns:
        The manifest. Its `parts` give each file's inputs, outputs, work and bytes.

    Raises:
        InputError: For a model or an option that cannot be used. Nothing is written then.
    """
    source = Path(model) if isinstance(model, str | os.PathLike) else None
    if not (source or hasattr(model, "SerializeToString")):
        raise InputError(f"the model must be a path or an onnx.ModelProto, not {model!r:.60}")
    with naming(source or "the model"):
        model = load_model(read_bytes(source) if source else _serialised(model))
        check_folder(Path(folder), model_files(model, source))
        request = Request(dimensions=dimensions, sample=as_sample(sample), path=source)
        sized, gaps = find_sizes(model, request)
        graph = graph_of(model, sized, gaps)
        require_acyclic(graph)
    part = partition(graph, parts, **options)
    warn_of_unsplit_bodies(model, graph, part, parts or 2)
    with ExitStack() as drafts:
        return write_parts(model, source, sized, graph, part, Path(folder), drafts)
