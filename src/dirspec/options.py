"""The options of methods. The API, the command and the config all check them here."""

import inspect
import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from difflib import get_close_matches
from functools import wraps
from numbers import Real
from typing import Any, Literal, NamedTuple, TypeVar, cast, get_args

from dirspec.support.errors import InputError

OrderObjective = Literal[
    "mla", "bandwidth", "cut_width", "total_reuse", "peak_live", "peak_memory",
    "median_edge_length", "median_reuse", "max_reuse", "median_edge_cut",
]  # fmt: skip
PartitionObjective = Literal["cut", "volume", "con", "bottleneck", "span"]
OBJECTIVES = get_args(OrderObjective)
PARTITION_OBJECTIVES = get_args(PartitionObjective)
TIMED_OBJECTIVES = "bottleneck", "span"  # these use at most so many parts, of any balance
SIZED_OBJECTIVES = "peak_live", "peak_memory", "volume", *TIMED_OBJECTIVES
_KEYWORDS = "method parts imbalance sizes seed threads weights dag columns reverse work".split()  # noqa: SIM905
_OTHER_WORDS = {  # as other libraries have them
    **dict.fromkeys(["k", "nparts", "n_parts", "num_parts", "n_clusters", "npartitions"], "parts"),
    **dict.fromkeys(["eps", "epsilon", "ufactor", "tolerance"], "imbalance"),
    **dict.fromkeys(["random_state", "rng"], "seed"),
    **dict.fromkeys(["n_jobs", "workers", "num_workers"], "threads"),
    **dict.fromkeys(["source", "target"], "columns"),
    **dict.fromkeys(["eweights", "vweights"], "weights"),
    "algorithm": "method",
    "metric": "objective",
}
_Function = TypeVar("_Function", bound=Callable[..., Any])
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


def unknown_option(name: str, options: Iterable[str]) -> InputError:
    """The error for a keyword that is not among a method's options, with the one that was meant."""
    options = list(options)
    similar = [] if name in OPTIONS else get_close_matches(name, [*options, *_KEYWORDS], 1)
    meant = [_OTHER_WORDS[name]] if name in _OTHER_WORDS else similar
    hint = f" Did you mean '{meant[0]}'?" if meant and meant[0] != name else ""
    return InputError(f"unknown option '{name}'.{hint} Choices: {', '.join(options) or 'none'}")


def naming_misspelt_keywords(function: _Function) -> _Function:
    """Make a public function answer a keyword that it lacks with the one that was meant."""
    known = list(inspect.signature(function).parameters)

    @wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        if strangers := [name for name in keywords if name not in known]:
            raise unknown_option(strangers[0], known)
        return function(*arguments, **keywords)

    return cast(_Function, checked)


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
        "the work that takes as long as sending one unit of size, for bottleneck and span",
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
