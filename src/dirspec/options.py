"""The options of methods. The API, the command and the config all check them here."""

import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, Literal, NamedTuple, get_args

from dirspec.support.errors import InputError

OrderObjective = Literal[
    "mla", "bandwidth", "cut_width", "total_reuse", "peak_live", "peak_memory",
    "median_edge_length", "median_reuse", "max_reuse", "median_edge_cut",
]  # fmt: skip
PartitionObjective = Literal["cut", "volume", "con", "bottleneck"]
OBJECTIVES, PARTITION_OBJECTIVES = get_args(OrderObjective), get_args(PartitionObjective)
SIZED_OBJECTIVES = "peak_live", "peak_memory", "volume", "bottleneck"
_UNITS = {"": 1, "b": 1} | {
    f"{prefix}{kind}": base ** (power + 1)
    for power, prefix in enumerate("kmgt")
    for kind, base in (("b", 1000), ("ib", 1024))
}
_AMOUNT = re.compile(r"^([\d_.]+(?:e[+-]?\d+)?) *([a-z]*)$")
_THOUSANDS = re.compile(r"\d{1,3}(,\d{3})*,0\d\d(,\d{3})*")  # one number, though it has commas


class Option(NamedTuple):
    kind: type
    allowed: str
    accepts: Callable[[Any], bool]
    help: str

    def check(self, name: str, value: Any) -> Any:
        """Return `value` as this option's type, or refuse it."""
        given = os.fspath(value) if isinstance(value, os.PathLike) else value
        if self.kind in (int, float) and isinstance(given, Real) and not isinstance(given, bool):
            whole = math.isfinite(given) and given % 1 == 0
            given = int(value) if whole and self.kind is int else float(value)
        if type(given) is not self.kind or not self.accepts(given):
            raise InputError(f"{name} must be {self.allowed}, not {value!r}")
        return given


class LimitOption(Option):
    """A positive amount for all parts, or one for each; as text, with commas between them."""

    def _amount(self, given: Any) -> float:
        if isinstance(given, str):
            number, unit = _AMOUNT.findall(given.strip().lower())[0]
            return float(Decimal(number) * _UNITS[unit])
        return float(given) if isinstance(given, Real) and not isinstance(given, bool) else math.nan

    def check(self, name: str, value: Any) -> float | tuple[float, ...]:
        given = value.split(",") if isinstance(value, str) and "," in value else value
        several = isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping | set)
        try:
            amounts = tuple(map(self._amount, given if several else [given]))
        except (LookupError, ArithmeticError, TypeError):
            amounts = ()
        if not amounts or not all(map(self.accepts, amounts)) or _THOUSANDS.fullmatch(str(value)):
            raise InputError(f"{name} must be {self.allowed}, not {value!r}")
        return amounts if several else amounts[0]


def objective_option(of_order: bool) -> Option:
    choices = OBJECTIVES if of_order else PARTITION_OBJECTIVES
    return Option(str, f"one of {', '.join(choices)}", choices.__contains__, "what to lower")


OPTIONS = {
    "objective": Option(
        str,
        f"{', '.join(OBJECTIVES)}; for a partition {', '.join(PARTITION_OBJECTIVES)}",
        (OBJECTIVES + PARTITION_OBJECTIVES).__contains__,
        "what a refined method lowers",
    ),
    "capacity": LimitOption(
        str,
        "a positive number, or one for each part",
        lambda x: 0 < x < math.inf,
        "the most work in each of the fewest parts",
    ),
    "parameter_limit": LimitOption(
        str,
        "a positive number of bytes, such as 50000000 or 50MB, or one for each part",
        lambda x: 0 < x < math.inf,
        "the most parameters in a part; without a number of parts, it asks for the fewest",
    ),
    "transfer_cost": Option(
        float,
        "a number from 0 up",
        lambda x: 0 <= x < 1e100,
        "the work that takes as long as sending one unit of size, for the bottleneck",
    ),
    "effort": Option(
        float,
        "a number from 0 to 1000",
        lambda x: 0 <= x <= 1000,
        "how long a refined method searches",
    ),
    "gamma": Option(
        float, "a number from 0 to 1", lambda x: 0 <= x <= 1, "the weight of the alignment term"
    ),
    "beta": Option(
        float,
        "above 0 and below 1",
        lambda x: 0 < x < 1,
        "the share that Algorithm 2 leaves a side",
    ),
    "penalty": Option(
        float, "a number from 1 to a million", lambda x: 1 <= x <= 1e6, "a backward edge's cost"
    ),
    "p": Option(float, "above 1 and at most 2", lambda x: 1 < x <= 2, "the p of the p-Laplacian"),
    "spectral_priority": Option(
        bool, "true or false", lambda _: True, "let the spectral vector lead Algorithms 2 and 3"
    ),
    "window": Option(
        int, "a whole number from 1 up", lambda x: 1 <= x < 2**31, "the vertices Gorder looks back"
    ),
    "executable": Option(str, "a path", bool, "your dagP executable, rMLGP"),
    "timeout": Option(
        float, "a positive number", lambda x: 0 < x < 1e6, "the seconds one call of dagP may take"
    ),
}
SEED = Option(int, "a whole number from 0 up", lambda x: x >= 0, "for methods that draw at random")
THREADS = Option(int, "a whole number from 1 up", lambda x: x >= 1, "default: all")
