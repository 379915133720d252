"""The config's keys, with their types and defaults. A mistake is named before any job starts.

Only the Snakefile imports this. `docs/tools/reference.py` writes the schema file from it.
"""

import difflib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar, cast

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
from dirspec.datasets.planted import FAMILIES
from dirspec.datasets.polybench.kernels import KERNELS
from dirspec.formats.registry import REGISTRY
from dirspec.graph.dag_rules import RULES
from dirspec.study.config_files import check_files
from dirspec.study.study import COLLECTION, SOURCE_KEYS
from dirspec.support.addresses import redact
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


def _expecting(description: str) -> WrapValidator:
    """Say what was expected, in place of one complaint for each type that a key may have."""

    def check(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        try:
            return validate(value)
        except ValidationError:
            raise InputError(f"expected {description}, found {value!r}") from None

    return WrapValidator(check)


def _one_of(choices: Iterable[str]) -> tuple[Any, Any]:
    """Make a type for one of these choices. The error for another text names the nearest."""
    names = list(choices)

    def check(value: str) -> str:
        if value not in names:
            raise unknown("value", value, names)
        return value

    return AfterValidator(check), Field(json_schema_extra={"enum": [*names]})


def _all_different(items: list[Any]) -> list[Any]:
    if any(items.count(item) > 1 for item in items):
        raise InputError(f"expected a list of different values, found {items}")
    return items


def _no_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError(f"expected a number, found {value}")
    return value


def _true_or_false(value: Any) -> Any:
    return from_text(value) if str(value).lower() in ("true", "false") else value


def _text(pattern: str, description: str) -> tuple[Any, Any]:
    return Field(pattern=pattern, description=description), _expecting(description)


Numeric = BeforeValidator(lambda value: _no_truth_value(from_text(value)))
Different = Annotated[list[Item], AfterValidator(_all_different)]
Text = Annotated[str, Field(min_length=1)]
Names = Different[str]
Count = Annotated[int, Field(ge=1), Numeric]
Whole = Annotated[int, Field(ge=0), Numeric]
# A whole number stays one, since the names of files spell it.
Share = Annotated[
    Annotated[int, Field(ge=0, le=1, strict=True)] | Annotated[float, Field(ge=0, le=1)],
    Numeric,
    _expecting("a number from 0 to 1"),
]
Vertices = Annotated[int, Field(ge=8, le=100_000_000), Numeric]
Range = Annotated[
    list[Annotated[int | float, Field(ge=0), Numeric]],
    Field(min_length=2, max_length=2),
    _expecting("the least and the greatest, such as [1000, 5000]"),
]
Function = Annotated[str, *_text(r"^.+:\w+$", "FILE.py:NAME or MODULE:NAME")]
Generator = Annotated[str, *_one_of(GENERATORS)]
TaskName = Annotated[str, *_one_of(["order", "acyclic", "directed"])]
MatrixName = Annotated[str, *_text(r"^(\w[\w.+-]*/)?\w[\w.+-]*$", "GROUP/NAME, or a NAME alone")]
MatrixPattern = Annotated[
    str, Field(pattern=r"^([\w*?\[][\w.+*?!\[\]-]*/)?[\w*?\[][\w.+*?!\[\]-]*$")
]
Options = dict[str, Any]
ValueList = Annotated[Different[Any], _expecting("a list of different values, such as [1, 3]")]
Values = dict[str, dict[str, ValueList]]  # by method and option


class Model(BaseModel):
    """A mapping of the config, in which a key without a value counts as left out."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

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
            if key == "methods" and value is None and cls is not Config:
                kept[key] = []
            elif value is not None or key == "tight_imbalance":
                kept[key] = value
        return kept

    def given(self) -> dict[str, Any]:
        """The keys that the config gives, as plain data that a job can be sent."""
        return self.model_dump(exclude_unset=True)

    def _require_one_of(self, *keys: str) -> None:
        if len(self.model_fields_set.intersection(keys)) != 1:
            listed = f"{', '.join(keys[:-1])} and {keys[-1]}"
            raise InputError(f"expected exactly one of the keys {listed}, found {self.given()}")


class OwnMethod(Model):
    """A method that the config adds."""

    task: TaskName
    function: Function | None = None
    command: Text | None = None
    results: Text | None = None
    format: Annotated[str, *_one_of(["mtx", "edgelist", "dot", "metis"])] | None = None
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


class Matrix(Model):
    """The matrix that a computation works on."""

    suitesparse: MatrixName | None = None
    file: Text | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._require_one_of("suitesparse", "file")
        return self


_FILES = "file", "files", "url"
_NEEDS_ONE_OF = {
    **dict.fromkeys(["format", "encoding", "columns", "labels", "sheet"], _FILES),
    **dict.fromkeys(["dimensions", "sample"], _FILES),
    **dict.fromkeys(["work", "size"], (*_FILES, "function")),
    **dict.fromkeys(["as_stored", "edges", "kind", "symmetric", "most"], ("suitesparse",)),
    **dict.fromkeys(["matrix", "steps"], ("computation",)),
    "reverse": (*_FILES, "suitesparse"),
    "seed": ("generate", "function"),
    "url": ("sha256",),
    "options": ("function",),
    "computation": ("matrix",),
    "generate": ("vertices",),
}


class GraphEntry(Model):
    """Where a graph comes from, and how to read it."""

    suitesparse: Annotated[
        MatrixPattern | Annotated[list[MatrixPattern], Field(min_length=1)] | None,
        _expecting('GROUP/NAME, a NAME alone, a pattern such as "HB/*", or a list of those'),
    ] = None
    file: Text | None = None
    files: Text | None = None
    url: Text | None = None
    computation: Annotated[str, *_one_of(["spmv", "power", "cg"])] | None = None
    generate: Generator | None = None
    polybench: Annotated[str, *_one_of(KERNELS)] | None = None
    function: Function | None = None

    # How many to generate, the table of a file's vertices, or a range to pick matrices by.
    vertices: Annotated[
        Vertices | Range | Annotated[str, Field(min_length=1, strict=True)] | None,
        Field(union_mode="left_to_right"),
        _expecting("a number from 8 up, a path, or a range such as [1000, 5000]"),
    ] = None
    seed: Annotated[
        Count | Annotated[Different[Count], Field(min_length=1)] | None,
        _expecting("a whole number from 1 up, or a list of different ones"),
    ] = None
    sha256: Annotated[str, *_text("^[0-9a-fA-F]{64}$", "64 hexadecimal digits")] | None = None
    dag: Annotated[str, *_one_of(RULES)] | None = None

    format: Annotated[str, *_one_of(REGISTRY)] | None = None
    encoding: str | None = None
    columns: Annotated[list[str], Field(min_length=2, max_length=2)] | None = None
    labels: bool = False
    sheet: str | None = None
    reverse: bool = False
    weights: Annotated[
        Annotated[bool, Field(strict=True)] | str | None, BeforeValidator(_true_or_false)
    ] = None
    attributes: bool = True
    work: Text | None = None
    size: Text | None = None
    dimensions: dict[str, Whole] = {}
    sample: Annotated[bool | Options | None, _expecting("true, or a mapping of inputs")] = None

    as_stored: bool = False
    edges: Range | None = None
    kind: Annotated[str | list[str] | None, _expecting("a text, or a list of texts")] = None
    symmetric: bool | None = None
    most: Count | None = None

    matrix: Matrix | None = None
    steps: Annotated[Count, Field(le=10_000)] = 1
    options: Options = {}
    watch: list[Text] = []

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._require_one_of(*SOURCE_KEYS)
        for key, needed in _NEEDS_ONE_OF.items():
            if key in self.model_fields_set and self.model_fields_set.isdisjoint(needed):
                raise InputError(f"{key} needs the key {' or '.join(needed)}")
        if self.generate:
            fits = isinstance(self.vertices, int)
            meant = "a number from 8 to 100000000"
        elif self.polybench:
            fits = self.vertices is None
            meant = "none, since a kernel has its published size"
        elif self.suitesparse:
            fits = not isinstance(self.vertices, int)
            meant = "a range, such as [1000, 5000]"
        else:
            fits = isinstance(self.vertices, str | None)
            meant = "the path of a table of vertices"
        if not fits:
            raise InputError(f"vertices: expected {meant}, found {self.vertices!r}")
        return self


def _unless_text(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """A bare text names a file or a matrix."""
    if isinstance(value, str) and value:
        return value
    if not isinstance(value, Mapping):
        raise InputError(f"expected the name of a matrix, a path, or a mapping, found {value!r}")
    return validate(value)


def _by_shape(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """Check a list of graphs as a mapping from its positions, so that a message can name one."""
    if isinstance(value, list):
        return list(validate({str(i): entry for i, entry in enumerate(value)}).values())
    return value if isinstance(value, str) else validate(value)


Graph = Annotated[GraphEntry, WrapValidator(_unless_text, json_schema_input_type=GraphEntry | str)]
Graphs = Annotated[
    dict[str, Graph],
    WrapValidator(_by_shape, json_schema_input_type=dict[str, Graph] | list[Graph] | str),
]
PlantedSize = Annotated[int, Field(ge=8, le=10_000), Numeric]


class ErdosRenyi(Model):
    """Each pair of vertices is joined with probability p."""

    p: Share = FAMILIES["er"]["p"]


class WattsStrogatz(Model):
    """A ring in which each vertex has k neighbours, and each edge is rewired with probability p."""

    k: Annotated[Count, Field(ge=2)] = int(FAMILIES["ws"]["k"])
    p: Share = FAMILIES["ws"]["p"]


class StochasticBlocks(Model):
    """A pair is joined with probability p_int within a half, and p_ext between the halves."""

    p_int: Share = FAMILIES["sbm"]["p_int"]
    p_ext: Share = FAMILIES["sbm"]["p_ext"]


class Families(Model):
    """The kinds of random graph to draw, under the paper's symbols."""

    er: ErdosRenyi | None = None
    ws: WattsStrogatz | None = None
    sbm: StochasticBlocks | None = None


FamilyNames = Different[Annotated[str, *_one_of(FAMILIES)]]


def _as_families(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """Check a list of names or a mapping, and return each family's given parameters, in order."""
    if isinstance(value, list):
        value = {name: {} for name in _all_different(list(map(str, value)))}
    if isinstance(value, Mapping):
        value = {name: parameters or {} for name, parameters in value.items()}
    given = validate(value).given()
    return {name: given[name] for name in value}


class Synthetic(Model):
    """The random graphs of the paper's section 2.2.3, with a planted bisection."""

    families: Annotated[
        Families,
        WrapValidator(_as_families, json_schema_input_type=Families | FamilyNames),
        Field(validate_default=True),
    ] = cast(Families, list(FAMILIES))
    alphas: Different[Share] = [percent / 100 for percent in range(1, 11)]
    draws: Whole = 5
    vertices: Annotated[
        PlantedSize | Annotated[Different[PlantedSize], Field(min_length=1)],
        _expecting("a number from 8 to 10000, or a list of different ones"),
    ] = 1000
    methods: Names | None = None
    tight_imbalance: Share | None = None  # the study's, unless this key is given

    @model_validator(mode="after")
    def _check(self) -> Self:
        k = self.parameters().get("ws", {}).get("k", 0)
        fewest = min(self.vertices) if isinstance(self.vertices, list) else self.vertices
        if k >= fewest:
            raise InputError(f"ws: k is {k}, but a graph of {fewest} vertices needs a smaller one")
        return self

    def parameters(self) -> dict[str, dict[str, float]]:
        return cast(dict[str, dict[str, float]], self.families)


class Kway(Model):
    """Acyclic partitions into many parts."""

    parts: Annotated[Different[Annotated[Count, Field(ge=2)]], Field(min_length=1)] = [2, 4, 8]
    imbalance: Annotated[
        Literal["least"] | Annotated[int | float, Field(ge=0), Numeric],
        _expecting("a number from 0 up, or least"),
    ] = 0.03
    objectives: Different[Annotated[str, *_one_of(["volume", "span"])]] = ["volume"]
    methods: Names | None = None


class Memory(Model):
    """Orders for the least peak of memory."""

    methods: Names | None = None


class Figures(Model):
    """The size and the font of a study's figures."""

    width: Annotated[
        Literal["column", "page"] | Annotated[float, Field(ge=2, le=20), Numeric],
        _expecting("column, page, or inches from 2 to 20"),
    ] = "page"
    font: Text = "sans-serif"
    font_size: Annotated[float, Field(ge=4, le=20), Numeric] = 8


class Checksums(Model):
    """What a rebuilt study's inputs should be."""

    graphs: dict[str, Text] = {}
    files: dict[str, Text] = {}


class StudyConfig(Model):
    """One study, which is a target of the same name."""

    graphs: Graphs = {}
    exclude: Names = []
    methods: Names | None = None
    options: dict[str, Annotated[Options, BeforeValidator(lambda given: given or {})]] = {}
    sweeps: Values = {}
    grid: Values = {}
    seeds: Annotated[Different[Count], Field(min_length=1)] = [1]
    imbalance: Annotated[
        Share | Annotated[Different[Share], Field(min_length=1)],
        _expecting("a number from 0 to 1, or a list of different ones"),
    ] = 0.8
    tight_imbalance: Share | None = 0.03
    acyclic_fix: bool | None = None
    optimum: bool = True
    time_limit: Count = 3600
    memory_limit: Whole = 0  # none
    synthetic: Synthetic | None = None
    kway: Kway | None = None
    memory: Memory | None = None
    claims: bool = False

    focus: str | None = None
    show: Names = []
    labels: dict[str, Text] = {}
    figures: Figures = Figures()
    spy: str | None = None
    checksums: Checksums = Checksums()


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
    try:
        return Config.model_validate(
            _tidied(ours, check_files(files, Config.model_fields))
        ), warnings
    except ValidationError as error:
        raise _explain(error) from None
