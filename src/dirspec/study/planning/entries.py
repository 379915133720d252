"""Checking the entries of the methods and the metrics that a config adds."""

import difflib
import os
import re
import shlex
import shutil
from collections.abc import Iterable, Mapping
from typing import Any

from dirspec.methods import METHODS, Method
from dirspec.study.config.whole import Config
from dirspec.study.experiments import EXPERIMENTS
from dirspec.study.own_methods import PLACEHOLDER, TASKS, Entry
from dirspec.study.planning.functions import check_function, may_take_seed
from dirspec.study.planning.watched import unmatched
from dirspec.support.errors import InputError, unknown

REPLACEABLE = "dagp", "dagp-rec"  # under these names, a method counts as dagP
_OFFERED = "seed", "balance", "threads"  # to a function that declares them
_IN_COMMAND = "graph", "output", "name", "parts", "imbalance", "seed"
_IN_RESULTS = "graph", "parts", "imbalance", "seed"
# The tables have these columns beside those of the experiments.
_COLUMNS = (
    *("graph", "method", "seed", "status", "seconds", "megabytes", "message", "run", "vertices"),
    *("gap", "watched", "dirspec", "ok", "runs", "failed", "table", "metric", "first", "second"),
    *("graphs", "ratio", "p", "runs_solved", "seeds"),
)


def draws_at_random(method: Method) -> bool:
    """Whether a method is given the seed. One that is not would only repeat itself."""
    if "command" in method.entry or "results" in method.entry:
        return "seed" in PLACEHOLDER.findall(method.function)
    return may_take_seed(method.function)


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


def _check_command(command: str, options: Entry) -> None:
    """Refuse a command that cannot work. Other braces than ours stay, as in awk '{print}'."""
    known = [*_IN_COMMAND, *options]
    used = PLACEHOLDER.findall(command)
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


def _check_results(pattern: str, options: Entry) -> None:
    known = [*_IN_RESULTS, *options]
    used = PLACEHOLDER.findall(pattern)
    if strangers := [word for word in used if word not in known]:
        raise unknown("placeholder", strangers[0], known)
    if "graph" not in used:
        raise InputError("results needs {graph} in its path, since there is a file for each graph")


def _check_method(name: str, entry: Entry) -> None:
    options = entry.get("options", {})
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


def _check_metric(name: str, entry: Entry) -> None:
    if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
        raise InputError("name a metric with letters, digits and _, starting with a letter")
    is_a_column = name in _COLUMNS or any(name in e.columns for e in EXPERIMENTS)
    if is_a_column or name.endswith(("_low", "_high")):
        raise InputError("the tables use this name; choose another")
    options = entry.get("options", {})
    for option in check_function(entry["function"], 2, options):
        if option not in options:
            raise InputError(f"{entry['function']} needs the option {option}")


def check_entries(config: Config) -> None:
    """Refuse a method's or a metric's entry if it can be seen to be wrong before any job starts."""
    kinds = ("methods", config.methods, _check_method), ("metrics", config.metrics, _check_metric)
    for key, entries, check in kinds:
        for name, entry in entries.items():
            try:
                check(name, entry.given())
                if absent := unmatched(entry.watch):
                    raise InputError(f"watch: there is no file {absent[0]}")
            except InputError as error:
                raise InputError(f"config.{key}.{name}: {error}") from None
