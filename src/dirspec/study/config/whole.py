"""The config as a whole, and how it is checked."""

import difflib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    ValidationError,
    model_validator,
)

from dirspec.study.config.fields import (
    Different,
    Function,
    Generator,
    Model,
    Names,
    Numeric,
    Options,
    TaskName,
    Text,
    Vertices,
    one_of,
)
from dirspec.study.config.files import check_files
from dirspec.study.config.studies import StudyConfig
from dirspec.study.study import COLLECTION
from dirspec.support.addresses import redact
from dirspec.support.errors import InputError


class OwnMethod(Model):
    """A method that the config adds."""

    task: TaskName
    function: Function | None = None
    command: Text | None = None
    results: Text | None = None
    format: Annotated[str, *one_of(["mtx", "edgelist", "dot", "metis"])] | None = None
    label: Text | None = None
    options: Options = {}
    watch: list[Text] = []

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._require_one_of("function", "command", "results")
        if self.format and not self.command:
            raise InputError("format needs the key command")
        return self


class OwnMetric(Model):
    """A metric that the config adds: a function of a graph and a result. Lower is better."""

    task: TaskName
    function: Function
    label: Text | None = None
    options: Options = {}
    watch: list[Text] = []


class SuiteSparse(Model):
    """Where the SuiteSparse collection is: an address, or a folder."""

    url: Text = COLLECTION


class Speed(Model):
    """The settings of the speed benchmark."""

    families: dict[Generator, Different[Vertices]] = {}
    studies: Names = []
    dask: bool = False
    whole_command: Different[Vertices] = []


class Config(Model):
    """The configuration of dirspec's studies. docs/studies.md explains it."""

    if_empty = {}  # here, `methods` defines methods and does not choose among them

    version: Annotated[Literal[1, 2], Numeric] = 2
    suitesparse: SuiteSparse = SuiteSparse()
    dagp: str | None = None
    methods: dict[str, OwnMethod] = {}
    metrics: dict[str, OwnMetric] = {}
    studies: dict[str, StudyConfig] = {}
    speed: Speed = Speed()


def _tidied(value: Any, numbers: set[str], in_options: bool = False) -> Any:
    """A copy whose keys are text, and whose options have the `numbers` as numbers."""
    if isinstance(value, Mapping):
        return {
            str(key): _tidied(inner, numbers, in_options or key in ("options", "sweeps", "grid"))
            for key, inner in value.items()
        }
    if isinstance(value, list | tuple):
        return [_tidied(item, numbers, in_options) for item in value]
    return float(value) if in_options and isinstance(value, str) and value in numbers else value


# A workflow that loads ours has keys of its own. Only a near miss of these is taken for a slip,
# since `seed` is near `speed`, and `dag` near `dagp`.
_OFTEN_MISSPELT = "version", "suitesparse", "methods", "metrics", "studies"


def _is_ours(key: str) -> bool:
    near = difflib.get_close_matches(key, _OFTEN_MISSPELT, cutoff=0.75)
    return key.lower() in Config.model_fields or bool(near)


def _explain(error: ValidationError) -> InputError:
    fault = error.errors()[0]
    path = ".".join(["config", *(str(step) for step in fault["loc"] if step != "[key]")])
    if fault["type"] == "value_error":
        problem = str(fault["ctx"]["error"])
    elif fault["type"] == "missing":
        problem = "this key is required"
    elif fault["type"] in ("model_type", "dict_type"):
        problem = f"expected a mapping of keys, found {fault['input']!r}"
    else:
        problem = f"{fault['msg'][0].lower()}{fault['msg'][1:]}, found {fault['input']!r}"
    return InputError(f"{path}: {redact(problem)}")


def check_config(given: Mapping[str, Any], files: Iterable[Path] = ()) -> tuple[Config, list[str]]:
    """Check our part of Snakemake's config, which came from `files`. Also return any warnings."""
    ours = {key: value for key, value in given.items() if _is_ours(str(key))}
    warnings = [
        f"config.{key} does nothing for dirspec; a study's {key} go under studies: NAME:"
        for key in given
        if key not in ours and key in StudyConfig.model_fields
    ]
    numbers = check_files(files, Config.model_fields)
    try:
        return Config.model_validate(_tidied(ours, numbers)), warnings
    except ValidationError as error:
        raise _explain(error) from None
