"""The errors that dirspec raises on purpose. Each message gives a cause and a remedy."""

import difflib
import importlib
import sys
import warnings
from collections.abc import Iterable, Sequence
from types import FrameType, ModuleType


class DirspecError(Exception):
    """Base of all errors that are not bugs."""


class InputError(DirspecError, ValueError):
    """A file, graph or argument that cannot be used."""


class WeightError(InputError):
    """A weight that is no number, or is negative or infinite."""


class ImbalanceError(InputError):
    """No parts were found that are as even as asked. `least_found` is an imbalance that works."""

    least_found = 0.0


class InputWarning(UserWarning):
    """Input that was read by a guess, or changed by a rule. The message says how."""


class CycleError(InputError):
    """A method for DAGs was given a graph with a cycle."""

    def __init__(self, cycle: Sequence[object]) -> None:
        self.cycle = list(cycle)
        names = [str(name) for name in self.cycle]
        if len(names) > 30:
            names[20:-5] = [f"({len(names) - 25} more)"]
        super().__init__(
            f"the graph has a cycle: {' -> '.join([*names, names[0]])}. Remove one of these "
            "edges, or choose a rule (dag= in Python): --dag feedback drops the fewest edges, "
            "and --dag components keeps each cycle together. For a triangular solve, "
            "--dag upper|lower|denser|connected keeps a triangle. If parts need not run in turn, "
            "partition with --method refined-dir. See `dirspec cycles`"
        )

    def __reduce__(self) -> tuple[type, tuple[list[object]]]:
        return type(self), (self.cycle,)


class UndirectedError(CycleError):
    """A method for DAGs was given a graph whose edges have no direction."""

    def __init__(self, cycle: Sequence[object]) -> None:
        super().__init__(cycle)
        self.args = (
            f"the graph is undirected, so each edge is a cycle, such as {cycle[0]} -> {cycle[1]} "
            f"-> {cycle[0]}. Give its edges directions, or let --dag feedback choose directions "
            "that suit an order with short edges (dag= in Python). For a triangular solve in the "
            "given numbering, use --dag upper or --dag lower",
        )


class MethodError(DirspecError, RuntimeError):
    """A method could not deliver a result."""


class InvalidResultError(MethodError):
    """A method delivered something that is not a valid order or partition."""


class TimeLimitError(MethodError):
    """A method ran out of time."""


class AbsentError(MethodError):
    """There is no stored answer for this graph, which is no fault of the method."""


class MissingPackageError(DirspecError, ImportError):
    """An optional package is needed but not installed."""


def optional_import(module: str, purpose: str) -> ModuleType:
    """Import `module`, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        message = f"{purpose} needs the package {package}; install it with: pip install {package}"
        raise MissingPackageError(message) from error


def warn(message: str) -> None:
    """Give an `InputWarning` at the line that called dirspec, where Python shows each once."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and str(frame.f_globals.get("__name__")).startswith("dirspec."):
        frame = frame.f_back
        level = level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def at_line(number: int, problem: str) -> InputError:
    """An input error at a line of a file. Line 0 stands for input that has no lines."""
    return InputError(f"line {number}: {problem}" if number else problem)


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest match and the choices."""
    choices = list(known)
    nearest = difflib.get_close_matches(str(name), choices, n=1)
    hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
    return InputError(f"unknown {kind} '{name}'.{hint} Choices: {', '.join(choices) or 'none'}")
