"""The methods that a config adds: a function, a command, or stored results."""

import difflib
import os
import re
import shlex
import shutil
from collections import ChainMap
from collections.abc import Iterable, Mapping
from typing import Any

from dirspec.methods import METHODS, Method, Origin, Task
from dirspec.study.plan.config import Config
from dirspec.study.plan.functions import check_function, may_take_seed
from dirspec.support.errors import InputError, unknown

PLACEHOLDER = re.compile(r"(?<!\$)\{([A-Za-z_]\w*)\}")
REPLACEABLE = "dagp", "dagp-rec"  # under these names, a method counts as dagP
SHIPPED = "the answers that come with dirspec"  # stands for the path of dagP's stored results
# Each is imported by its name, so that a run depends only on the one that it needs.
_RUNNERS = {"function": "functions", "command": "commands", "results": "answers"}
_OFFERED = "seed", "balance", "threads"  # to a function that declares them
TASKS = {"order": Task.ORDER, "acyclic": Task.ACYCLIC, "directed": Task.BIPARTITION}
_IN_COMMAND = "graph", "output", "name", "parts", "imbalance", "seed"
_IN_RESULTS = "graph", "parts", "imbalance", "seed"
_COLOURS = "#d6336c", "#008080", "#b8860b", "#5b3cc4", "#556b2f", "#c04000"


def own_method(name: str, entry: Config, number: int = 0) -> Method:
    """The method of a config's entry. `number` counts those entries, and picks the colour."""
    options, stored = entry.get("options", {}), " (stored)" * ("results" in entry)
    model = METHODS.get(name)
    return Method(
        name,
        TASKS[entry["task"]],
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
    added = {name: own_method(name, entry, i) for i, (name, entry) in enumerate(entries.items())}
    return ChainMap(added, METHODS)


def runner_of(entry: Mapping[str, Any]) -> str:
    """The module whose function `run` runs this kind of method."""
    if entry.get("results") == SHIPPED:
        return "dirspec.study.runner.own.shipped"
    return next(f"dirspec.study.runner.own.{_RUNNERS[kind]}" for kind in _RUNNERS if kind in entry)


def draws_at_random(method: Method) -> bool:
    """Whether a method is given the seed. One that is not would only repeat itself."""
    if "command" in method.entry or "results" in method.entry:
        return "seed" in PLACEHOLDER.findall(method.function)
    return may_take_seed(method.function)


def fill(text: str, values: Mapping[str, Any]) -> str:
    """The text with each placeholder that has a value replaced by it."""
    return PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), text)


def check_options(entry: Mapping[str, Any], options: Iterable[str]) -> list[str]:
    """Refuse an option that the method does not take, and return those that it cannot do without.

    `options` are all that a study sets anywhere.
    """
    options = list(dict.fromkeys([*entry.get("options", {}), *options]))
    if taken := [option for option in options if option in (*_IN_COMMAND, *_OFFERED)]:
        raise InputError(f"{taken[0]} comes from the study; give the option another name")
    if "function" in entry:
        return check_function(entry["function"], 1, options, _OFFERED)
    used = PLACEHOLDER.findall(entry.get("command") or entry["results"])
    known = [*entry.get("options", {}), *(word for word in used if word not in _IN_COMMAND)]
    if strangers := [option for option in options if option not in known]:
        raise unknown("option", strangers[0], dict.fromkeys(known))
    return [option for option in options if option in used]


def _check_command(command: str, options: Config) -> None:
    """Refuse a command that cannot work. Other braces than ours stay, as in awk '{print}'."""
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
    """Refuse a method's entry if it can be seen to be wrong before any job starts."""
    options = entry.get("options", {})
    try:
        if not re.fullmatch(r"[A-Za-z][\w-]*", name, re.ASCII):
            raise InputError("name a method with letters, digits, - and _, starting with a letter")
        if name == "reference" or (name in METHODS and name not in REPLACEABLE):
            raise InputError("dirspec uses this name; choose another")
        if name in REPLACEABLE and TASKS[entry["task"]] is not METHODS[name].task:
            raise InputError(f"the task of {name} is {METHODS[name].task}")
        check_options(entry, [])
        if "command" in entry:
            _check_command(entry["command"], options)
        elif "results" in entry:
            _check_results(entry["results"], options)
    except InputError as error:
        raise InputError(f"config.methods.{name}: {error}") from None
