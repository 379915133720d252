"""The types of the public functions' arguments, for editors and type checkers."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, Protocol, TypedDict, TypeVar

from numpy.typing import NDArray

from dirspec.graph.digraph import Graph
from dirspec.options import OrderObjective, PartitionObjective

Name = TypeVar("Name", bound=Hashable)
_Name_co = TypeVar("_Name_co", covariant=True)

DagRule = Literal["feedback", "components", "upper", "lower", "denser", "connected"]
Amounts = float | str | Sequence[float | str]  # such as 5e7 or "50MB"; or one for each part


class SparseMatrix(Protocol):
    def tocoo(self) -> Any: ...


class NetworkXGraph(Protocol[_Name_co]):
    def is_multigraph(self) -> bool: ...

    def __iter__(self) -> Iterator[_Name_co]: ...


ByIndex = Graph | SparseMatrix | NDArray[Any]
ByName = (
    Iterable[tuple[Name, Name]]
    | Iterable[tuple[Name, Name, float]]
    | Mapping[Name, Iterable[Name]]
    | NetworkXGraph[Name]
)


class _Options(TypedDict, total=False):
    seed: int
    threads: int | None
    weights: bool | str | None
    columns: Sequence[Any] | None
    reverse: bool
    work: str | None
    size: str | None
    dag: DagRule | None
    effort: float | None
    gamma: float | None
    spectral_priority: bool | None
    executable: str | PathLike[str] | None
    timeout: float | None


class OrderOptions(_Options, total=False):
    objective: OrderObjective | None
    start: Iterable[Hashable] | None
    window: int | None


class PartitionOptions(_Options, total=False):
    imbalance: float | Literal["least"] | None
    sizes: Sequence[float] | None
    objective: PartitionObjective | None
    penalty: float | None
    transfer_cost: float | None
    capacity: Amounts | None
    parameter_limit: Amounts | None
    groups: Iterable[Iterable[Hashable]] | None
    pins: Mapping[Any, int] | None
    beta: float | None
    p: float | None
