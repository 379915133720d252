"""The types of the config's values, and the base of its mappings."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Annotated, Any, ClassVar, TypeVar

import yaml
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from dirspec.datasets.generated import GENERATORS
from dirspec.support.errors import InputError, unknown

Item = TypeVar("Item")


def from_text(value: Any) -> Any:
    """Parse a nested value of `--config`, which Snakemake leaves as a string."""
    if isinstance(value, str):
        with suppress(yaml.YAMLError):
            value = yaml.safe_load(value)
    if isinstance(value, str):
        with suppress(ValueError):
            return float(value)  # YAML 1.1 reads 1e5 as text
    return value


def expecting(description: str) -> WrapValidator:
    """Say what was expected, in place of one complaint for each type that a key may have."""

    def check(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        try:
            return validate(value)
        except ValidationError:
            raise InputError(f"expected {description}, found {value!r}") from None

    return WrapValidator(check)


def one_of(choices: Iterable[str]) -> tuple[Any, Any]:
    """Make a type for one of these choices. The error for another text names the nearest."""
    names = list(choices)

    def check(value: str) -> str:
        if value not in names:
            raise unknown("value", value, names)
        return value

    return AfterValidator(check), Field(json_schema_extra={"enum": [*names]})


def all_different(items: list[Any]) -> list[Any]:
    if any(items.count(item) > 1 for item in items):
        raise InputError(f"expected a list of different values, found {items}")
    return items


def _no_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError(f"expected a number, found {value}")
    return value


def matching(pattern: str, description: str) -> tuple[Any, Any]:
    return Field(pattern=pattern, description=description), expecting(description)


Numeric = BeforeValidator(lambda value: _no_truth_value(from_text(value)))
Different = Annotated[list[Item], AfterValidator(all_different)]
Text = Annotated[str, Field(min_length=1)]
Names = Different[str]
Count = Annotated[int, Field(ge=1), Numeric]
Whole = Annotated[int, Field(ge=0), Numeric]
# A whole number stays one, since the names of files spell it.
Share = Annotated[
    Annotated[int, Field(ge=0, le=1, strict=True)] | Annotated[float, Field(ge=0, le=1)],
    Numeric,
    expecting("a number from 0 to 1"),
]
Vertices = Annotated[int, Field(ge=8, le=100_000_000), Numeric]
Range = Annotated[
    list[Annotated[int | float, Field(ge=0), Numeric]],
    Field(min_length=2, max_length=2),
    expecting("the least and the greatest, such as [1000, 5000]"),
]
Function = Annotated[str, *matching(r"^.+:\w+$", "FILE.py:NAME or MODULE:NAME")]
Generator = Annotated[str, *one_of(GENERATORS)]
TaskName = Annotated[str, *one_of(["order", "acyclic", "directed"])]
MatrixName = Annotated[str, *matching(r"^(\w[\w.+-]*/)?\w[\w.+-]*$", "GROUP/NAME, or a NAME alone")]
MatrixPattern = Annotated[
    str, Field(pattern=r"^([\w*?\[][\w.+*?!\[\]-]*/)?[\w*?\[][\w.+*?!\[\]-]*$")
]
Options = dict[str, Any]
ValueList = Annotated[Different[Any], expecting("a list of different values, such as [1, 3]")]
Values = dict[str, dict[str, ValueList]]  # by method and option


class Model(BaseModel):
    """A mapping of the config, in which a key without a value counts as left out."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)
    # The exceptions to that rule, and what each of these keys stands for if it has no value.
    if_empty: ClassVar[dict[str, Any]] = {"methods": [], "tight_imbalance": None}

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return {} if given is None else given
        for key in given:
            if key not in cls.model_fields:
                raise unknown("key", key, cls.model_fields)
        kept: dict[str, Any] = {}
        for key, value in given.items():
            if value is not None:
                kept[key] = value
            elif key in cls.if_empty:
                kept[key] = cls.if_empty[key]
        return kept

    def given(self) -> dict[str, Any]:
        """The keys that the config gives, as plain data that a job can be sent."""
        return self.model_dump(exclude_unset=True)

    def _require_one_of(self, *keys: str) -> None:
        if len(self.model_fields_set.intersection(keys)) != 1:
            listed = f"{', '.join(keys[:-1])} and {keys[-1]}"
            raise InputError(f"expected exactly one of the keys {listed}, found {self.given()}")
