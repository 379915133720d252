"""What a reader is asked for."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from dirspec.support.errors import InputError


class Request(NamedTuple):
    weights: bool | str = False  # whether to read weights, or their name
    columns: Sequence[Any] | None = None
    dimensions: Mapping[str, int] | None = None  # of an ONNX model
    suffix: str = ""
    sample: Mapping[str, Any] | None = None  # the inputs on which to measure an ONNX model
    path: Path | None = None  # beside which its weights may lie
    sheet: str | None = None  # of a workbook
    forced: bool = False  # the user named the format, so a doubtful reading gets only a note

    @property
    def weight_name(self) -> str:
        return self.weights if isinstance(self.weights, str) else "weight"

    def no_weights(self, offered: Iterable[Any] = ()) -> InputError:
        """The error for weights that were asked for, and are not there."""
        names = ", ".join(f"'{name}'" for name in list(offered)[:20])
        remedy = f"name one of {names} with --weights-from (weights= in Python), or " * bool(names)
        named = f" under the name '{self.weights}'" * isinstance(self.weights, str)
        return InputError(f"there are no weights{named}; {remedy}ask for none")

    def plain_weights(self, present: bool = True) -> bool:
        """Whether to read weights from a format whose edges have at most one, unnamed, value.

        Weights that were asked for and are not `present` are an error.
        """
        if self.weights and not present:
            raise self.no_weights()
        if self.weights and self.weight_name.lower() not in ("weight", "value"):
            raise InputError(
                f"there are no weights under the name '{self.weights}': the values here have no "
                "name; ask for them with --weights (weights=True)"
            )
        return bool(self.weights)


def as_sample(given: Mapping[str, Any] | bool | None) -> Mapping[str, Any] | None:
    """Check the option `sample`. True stands for a sample that gives none of the inputs."""
    if not isinstance(given, Mapping | bool | None):
        raise InputError(f"sample must be True, or a dict of the model's inputs, not {given!r:.60}")
    return given if isinstance(given, Mapping) else {} if given else None
