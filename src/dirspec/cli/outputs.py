"""Writing what `order` and `partition` were asked for: all of it, or none."""

import os
import sys
from argparse import Namespace
from contextlib import ExitStack, suppress
from pathlib import Path

from dirspec.cli.models import check_model_output, weight_files, write_models
from dirspec.formats.dot_writing import format_dot
from dirspec.formats.results import format_matrix
from dirspec.graph.digraph import Graph
from dirspec.pictures.plots import check_plot, plot_before_and_after, plot_jobs, plot_memory
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError
from dirspec.support.files import atomic


def _inputs(arguments: Namespace) -> dict[str, str]:
    """List the files that the command reads, each with its name in messages."""
    found = {arguments.graph: "the graph"}
    found |= {str(path): "the model's weights" for path in weight_files(arguments)}
    found |= dict.fromkeys(arguments.sample or [], "a file of --sample")
    for flag in "vertices", "groups", "pins", "start", "executable":
        if name := getattr(arguments, flag, None):
            found[name] = f"the file of --{flag}"
    return {"/dev/stdin" if name == "-" else name: what for name, what in found.items()}


def _is_same_file(one: str, other: str) -> bool:
    """Whether writing to one path would replace the other. A device or a pipe is never replaced."""
    with suppress(OSError):
        return os.path.samefile(one, other) and os.path.isfile(one)
    return os.path.realpath(one) == os.path.realpath(other)


def check_outputs(arguments: Namespace) -> None:
    """Before the work is done, refuse paths that cannot work or that would replace an input."""
    inputs = _inputs(arguments)
    outputs = dict[str, str]()
    for flag in "output", "plot", "matrix", "dot", "onnx":
        name = getattr(arguments, flag)
        if name in (None, "-") or (flag, arguments.command) == ("onnx", "partition"):
            continue
        if os.path.isdir(name) or not Path(name).parent.is_dir():
            raise InputError(f"{name}: give a file name in a folder that exists")
        for other, what in (inputs | outputs).items():
            if _is_same_file(name, other):
                raise InputError(f"{name}: --{flag} would overwrite {what}; choose another name")
        outputs[name] = f"the file of --{flag}"
    if arguments.json and "-" in (arguments.matrix, arguments.dot):
        raise InputError("--json takes the standard output; give --matrix and --dot a file")
    if arguments.plot:
        check_plot(arguments.plot)
    if arguments.onnx:
        check_model_output(arguments, [*map(Path, inputs)], [*map(Path, outputs)])


def write_outputs(
    arguments: Namespace, graph: Graph, before: Ints, order: Ints, part: Ints | None, result: str
) -> None:
    """Write the `result`, and whatever else was asked for. `before` is the input's own order."""
    texts = []
    if arguments.output or "-" not in (arguments.matrix, arguments.dot):
        texts.append((arguments.output or "-", result))
    if arguments.matrix:
        texts.append((arguments.matrix, format_matrix(graph, order)))
    if arguments.dot:
        texts.append((arguments.dot, format_dot(graph, order, part)))
    with ExitStack() as drafts:
        if arguments.plot:
            draft = drafts.enter_context(atomic(arguments.plot))
            if arguments.objective == "peak_memory":
                plot_memory(graph, before, order, arguments.method, draft)
            elif arguments.objective == "span" and part is not None:
                plot_jobs(graph, part, arguments.transfer_cost or 0, draft)
            else:
                plot_before_and_after(graph, order, part, arguments.method, draft)
        if getattr(arguments, "onnx", None):
            write_models(arguments, graph, order, part, drafts)
        for name, text in texts:
            if name != "-":
                drafts.enter_context(atomic(name)).write_text(text, "utf-8", newline="\n")
    sys.stdout.writelines(text for name, text in texts if name == "-")
