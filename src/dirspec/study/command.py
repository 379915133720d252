"""A function as a command: its keyword parameters are the flags."""

import argparse
import importlib
import inspect
import json
import os
import sys
import traceback
from collections.abc import Callable
from types import UnionType
from typing import Any, get_args, get_origin

from dirspec.support.errors import DirspecError


def _flags(step: Callable[..., None], package: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        f"python -m {package} {step.__name__}", description=step.__doc__
    )
    parser.add_argument("--log", help="a file for all output; a failure's cause also shows here")
    for name, parameter in inspect.signature(step).parameters.items():
        kind, needed = parameter.annotation, parameter.default is parameter.empty
        kind = get_args(kind)[0] if get_origin(kind) is UnionType else kind  # without its None
        how: dict[str, Any] = {"type": kind if kind in (int, float) else str}
        if kind is bool:
            how = {"action": "store_true"}
        elif get_origin(kind) is dict:
            how = {"type": json.loads, "metavar": "JSON"}
        elif get_origin(kind) is list:
            how["nargs"] = "*"
        parser.add_argument(
            f"--{name.replace('_', '-')}", required=needed, default=parameter.default, **how
        )
    return parser


def run_step(package: str, modules: dict[str, str]) -> None:
    """Run the function that the first argument names; `modules` says where each one is."""
    if sys.argv[1:2] == [] or sys.argv[1] not in modules:
        sys.exit(f"usage: python -m {package} STEP --help, for one of: {', '.join(modules)}")
    step = getattr(importlib.import_module(modules[sys.argv[1]]), sys.argv[1])
    arguments, terminal = vars(_flags(step, package).parse_args(sys.argv[2:])), os.dup(2)
    try:
        if log := arguments.pop("log"):
            with open(log, "w") as file:
                os.dup2(file.fileno(), 1)
                os.dup2(file.fileno(), 2)
        step(**arguments)
    except (Exception, KeyboardInterrupt) as error:
        expected = isinstance(error, DirspecError | OSError)
        message = f"dirspec: {error if expected else repr(error)}\n"
        if not expected:
            traceback.print_exc()
        print(message, end="", file=sys.stderr)  # the last line of a log is its cause
        if log:
            os.write(terminal, message.encode(errors="backslashreplace"))
        sys.exit(1)
