"""The methods that a config adds: a function, a command, or stored results."""

import re
from collections.abc import Mapping
from typing import Any

from dirspec.methods import METHODS, Method, Origin, Task

Entry = dict[str, Any]  # of a graph, a method or a metric, as the config gives it

PLACEHOLDER = re.compile(r"(?<!\$)\{([A-Za-z_]\w*)\}")
SHIPPED = "the answers that come with dirspec"  # stands for the path of dagP's stored results
TASKS = {"order": Task.ORDER, "acyclic": Task.ACYCLIC, "directed": Task.BIPARTITION}
_RUNNERS = {"function": "functions", "command": "commands", "results": "answers"}
_COLOURS = "#d6336c", "#008080", "#b8860b", "#5b3cc4", "#556b2f", "#c04000"


def kind_of(entry: Mapping[str, Any]) -> str:
    return next(kind for kind in _RUNNERS if kind in entry)


def own_method(name: str, entry: Entry, number: int = 0) -> Method:
    """The method of a config's entry. `number` counts those entries, and picks the colour."""
    options = entry.get("options", {})
    label = name
    colour = _COLOURS[number % len(_COLOURS)]
    origin = Origin.ADDED
    if replaced := METHODS.get(name):  # dagP
        label = f"{replaced.label} (stored)" if "results" in entry else replaced.label
        colour = replaced.colour
        origin = replaced.origin
    return Method(
        name=name,
        task=TASKS[entry["task"]],
        function=entry[kind_of(entry)],
        label=entry.get("label", label),
        colour=colour,
        origin=origin,
        options=tuple(options),
        presets=options,
        entry=entry,
    )


def runner_of(entry: Mapping[str, Any]) -> str:
    """The module whose function `run` runs this kind of method. A job imports only that one."""
    return f"dirspec.study.runner.{_RUNNERS[kind_of(entry)]}"


def answers_any(method: Method, what: str) -> bool:
    """Whether a method can answer for any value of `what`, which is "parts" or "imbalance".

    Stored results can only if their path has that placeholder.
    """
    return "results" not in method.entry or what in PLACEHOLDER.findall(method.function)


def fill(text: str, values: Mapping[str, Any]) -> str:
    """Replace each placeholder in a text by its value, if it has one."""
    return PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), text)
