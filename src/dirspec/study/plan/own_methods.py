"""The methods that a config adds: a function, a command, or stored results."""

import difflib
import hashlib
import os
import re
import shlex
import shutil
import sys
from collections import ChainMap
from collections.abc import Iterator, Mapping
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from dirspec.methods import METHODS, Method, Origin, Task
from dirspec.study.plan.config import Config
from dirspec.study.plan.files import stamp
from dirspec.support.errors import InputError, unknown

OWN_RUNNER = "dirspec.study.own.running"  # imported by name, so that no other run depends on it
PLACEHOLDER = re.compile(r"(?<!\$)\{([A-Za-z_]\w*)\}")
REPLACEABLE = "dagp", "dagp-rec"  # under these names, a method counts as dagP
_TASKS = {"order": Task.ORDER, "acyclic": Task.ACYCLIC, "directed": Task.BIPARTITION}
_IN_COMMAND = "graph", "output", "name", "parts", "imbalance", "seed"
_IN_RESULTS = "graph", "parts", "imbalance", "seed"
_COLOURS = "#d6336c", "#008080", "#b8860b", "#5b3cc4", "#556b2f", "#c04000"
_HASHED_UP_TO = 1 << 24  # bytes; a larger file goes by its size and time


def own_method(name: str, entry: Config, number: int = 0) -> Method:
    """`number` counts the config's methods, and picks the colour."""
    options, stored = entry.get("options", {}), " (stored)" * ("results" in entry)
    model = METHODS.get(name)
    return Method(
        name,
        _TASKS[entry["task"]],
        next(entry[kind] for kind in ("function", "command", "results") if kind in entry),
        entry.get("label", model.label + stored if model else name),
        model.colour if model else _COLOURS[number % len(_COLOURS)],
        model.origin if model else Origin.ADDED,
        tuple(options),
        options,
        entry,
    )


def registry(entries: Mapping[str, Config]) -> Mapping[str, Method]:
    """Our methods, and then the config's."""
    own = {name: own_method(name, entry, i) for i, (name, entry) in enumerate(entries.items())}
    return ChainMap(own, METHODS)


def split_function(function: str) -> tuple[str, str]:
    home, _, name = function.rpartition(":")
    return os.path.expanduser(home), name


def _module_file(module: str) -> str | None:
    """Found without importing anything, since that could take long or fail."""
    folders, spec = [os.getcwd(), *sys.path], None
    for part in module.split("."):
        if (spec := PathFinder.find_spec(part, folders)) is None:
            return None
        folders = list(spec.submodule_search_locations or [])
    return spec.origin if spec else None


def _command_files(command: str) -> Iterator[str]:
    """The program, and each word that is a file, such as a script."""
    words = [os.path.expanduser(word) for word in shlex.split(command)]
    yield from filter(None, map(shutil.which, words[:1]))
    yield from filter(os.path.isfile, (word.rpartition("=")[2] for word in words))


def fill(text: str, values: Mapping[str, Any]) -> str:
    return PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), text)


def files_of(entry: Config) -> list[str]:
    """The files that a run depends on. The path of stored results must be filled in."""
    if "results" in entry:
        found: list[str | None] = [entry["results"]]
    elif "command" in entry:
        found = list(_command_files(entry["command"]))
    else:
        home, _ = split_function(entry["function"])
        found = [home if home.endswith(".py") else _module_file(home)]
    return list(dict.fromkeys(path for path in found if path and os.path.isfile(path)))


def fingerprint(path: str) -> str:
    if os.path.getsize(path) > _HASHED_UP_TO or not os.access(path, os.R_OK):
        return stamp(path)
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()[:16]


def _check_function(function: str) -> None:
    home, name = split_function(function)
    if home.endswith(".py") and not os.path.isfile(home):
        raise InputError(f"there is no file {os.path.abspath(home)}")
    if home.endswith(".py") and name not in (text := Path(home).read_text(errors="replace")):
        raise unknown("function", name, re.findall(r"^def (\w+)", text, re.MULTILINE))


def _check_command(command: str, options: Config) -> None:
    """Other braces stay as they are, as in awk '{print}'."""
    known, used = [*_IN_COMMAND, *options], PLACEHOLDER.findall(command)
    for word in used:
        if word not in known and difflib.get_close_matches(word, known, cutoff=0.75):
            raise unknown("placeholder", word, known)
    if "output" not in used:
        raise InputError("the command must write its answer to {output}")
    try:
        program = os.path.expanduser(shlex.split(command)[0])
    except ValueError as error:
        raise InputError(f"the command is not complete: {error}") from None
    if "/" in program and not {"$", "=", "{"} & set(program) and not shutil.which(program):
        raise InputError(f"{os.path.abspath(program)} is missing, or is not executable")


def _check_results(pattern: str, options: Config) -> None:
    known, used = [*_IN_RESULTS, *options], PLACEHOLDER.findall(pattern)
    if strangers := [word for word in used if word not in known]:
        raise unknown("placeholder", strangers[0], known)
    if "graph" not in used:
        raise InputError("results needs {graph} in its path, since there is a file for each graph")


def check_entry(name: str, entry: Config) -> None:
    """Refuse what can be seen to be wrong before any job starts."""
    options = entry.get("options", {})
    try:
        if not re.fullmatch(r"[A-Za-z][\w-]*", name, re.ASCII):
            raise InputError("name a method with letters, digits, - and _, starting with a letter")
        if name == "reference" or (name in METHODS and name not in REPLACEABLE):
            raise InputError("dirspec uses this name; choose another")
        if name in REPLACEABLE and _TASKS[entry["task"]] is not METHODS[name].task:
            raise InputError(f"the task of {name} is {METHODS[name].task}")
        if taken := [
            option for option in options if option in (*_IN_COMMAND, "balance", "threads")
        ]:
            raise InputError(f"{taken[0]} comes from the study; give the option another name")
        if "function" in entry:
            _check_function(entry["function"])
        elif "command" in entry:
            _check_command(entry["command"], options)
        else:
            _check_results(entry["results"], options)
    except InputError as error:
        raise InputError(f"config.methods.{name}: {error}") from None
