"""Writing what `order` and `partition` were asked for: all of it, or none."""

import os
import sys
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path

from dirspec.cli.models import check_model_output, write_models
from dirspec.formats.plots import check_plot, plot_before_and_after, plot_memory
from dirspec.formats.results import format_dot, format_matrix, format_order, format_partition
from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError
from dirspec.support.files import atomic


def check_outputs(arguments: Namespace) -> None:
    """Refuse paths that cannot work before the work is done, and never overwrite the graph."""
    taken = {os.path.realpath(arguments.graph): "the graph"}
    for flag in "vertices", "groups", "pins":
        if name := getattr(arguments, flag, None):
            taken[os.path.realpath(name)] = f"the file of --{flag}"
    for flag in "output", "plot", "matrix", "dot", "onnx":
        name = getattr(arguments, flag, None)
        if name in (None, "-") or (flag, arguments.command) == ("onnx", "partition"):
            continue
        path = os.path.realpath(name)
        if os.path.isdir(path) or not Path(name).parent.is_dir():
            raise InputError(f"{name}: give a file name in a folder that exists")
        if path in taken and (os.path.isfile(path) or not os.path.exists(path)):
            raise InputError(f"{name}: --{flag} would overwrite {taken[path]}; choose another name")
        taken[path] = f"the file of --{flag}"
    if arguments.plot:
        check_plot(arguments.plot)
    if getattr(arguments, "onnx", None):
        check_model_output(arguments)


def write_outputs(
    arguments: Namespace, graph: Graph, before: Ints, order: Ints, part: Ints | None
) -> None:
    result = format_order(graph, order) if part is None else format_partition(graph, part)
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
            else:
                plot_before_and_after(graph, order, part, arguments.method, draft)
        if getattr(arguments, "onnx", None):
            write_models(arguments, graph, order, part, drafts)
        for name, text in texts:
            if name != "-":
                drafts.enter_context(atomic(name)).write_text(text, "utf-8", newline="\n")
    sys.stdout.writelines(text for name, text in texts if name == "-")
