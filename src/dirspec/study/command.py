"""A function as a command. Its keyword parameters come from flags, or from a job's request."""

import argparse
import importlib
import inspect
import json
import sys
from collections.abc import Callable
from types import UnionType
from typing import Any, get_args, get_origin

from dirspec.study.records import load_request
from dirspec.support.errors import DirspecError

# Each step has a module of its own, so that a job imports no more than it needs, but for these.
_SHARED_MODULES = {
    "download_matrix": "download",
    "download_file": "download",
    "tabulate_metric": "make_tables",
    "plot_distributions": "plot_figure",
    "check_graphs": "bookkeeping",
    "compare_published": "bookkeeping",
    "forget_failed": "bookkeeping",
}
_OWN_MODULES = (
    *("import_graph", "generate_planted", "build_instances", "compile_kernels", "run_method"),
    *("score_graph", "bound_graph", "measure_graph", "reread_graph", "make_tables", "plot_figure"),
    *("write_report", "publish"),
)
STEPS = {
    step: f"dirspec.study.steps.{_SHARED_MODULES.get(step, step)}"
    for step in (*_OWN_MODULES, *_SHARED_MODULES)
}


def _flags(step: Callable[..., None], package: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        f"python -m {package} {step.__name__}", description=step.__doc__
    )
    for name, parameter in inspect.signature(step).parameters.items():
        if name == "request":
            parser.add_argument("request", help="the job's request, which has more of these flags")
            continue
        kind = parameter.annotation
        kind = get_args(kind)[0] if get_origin(kind) is UnionType else kind  # without its None
        how: dict[str, Any] = {"type": kind if kind in (int, float) else str}
        if kind is bool:
            how = {"action": "store_true"}
        elif get_origin(kind) is dict:
            how = {"type": json.loads, "metavar": "JSON"}
        elif get_origin(kind) is list:
            how["nargs"] = "*"
        parser.add_argument(f"--{name.replace('_', '-')}", default=argparse.SUPPRESS, **how)
    return parser


def run_step(package: str, modules: dict[str, str]) -> None:
    """Run the function that the first argument names; `modules` says where each one is."""
    if len(sys.argv) < 2 or sys.argv[1] not in modules:
        sys.exit(f"usage: python -m {package} STEP --help, for one of: {', '.join(modules)}")
    step = getattr(importlib.import_module(modules[sys.argv[1]]), sys.argv[1])
    parser = _flags(step, package)
    flags = vars(parser.parse_args(sys.argv[2:]))
    try:
        if "request" in flags:
            flags["request"], settings = load_request(flags["request"])
            flags = settings | flags
        try:
            arguments = inspect.signature(step).bind(**flags)
        except TypeError as error:
            parser.error(str(error))
        step(**arguments.arguments)
    except (DirspecError, OSError) as error:
        sys.exit(f"dirspec: {error}")
