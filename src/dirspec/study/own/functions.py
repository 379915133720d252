"""A user's Python function as a method."""

import importlib
import importlib.util
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from dirspec.graph.digraph import Graph
from dirspec.graph.verify import verify_permutation, whole_numbers
from dirspec.methods import Method, Task
from dirspec.study.plan.own_methods import split_function
from dirspec.support.arrays import Ints
from dirspec.support.errors import InvalidResultError


def _import(home: str) -> Any:
    """A file is run like a script: its neighbours can be imported, and its source is read anew."""
    sys.dont_write_bytecode = True  # Python's cache misses an edit within the same second
    if not home.endswith(".py"):
        return importlib.import_module(home)
    path = Path(home).absolute()
    sys.path.insert(0, str(path.parent))
    name = path.stem if path.stem not in sys.modules else f"{path.stem}_of_the_study"
    spec: Any = importlib.util.spec_from_file_location(name, path)
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    exec(compile(path.read_bytes(), path, "exec"), vars(module))
    return module


def load_function(method: Method) -> Callable[..., Ints]:
    """The function, whose answer is checked before an order's components are put together."""
    home, name = split_function(method.function)
    function = getattr(_import(home), name)

    @wraps(function)
    def checked(graph: Graph, **arguments: Any) -> Ints:
        answer = function(graph, **arguments)
        try:
            if method.task is Task.ORDER:
                return verify_permutation(graph, answer)
            return whole_numbers(answer, "a partition")
        except ValueError as error:
            raise InvalidResultError(str(error)) from None

    return checked
