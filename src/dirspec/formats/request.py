"""What a reader is asked for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dirspec.support.errors import InputError, WeightError

Weights = bool | str | None


class Request(NamedTuple):
    """The options with which one graph is read.

    With `weights` of None, only what the input calls a weight is read. True adds the values that
    have no such name, a text names the attribute or column, and False reads none.
    """

    weights: Weights = None
    columns: Sequence[Any] | None = None
    dimensions: Mapping[str, int] | None = None  # of an ONNX model
    suffix: str = ""
    sample: Mapping[str, Any] | None = None  # the inputs on which to measure an ONNX model
    path: Path | None = None  # beside which its weights may lie
    sheet: str | None = None  # of a workbook
    forced: bool = False  # the user named the format, so a doubtful layout gets only a warning
    reverse: bool = False  # the user says that the arrows mean "depends on"
    work: str | None = None  # the column or attribute that holds the vertices' work
    size: str | None = None  # the one that holds their sizes

    def pick(self, role: str) -> str | None:
        """The header that the user picked for the role "work" or "size", if any."""
        return self.work if role == "work" else self.size

    @property
    def weight_name(self) -> str:
        return self.weights if isinstance(self.weights, str) else "weight"

    @property
    def own_weights(self) -> bool:
        """Whether to read what the input itself calls a weight."""
        return self.weights is not False

    def no_weights(self, offered: Iterable[Any] = ()) -> InputError:
        """The error for weights that were asked for, and are not there."""
        names = ", ".join(f"'{name}'" for name in list(offered)[:20])
        remedy = (
            f"name one of {names} with --weights-from (weights= in Python), or " if names else ""
        )
        named = f" under the name '{self.weights}'" if isinstance(self.weights, str) else ""
        return InputError(f"there are no weights{named}; {remedy}leave --weights out")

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

    def format_weights(self, present: bool) -> bool:
        """Like `plain_weights`, for a format that defines its values to be weights."""
        return self.plain_weights(present) or (present and self.own_weights)


def check_weights(given: Any) -> Weights:
    """Check the option `weights`, which says which weights count and never holds them."""
    if isinstance(given, str | None):
        return given
    if isinstance(given, Integral | np.bool_) and given in (0, 1):
        return bool(given)
    raise InputError(
        f"weights must be True, False or the name of an attribute or column, not {given!r:.60}. "
        "Give the numbers with the edges: as triples (tail, head, weight), or to Graph.from_edges"
    )


def check_picks(work: Any, size: Any) -> None:
    for role, pick in ("work", work), ("size", size):
        if not isinstance(pick, str | None) or pick == "":
            hint = "; the sizes of the parts are `sizes`" if role == "size" else ""
            raise InputError(
                f"{role} must be the name of a column or an attribute, not {pick!r:.60}{hint}"
            )


def check_columns(columns: Sequence[Any] | None) -> None:
    if columns is not None and (
        isinstance(columns, str) or len({*map(str, columns)}) != 2 or len(columns) != 2
    ):
        raise InputError(f"columns must be two headers, [source, target], not {columns!r}")


@contextmanager
def offering_no_weights() -> Iterator[None]:
    """Add to an error about a weight how to do without the weights."""
    try:
        yield
    except WeightError as error:
        error.args = (f"{error}. To ignore all weights, use --no-weights (weights=False)",)
        raise


def as_sample(given: Mapping[str, Any] | bool | None) -> Mapping[str, Any] | None:
    """Check the option `sample`. True stands for a sample that gives none of the inputs."""
    if not isinstance(given, Mapping | bool | None):
        raise InputError(f"sample must be True, or a dict of the model's inputs, not {given!r:.60}")
    return given if isinstance(given, Mapping) else {} if given else None
