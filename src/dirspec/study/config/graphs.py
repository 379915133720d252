"""The config's entries for graphs."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import (
    BeforeValidator,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from dirspec.datasets.polybench.kernels import KERNELS
from dirspec.formats.registry import REGISTRY
from dirspec.graph.dag_rules import RULES
from dirspec.study.config.fields import (
    Count,
    Different,
    Function,
    Generator,
    MatrixName,
    MatrixPattern,
    Model,
    Options,
    Range,
    Text,
    Vertices,
    Whole,
    expecting,
    from_text,
    matching,
    one_of,
)
from dirspec.study.study import SOURCE_KEYS
from dirspec.support.errors import InputError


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


def _true_or_false(value: Any) -> Any:
    return from_text(value) if str(value).lower() in ("true", "false") else value


class GraphEntry(Model):
    """Where a graph comes from, and how to read it."""

    suitesparse: Annotated[
        MatrixPattern | Annotated[list[MatrixPattern], Field(min_length=1)] | None,
        expecting('GROUP/NAME, a NAME alone, a pattern such as "HB/*", or a list of those'),
    ] = None
    file: Text | None = None
    files: Text | None = None
    url: Text | None = None
    computation: Annotated[str, *one_of(["spmv", "power", "cg"])] | None = None
    generate: Generator | None = None
    polybench: Annotated[str, *one_of(KERNELS)] | None = None
    function: Function | None = None

    # How many to generate, the table of a file's vertices, or a range to pick matrices by.
    vertices: Annotated[
        Vertices | Range | Annotated[str, Field(min_length=1, strict=True)] | None,
        Field(union_mode="left_to_right"),
        expecting("a number from 8 up, a path, or a range such as [1000, 5000]"),
    ] = None
    seed: Annotated[
        Count | Annotated[Different[Count], Field(min_length=1)] | None,
        expecting("a whole number from 1 up, or a list of different ones"),
    ] = None
    sha256: Annotated[str, *matching("^[0-9a-fA-F]{64}$", "64 hexadecimal digits")] | None = None
    dag: Annotated[str, *one_of(RULES)] | None = None

    format: Annotated[str, *one_of(REGISTRY)] | None = None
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
    sample: Annotated[bool | Options | None, expecting("true, or a mapping of inputs")] = None

    as_stored: bool = False
    edges: Range | None = None
    kind: Annotated[str | list[str] | None, expecting("a text, or a list of texts")] = None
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
