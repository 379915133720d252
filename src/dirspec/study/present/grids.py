"""A table as the report shows it: each cell with its interval, and whether it is the best."""

from typing import Any, NamedTuple

import pandas as pd

from dirspec.metrics.order import ORDER_METRICS
from dirspec.metrics.partition import PARTITION_METRICS
from dirspec.study.present.markup import cell

_LOWER_IS_BETTER = {
    *ORDER_METRICS,
    *PARTITION_METRICS,
    *("seconds", "heaviest", "over_best", "over_bound", "delta_con", "delta_rce", "delta_wi"),
}
_HIGHER_IS_BETTER = {"recovered", "npl", "already_acyclic", "balanced_%", "proved_%"}
_CAPITALS = {"con", "rce", "wi", "rmce", "npl", "mla"}
_ENDS = "_low", "_high"


class Cell(NamedTuple):
    column: str
    text: str
    number: bool
    best: bool = False
    interval: str = ""


class Grid(NamedTuple):
    header: list[Cell]
    rows: list[list[Cell]]


def _sign(column: str) -> int:
    """1 where less is better, −1 where more is, and otherwise 0."""
    metric = column if column in ORDER_METRICS else column.removeprefix("median_")
    metric = metric.removeprefix("mean_")
    if column.startswith("best_") or metric in _HIGHER_IS_BETTER:
        return -1
    return int(metric in _LOWER_IS_BETTER)


def _best(table: pd.DataFrame, column: str) -> pd.Series:
    """Among the methods, on each graph if the table has several. If all are equal, none is."""
    if "method" not in table or not _sign(column) or not _is_number(table[column]):
        return pd.Series(False, table.index)
    values = (_sign(column) * table[column].astype(float)).mask(table["method"] == "reference")
    cases = values.groupby(
        [table[key] for key in ("graph", "parts") if key in table] or (lambda _: 0)
    )
    least = cases.transform("min")
    return (values <= least + 1e-9 * least.abs()) & (cases.transform("max") > least)


def _is_number(column: pd.Series) -> bool:
    return column.dtype.kind in "iuf"


def _title(column: str) -> str:
    return " ".join(word.upper() if word in _CAPITALS else word for word in column.split("_"))


def _interval(row: dict[str, Any], column: str) -> str:
    low, high = (row.get(column + end) for end in _ENDS)
    return (
        f"{cell(low)} to {cell(high)}"
        if low is not None and high is not None and low < high
        else ""
    )


def as_grid(table: pd.DataFrame) -> Grid:
    """Without its empty columns."""
    table = table.mask(table.eq("")).dropna(axis=1, how="all").reset_index(drop=True)
    ends = {name + end for name in table for end in _ENDS}
    columns = [name for name in table if name not in ends]
    best = {name: _best(table, name) for name in columns}
    number = {name: _is_number(table[name]) for name in columns}
    rows = [
        [Cell(c, cell(row[c]), number[c], bool(best[c][i]), _interval(row, c)) for c in columns]
        for i, row in enumerate(table.to_dict("records"))
    ]
    return Grid([Cell(name, _title(name), number[name]) for name in columns], rows)
