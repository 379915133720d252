"""A table as people read it: with labels, with each value's interval, and with the best marked."""

import re
from collections.abc import Collection, Iterable, Mapping
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dirspec.study.analysis.benchmark import mean_text, means_by_parts, over_records
from dirspec.study.analysis.means import pivot
from dirspec.study.analysis.names import PUBLISHED_DAGP, UNBALANCED, Names, in_a_sentence
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import KWAY, Experiment
from dirspec.study.outputs import SUMMARIES

# Time and memory are too noisy for any to be called the best.
_COSTS = "heaviest", "span", "over_best", "over_bound", "gap"
_HIGHER_IS_BETTER = "recovered", "npl", "already_acyclic", "balanced_%", "proved_%"
_COUNT_AT_ANY_BALANCE = "span", "heaviest", "wi", "median_wi"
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
    """Format a value for people: a whole number in full, and any other to three figures."""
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


def _best(
    table: pd.DataFrame,
    column: str,
    sign: int,
    absent: Collection[str] = (),
    uneven: Collection[str] = (),
) -> pd.Series:
    """Which method is the best, on each graph if the table has several.

    Values that read the same are a tie, and then none is. Nor is a method that is `absent` on
    some graphs. Where the balance matters, nor is an `uneven` method or an unbalanced run.
    """
    if "method" not in table or not sign or not _is_number(table[column]):
        return pd.Series(False, table.index)
    left_out = table["method"].isin(["reference", *absent])
    if column not in _COUNT_AT_ANY_BALANCE:
        left_out |= table["method"].isin(uneven)
        left_out |= table["balanced"].eq(False) if "balanced" in table else False
    values = sign * pd.to_numeric(table[column].map(cell)).mask(left_out)
    keys = [table[key] for key in ("graph", "parts", "imbalance", "task") if key in table]
    cases = keys or [pd.Series(0, table.index)]
    least = values == values.groupby(cases).transform("min")
    winners = table["method"].where(least).groupby(cases).transform("nunique")
    return least & (winners == 1) & (values.groupby(cases).transform("count") > 1)


def header(column: str, titles: Mapping[str, str]) -> str:
    """Title a column for people. A metric that has an abbreviation goes by that."""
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
    words = (
        opening.replace("delta", "change in").replace("_", " ") + rest + (" (%)" if percent else "")
    )
    return words[0].upper() + words[1:]


def _interval(row: dict[str, Any], column: str) -> str:
    low, high = (row.get(column + end, np.nan) for end in _ENDS)
    return f"{cell(low)} to {cell(high)}" if low < high else ""


def as_grid(
    table: pd.DataFrame,
    titles: Mapping[str, str],
    names: Names | None = None,
    absent: Collection[str] = (),
    uneven: Collection[str] = (),
) -> Grid:
    """Format a table for people, without its empty columns.

    `titles` has the metrics' titles, and `names` the methods' labels. `absent` and `uneven`
    are the methods that lack some graphs, and those that have runs past the allowed imbalance.
    """
    filled = table.mask(table.eq("")).reset_index(drop=True)
    filled = filled.dropna(axis=1, how="all") if len(filled) else filled
    ends = {name + end for name in filled for end in _ENDS}
    columns = [name for name in filled if name not in ends]
    best = {name: _best(filled, name, _sign(name, titles), absent, uneven) for name in columns}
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
        rows.append([reading + (" ‡" if afterwards else ""), *cells])
    return Grid(
        [Cell("claim", text, False) for text in ("Reading", *claims["claim"])],
        [
            [Cell("effect" if i else "reading", text, False) for i, text in enumerate(row)]
            for row in rows
        ],
    )


def _kernels_by_parts(results: Results, records: pd.DataFrame) -> Grid:
    """The table that papers on PolyBench print. A cut that beats the published ones is bold."""
    parts = sorted(records["parts"].unique())
    label = results.labels(KWAY).label

    def row(kernel: str, source: str, texts: Iterable[str], new: Iterable[bool] = ()) -> list[Cell]:
        values = [
            Cell("value", text, True, bool(is_new))
            for text, is_new in zip_longest(texts, new, fillvalue="")
        ]
        return [Cell("graph", kernel, False), Cell("source", source, False), *values]

    rows = []
    for graph, own in records.sort_values("parts", kind="stable").groupby("graph", sort=False):
        published = own.drop_duplicates("parts")
        rows.append(row(cell(graph), "Best published", map(cell, published["best_published"])))
        rows.append(row(cell(graph), PUBLISHED_DAGP, map(cell, published["dagp_best"])))
        for name, runs in own.groupby("method", sort=False):
            rows.append(row(cell(graph), label(name), map(cell, runs["cut"]), runs["new_record"]))
    if rows:
        for name, means in means_by_parts(over_records(records)).iterrows():
            rows.append(row("Mean ratio", label(name), map(mean_text, means[parts])))
    head = [Cell("graph", "Kernel", False), Cell("source", "Method", False)]
    return Grid([*head, *(Cell("value", f"k = {k}", True) for k in parts)], rows)


def _with_seeds(summary: pd.DataFrame) -> pd.DataFrame:
    """Show the range over the seeds for the first statistic. The CSV file has it for each."""
    ranges = [name for name in summary if name.endswith(("_seed_min", "_seed_max"))]
    shown = summary.drop(columns=ranges)
    if ranges:
        first = ranges[0].removesuffix("_seed_min")
        ends = zip(summary[ranges[0]], summary[ranges[1]], strict=True)
        texts = [(f"{cell(low)} to {cell(high)}" if low < high else "") for low, high in ends]
        shown.insert(list(shown).index(first) + 1, "range_of_seeds", texts)
    return shown


def summary_grid(results: Results, name: str, table: pd.DataFrame) -> Grid:
    """One of the `SUMMARIES`, with the study's labels."""
    if name == "readings":
        return _readings_against_claims(table)
    if name == "records":
        return _kernels_by_parts(results, table)
    table = table.drop(columns=_REDUNDANT.get(name, []))
    if "runs" in table:  # one column says it all, and only where it is news
        solved = table["ok"].astype(str) + " of " + table["runs"].astype(str)
        table = table.assign(ok=solved if table["failed"].any() else "").drop(
            columns=["runs", "failed"]
        )
        table = _with_seeds(table.rename(columns={"ok": "runs_solved"}))
        if "graphs" in table and table["graphs"].nunique() < 2:
            table = table.drop(columns="graphs")
    if "metric" in table:
        table = table.assign(
            metric=[header(metric, results.titles) for metric in table["metric"]],
            table=[_TABLE_TITLES.get(key, key.replace("_", " ")) for key in table["table"]],
        )
    if name == "comparisons" and "parts" in table:
        counted = table["parts"].astype(str) + " parts"
        table = table.assign(table=counted.where(table["parts"].notna(), table["table"]))
        table = table.drop(columns="parts")
    if experiment := SUMMARIES[name].experiment:
        absent = results.absent_in(experiment)
        uneven = results.unbalanced_in(experiment)
        return as_grid(table, results.titles, results.labels(experiment), absent, uneven)
    return as_grid(table, results.titles, results.labels())


def by_graph_grid(results: Results, experiment: Experiment, metric: str) -> Grid:
    """A row for each graph and a column for each method, with the range over the seeds."""
    runs = results.case_runs(experiment)
    names = results.answering(experiment)
    values = pivot(runs, metric, names)
    label = results.labels(experiment).label
    groups = runs[metric].astype(float).groupby([runs["graph"], runs["method"]])
    low = groups.min()
    high = groups.max()
    rows = []
    uneven = runs[runs.get("balanced", runs["status"]).eq(False)]
    for graph, row in values.iterrows():
        past = set(uneven["method"][uneven["graph"] == graph])
        column = pd.DataFrame({"method": names, metric: row.to_numpy()})
        best = _best(column, metric, _sign(metric, results.titles), uneven=past)
        rows.append([Cell("graph", cell(graph), False)])
        for name, is_best in zip(names, best, strict=True):
            ends = low.get((graph, name), 0), high.get((graph, name), 0)
            spread = f" [{cell(ends[0])}, {cell(ends[1])}]" if ends[0] < ends[1] else ""
            text = cell(row[name]) + (f" {UNBALANCED}" if name in past else "") + spread
            rows[-1].append(Cell("value", text, True, bool(is_best)))
    return Grid(
        [Cell("graph", "Graph", False), *(Cell("value", label(n), True) for n in names)], rows
    )
