"""The config's keys for one study."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, cast

from pydantic import (
    BeforeValidator,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from dirspec.datasets.planted import FAMILIES
from dirspec.study.config.fields import (
    Count,
    Different,
    Model,
    Names,
    Numeric,
    Options,
    Share,
    Text,
    Values,
    Whole,
    all_different,
    expecting,
    one_of,
)
from dirspec.study.config.graphs import Graphs
from dirspec.support.errors import InputError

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


FamilyNames = Different[Annotated[str, *one_of(FAMILIES)]]


def _as_families(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """Check a list of names or a mapping, and return each family's given parameters, in order."""
    if isinstance(value, list):
        value = {name: {} for name in all_different(list(map(str, value)))}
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
        expecting("a number from 8 to 10000, or a list of different ones"),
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
        expecting("a number from 0 up, or least"),
    ] = 0.03
    objectives: Different[Annotated[str, *one_of(["volume", "span"])]] = ["volume"]
    methods: Names | None = None


class Memory(Model):
    """Orders for the least peak of memory."""

    methods: Names | None = None


class Figures(Model):
    """The size and the font of a study's figures."""

    width: Annotated[
        Literal["column", "page"] | Annotated[float, Field(ge=2, le=20), Numeric],
        expecting("column, page, or inches from 2 to 20"),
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
        expecting("a number from 0 to 1, or a list of different ones"),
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
