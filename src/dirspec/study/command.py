"""A function as a command. Its keyword parameters come from flags, or from a request in JSON."""

import argparse
import importlib
import inspect
import json
import sys
from collections.abc import Callable
from types import UnionType
from typing import Any, get_args, get_origin

from dirspec.study.store.notes import begin_note
from dirspec.support.errors import DirspecError


def _flags(step: Callable[..., None], package: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        f"python -m {package} {step.__name__}", description=step.__doc__
    )
    parser.add_argument("--request", type=argparse.FileType(), help="more of these flags, as JSON")
    for name, parameter in inspect.signature(step).parameters.items():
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
    if sys.argv[1:2] == [] or sys.argv[1] not in modules:
        sys.exit(f"usage: python -m {package} STEP --help, for one of: {', '.join(modules)}")
    step = getattr(importlib.import_module(modules[sys.argv[1]]), sys.argv[1])
    parser = _flags(step, package)
    flags = vars(parser.parse_args(sys.argv[2:]))
    request = json.load(file) if (file := flags.pop("request")) else {}
    try:
        arguments = inspect.signature(step).bind(**request | flags)
    except TypeError as error:
        parser.error(str(error))
    try:
        if file:
            output = flags["output"]
            begin_note(output if isinstance(output, str) else output[0], request)
        step(**arguments.kwargs)
    except (DirspecError, OSError) as error:
        sys.exit(f"dirspec: {error}")
