"""A table as people read it: with labels, with each value's interval, and with the best marked."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dirspec.study.analysis.names import Names, in_a_sentence
from dirspec.study.analysis.results import Results

_COSTS = "seconds", "megabytes", "heaviest", "over_best", "over_bound", "gap"
_HIGHER_IS_BETTER = "recovered", "npl", "already_acyclic", "balanced_%", "proved_%"
_ENDS = "_low", "_high"
_HEADERS = {
    "npl": "NPL",
    "ok": "OK",
    "p": "p",
    "p_alone": "p alone",
    "heaviest": "Heaviest part",
    "median_seconds": "Median time (s)",
    "median_megabytes": "Median memory (MB)",
}
_TABLE_TITLES = {"bipartition": "directed", "tight": "even parts", "synthetic": "planted"}
# What the marks on the labels and the captions already say, or another table says better.
_REDUNDANT = {
    "comparisons": ["failed", "too_few_graphs", "graphs_needed"],
    "claims": ["cause"],
}


class Cell(NamedTuple):
    column: str
    text: str
    number: bool
    best: bool = False
    interval: str = ""


class Grid(NamedTuple):
    header: list[Cell]
    rows: list[list[Cell]]


def cell(value: Any) -> str:
    """A value for reading: whole numbers in full, others to three figures."""
    if pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() or abs(value) >= 100 else f"{value:.3g}"
    return " ".join(str(value).split())


def _sign(column: str, titles: Mapping[str, str]) -> int:
    """1 where less is better, −1 where more is, and otherwise 0."""
    metric = column if column in titles else re.sub("^(median_|mean_)?(delta_)?", "", column)
    if column not in titles and (column.startswith("best_") or metric in _HIGHER_IS_BETTER):
        return -1
    return int(metric in titles or metric in _COSTS)


def _is_number(column: pd.Series) -> bool:
    return column.dtype.kind in "iuf"


def _best(table: pd.DataFrame, column: str, sign: int) -> pd.Series:
    """Which method is the best, on each graph if the table has several. If all tie, none is."""
    if "method" not in table or not sign or not _is_number(table[column]):
        return pd.Series(False, table.index)
    values = (sign * table[column].astype(float)).mask(table["method"] == "reference")
    cases = values.groupby([table[k] for k in ("graph", "parts") if k in table] or (lambda _: 0))
    least = cases.transform("min")
    return (values <= least + 1e-9 * least.abs()) & (cases.transform("max") > least)


def header(column: str, titles: Mapping[str, str]) -> str:
    """A column's name for people. A metric with an abbreviation goes by that."""
    if column in titles:
        return titles[column].partition("(")[2].rstrip(")") or titles[column]
    if column in _HEADERS:
        return _HEADERS[column]
    opening, rest, percent = re.findall(
        r"^((?:median_|mean_|best_)?(?:delta_)?)(.*?)(_%)?$", column
    )[0]
    rest = (
        in_a_sentence(titles[rest])
        if rest in titles
        else _HEADERS.get(rest, rest.replace("_", " "))
    )
    words = opening.replace("delta", "change in").replace("_", " ") + rest + " (%)" * bool(percent)
    return words[0].upper() + words[1:]


def _interval(row: dict[str, Any], column: str) -> str:
    low, high = (row.get(column + end, np.nan) for end in _ENDS)
    return f"{cell(low)} to {cell(high)}" if low < high else ""


def as_grid(table: pd.DataFrame, titles: Mapping[str, str], names: Names | None = None) -> Grid:
    """Format a table for people, without its empty columns.

    `titles` has the metrics' titles, and `names` the methods' labels.
    """
    filled = table.mask(table.eq("")).reset_index(drop=True)
    filled = filled.dropna(axis=1, how="all") if len(filled) else filled
    ends = {name + end for name in filled for end in _ENDS}
    columns = [name for name in filled if name not in ends]
    best = {name: _best(filled, name, _sign(name, titles)) for name in columns}
    number = {name: _is_number(filled[name]) for name in columns}
    for name in {"method", "first", "second"} & set(columns) if names else ():
        filled[name] = filled[name].map(names and names.label)
    rows = [
        [Cell(c, cell(row[c]), number[c], bool(best[c][i]), _interval(row, c)) for c in columns]
        for i, row in enumerate(filled.to_dict("records"))
    ]
    return Grid([Cell(name, header(name, titles), number[name]) for name in columns], rows)


def _readings_against_claims(readings: pd.DataFrame) -> Grid:
    """A row for each reading and a column for each contradicted claim."""
    claims = readings.drop_duplicates("claim")
    rows = [["The paper", *claims["paper"]], ["Our reading", *claims["usual"]]]
    for (reading, afterwards), effects in readings.groupby(
        ["reading", "chosen_afterwards"], sort=False
    ):
        cells = (effects["measured"] + " " + effects["outcome"]).str.strip()
        rows.append([reading + " ‡" * afterwards, *cells])
    return Grid(
        [Cell("claim", text, False) for text in ("Reading", *claims["claim"])],
        [
            [Cell("effect" if i else "reading", text, False) for i, text in enumerate(row)]
            for row in rows
        ],
    )


def summary_grid(results: Results, name: str, table: pd.DataFrame) -> Grid:
    """One of the `SUMMARIES`, with the study's labels."""
    if name == "readings":
        return _readings_against_claims(table)
    table = table.drop(columns=_REDUNDANT.get(name, []))
    if "runs" in table:  # one column says it all, and only where it is news
        solved = table["ok"].astype(str) + " of " + table["runs"].astype(str)
        table = table.assign(ok=solved if table["failed"].any() else "").drop(
            columns=["runs", "failed"]
        )
        table = table.rename(columns={"ok": "runs_solved"})
    if "metric" in table:
        table = table.assign(
            metric=[header(metric, results.titles) for metric in table["metric"]],
            table=[_TABLE_TITLES.get(key, key.replace("_", " ")) for key in table["table"]],
        )
    return as_grid(table, results.titles, Names(results.study.settings, results.failed))
