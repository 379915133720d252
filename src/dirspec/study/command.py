"""A function as a command: its keyword parameters are the flags."""

import argparse
import importlib
import inspect
import json
import sys
from collections.abc import Callable
from types import UnionType
from typing import Any, get_args, get_origin

from dirspec.support.errors import DirspecError


def _flags(step: Callable[..., None], package: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        f"python -m {package} {step.__name__}", description=step.__doc__
    )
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
    try:
        step(**vars(_flags(step, package).parse_args(sys.argv[2:])))
    except (DirspecError, OSError) as error:
        sys.exit(f"dirspec: {error}")
