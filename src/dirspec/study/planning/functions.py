"""What can be told of a user's function without importing it, which could be slow or fail."""

import ast
import json
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any, NamedTuple

from dirspec.study.runner.importing import split_function
from dirspec.study.user_files import is_users_own
from dirspec.support.errors import InputError, unknown

_PATIENCE = 60  # seconds for an import that is made only to see a function's parameters
_ASK_PYTHON = """
import inspect, json, sys
from dirspec.study.runner.importing import import_function
found = inspect.signature(import_function(sys.argv[1])).parameters.values()
print("\\n" + json.dumps([[p.name, p.kind.name, p.default is p.empty] for p in found]))
"""


class Keywords(NamedTuple):
    """The parameters of a function that follow those which a study passes by position."""

    names: tuple[str, ...] = ()
    required: tuple[str, ...] = ()
    takes_any: bool = False
    defaults: Mapping[str, Any] = {}  # the defaults that its source gives as constants


def module_files(module: str, folders: list[str]) -> list[str]:
    """The files of a module and of its packages, as far as they are found in the folders."""
    files = []
    for part in filter(None, module.split(".")):
        spec = PathFinder.find_spec(part, folders)
        if spec is None:
            break
        files += [spec.origin] if spec.origin else []
        folders = [os.path.join(folder, part) for folder in folders]
    return files


def statements_of(path: str) -> list[ast.stmt]:
    try:
        return ast.parse(Path(path).read_bytes()).body
    except (OSError, SyntaxError, ValueError):  # its job will say so
        return []


def _imported_by(path: str, folders: list[str]) -> Iterator[str]:
    for node in (node for statement in statements_of(path) for node in ast.walk(statement)):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield from module_files(alias.name, folders)
        elif isinstance(node, ast.ImportFrom):
            package = [os.path.normpath(os.path.join(os.path.abspath(path), *[".."] * node.level))]
            for alias in node.names:
                name = f"{node.module or ''}.{alias.name}"
                yield from module_files(name, package if node.level else folders)


def with_imports(paths: Iterable[str], folder: str) -> list[str]:
    """Python files, and those of the user's own that they import when they run from a folder."""
    found = list(paths)
    folders = [folder, os.getcwd(), *sys.path]
    for path in found:  # which grows meanwhile
        new = dict.fromkeys(map(os.path.abspath, filter(is_users_own, _imported_by(path, folders))))
        found += [file for file in new if file not in map(os.path.abspath, found)]
    return found


def home_files(function: str) -> list[str]:
    home, _ = split_function(function)
    return [home] if home.endswith(".py") else module_files(home, [os.getcwd(), *sys.path])


def function_files(function: str) -> list[str]:
    """The file that holds a function, and the user's own modules that it imports."""
    home, _ = split_function(function)
    folder = os.path.dirname(os.path.abspath(home)) if home.endswith(".py") else os.getcwd()
    return with_imports(home_files(function), folder)


def _from_definition(arguments: ast.arguments, given: int) -> Keywords:
    positional = [argument.arg for argument in arguments.posonlyargs + arguments.args]
    named = {a.arg: d for a, d in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)}
    required = positional[given : len(positional) - len(arguments.defaults)]
    required += [name for name, default in named.items() if default is None]
    given_as = dict(zip(positional[::-1], arguments.defaults[::-1], strict=False)) | named
    defaults = {name: d.value for name, d in given_as.items() if isinstance(d, ast.Constant)}
    return Keywords((*positional[given:], *named), tuple(required), bool(arguments.kwarg), defaults)


def _from_python(function: str, given: int) -> Keywords:
    with suppress(subprocess.SubprocessError, ValueError):
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        command = [sys.executable, "-P", "-c", _ASK_PYTHON, function]
        done = subprocess.run(command, capture_output=True, timeout=_PATIENCE, env=environment)
        found = json.loads(done.stdout.strip().rpartition(b"\n")[2])
        named = [(name, needed) for name, kind, needed in found[given:] if "VAR_" not in kind]
        return Keywords(
            tuple(name for name, _ in named),
            tuple(name for name, needed in named if needed),
            any(kind == "VAR_KEYWORD" for _, kind, _ in found),
        )
    return Keywords(takes_any=True)  # its job will say why it cannot be imported


def keywords(function: str, given: int, *, must_know: bool) -> Keywords:
    """A function's parameters after the first `given`.

    Those of a plain definition are read from its source. Any other function is imported, in a
    process of its own, only if we `must_know`.
    """
    home, name = split_function(function)
    if home.endswith(".py") and not os.path.isfile(home):
        raise InputError(f"there is no file {os.path.abspath(home)}")
    statements = [node for path in home_files(function)[-1:] for node in statements_of(path)]
    defined = {node.name: node for node in statements if isinstance(node, ast.FunctionDef)}
    if name in defined and not defined[name].decorator_list:
        return _from_definition(defined[name].args, given)
    if home.endswith(".py") and name not in Path(home).read_text(errors="replace"):
        raise unknown("function", name, defined)
    return _from_python(function, given) if must_know else Keywords(takes_any=True)


def check_function(
    function: str, given: int, options: Iterable[str], offered: tuple[str, ...] = ()
) -> list[str]:
    """Refuse an option that the function does not take, and return those that it requires.

    It gets `given` arguments by position, and each of `offered` that it declares.
    """
    options = list(options)
    takes = keywords(function, given, must_know=bool(options))
    for option in options:
        if option not in takes.names and not takes.takes_any:
            choices = [name for name in takes.names if name not in offered]
            raise InputError(f"{function}: {unknown('option', option, choices)}")
    return [name for name in takes.required if name not in offered]


def may_take_seed(function: str) -> bool:
    """Whether a function declares `seed`, or its source does not tell."""
    _, name = split_function(function)
    for node in (node for path in home_files(function)[-1:] for node in statements_of(path)):
        if isinstance(node, ast.FunctionDef) and node.name == name and not node.decorator_list:
            return "seed" in _from_definition(node.args, 1).names
    return True
