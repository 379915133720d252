"""Each table of a study, from its results."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from dirspec.methods import Task
from dirspec.study.analysis.benchmark import record_table
from dirspec.study.analysis.comparisons import comparison_table
from dirspec.study.analysis.curves import curve_table
from dirspec.study.analysis.intervals import Statistic, estimate, geometric
from dirspec.study.analysis.means import ratios
from dirspec.study.analysis.results import Results
from dirspec.study.analysis.scheduling import kway_factors, kway_metrics, memory_factors
from dirspec.study.experiments import (
    ACYCLIC_FIX,
    EXPERIMENTS,
    INSTANCE_OF_TASK,
    ORDERS,
    Experiment,
    Summary,
)

Columns = dict[str, tuple[pd.DataFrame, Statistic]]  # for each, the values on the graphs
_SIZES = [f"{name}_{what}" for name in INSTANCE_OF_TASK.values() for what in ("vertices", "edges")]


def graph_table(results: Results) -> pd.DataFrame:
    rows = []
    for name in results.study.graphs:
        facts = results.facts.get(name)
        row: dict[str, Any] = {"graph": name, "status": "ok" if facts else "excluded"}
        if name in results.unread:
            row |= {"status": "failed", "message": results.unread[name]}
        if facts:
            entries = sum(facts[key] for key in ("edges", "loops", "repeats", "zeros"))
            row |= facts | {"entries": entries, "symmetry": round(100 * facts["symmetry"], 1)}
        rows.append(row)
    measured = ["graph", "status", "vertices", "edges", "entries", "symmetry"]
    return pd.DataFrame(rows, columns=[*measured, *_SIZES, "reconstructed", "message"])


def _values(results: Results, experiment: Experiment, metric: str) -> pd.DataFrame:
    return results.values(experiment, metric, results.names(experiment))


def _over_baseline(results: Results, experiment: Experiment) -> Columns:
    """Ratios, since graphs differ in size; but medians of the shares that are often 0."""
    columns: Columns = {}
    for metric in results.metrics(experiment, experiment.summarised):
        if metric in ("wi", "rmce"):
            columns[f"median_{metric}"] = _values(results, experiment, metric), np.median
        else:
            columns[metric] = results.over_baseline(experiment, metric), geometric
    if experiment.task is not Task.ORDER:
        balanced = results.pivot(experiment, "balanced", results.names(experiment))
        columns["median_wi"] = _values(results, experiment, "wi"), np.median
        columns["balanced_%"] = 100 * balanced, np.mean
    return columns


def _means(results: Results, experiment: Experiment) -> Columns:
    metrics = list(experiment.summarised)
    if experiment is not ACYCLIC_FIX:  # whose columns are changes, and no metrics
        metrics = results.metrics(experiment, metrics)
    if experiment.planted:
        metrics.append("recovered")
    return {f"mean_{name}": (_values(results, experiment, name), np.mean) for name in metrics}


def _many_parts(results: Results, experiment: Experiment) -> Columns:
    columns: Columns = {}
    for metric in kway_metrics(results):
        columns[metric] = kway_factors(results, metric), geometric
    runs = results.runs(experiment)
    balanced = runs["balanced"].eq(True).groupby([runs["graph"], runs["method"]]).mean().unstack()
    return columns | {"balanced_%": (100.0 * balanced, np.mean)}


def _memory(results: Results, experiment: Experiment) -> Columns:
    columns: Columns = {
        "over_best": (memory_factors(results, False), geometric),
        "over_bound": (memory_factors(results, True), geometric),
        "proved_%": (100 * _values(results, experiment, "proved"), np.mean),
    }
    for metric in results.metrics(experiment, []):
        if metric != "peak_memory":
            columns[metric] = ratios(_values(results, experiment, metric)), geometric
    return columns


_STATISTICS: dict[Summary | None, Callable[[Results, Experiment], Columns]] = {
    Summary.RATIOS: _over_baseline,
    Summary.MEANS: _means,
    Summary.PARTS: _many_parts,
    Summary.PEAKS: _memory,
}


def _summary(results: Results, experiment: Experiment) -> pd.DataFrame:
    """A row for each method. A column is a statistic over the graphs, with its interval.

    A method with a failed run in the table has none of them. With several seeds, each statistic
    also has the least and the greatest that one seed alone would give.
    """
    runs = results.runs(experiment)
    runs = runs[runs["status"] != "absent"]
    by_method = (runs["status"] == "ok").groupby(runs["method"], sort=False)
    summary = by_method.agg(ok="sum", runs="size")
    summary["failed"] = summary["runs"] - summary["ok"]
    columns_of = _STATISTICS[experiment.summary]
    columns = columns_of(results, experiment)
    by_seed = [columns_of(one, experiment) for one in results.at_each_seed(experiment)]
    exempt = results.partial(experiment)
    found = {"graphs": next(iter(columns.values()))[0].count()} if columns else {}
    for name, (values, statistic) in columns.items():
        ends = estimate(values, statistic, exempt)
        found |= {name: ends["value"], f"{name}_low": ends["low"], f"{name}_high": ends["high"]}
        if by_seed:
            each = pd.concat([estimate(*one[name], exempt)["value"] for one in by_seed], axis=1)
            found |= {f"{name}_seed_min": each.min(axis=1), f"{name}_seed_max": each.max(axis=1)}
    for cost in "seconds", "megabytes":
        found[f"median_{cost}"] = runs[cost].groupby(runs["method"]).median()
    statistics = pd.DataFrame(found, summary.index)
    return summary.join(statistics.where(summary["failed"] == 0, axis=0)).reset_index()


def summary_table(results: Results, experiment: Experiment) -> pd.DataFrame:
    """An experiment's summary, for each number of parts apart."""
    each = [one.with_parts(_summary(one, experiment), 1) for one in results.apart(experiment)]
    return pd.concat(each, ignore_index=True)


def _with_gap(runs: pd.DataFrame, metric: str) -> pd.DataFrame:
    """The runs with a column `gap`: the share by which a value exceeds its bound."""
    value = runs[metric].astype(float)
    bound = runs["lower_bound"].astype(float)
    runs = runs.copy()
    runs.insert(
        runs.columns.get_loc("lower_bound") + 1, "gap", (value / bound - 1).mask(value == bound, 0)
    )
    return runs


def miss_table(results: Results) -> pd.DataFrame:
    """For each order and each size of cache, the reads of a parent's value that miss."""
    solved = results.runs(ORDERS).dropna(subset="curves")
    rows = [
        (
            run.graph,
            run.method,
            run.seed,
            1 << power,
            misses,
            results.facts[run.graph]["layout_edges"],
        )
        for run in solved.itertuples()
        for power, misses in enumerate(run.curves["misses"])
    ]
    return pd.DataFrame(rows, columns=["graph", "method", "seed", "capacity", "misses", "reads"])


def all_tables(results: Results) -> dict[str, pd.DataFrame]:
    """Every table by its name, but for those that judge the paper."""
    tables = {
        "cache_misses": miss_table(results),
        "graphs": graph_table(results),
        "curves": curve_table(results),
        "bounds": results.bounds,
        "records": record_table(results),
        "comparisons": comparison_table(results),
    }
    for experiment in EXPERIMENTS:
        runs = results.runs(experiment).drop(columns="curves", errors="ignore")
        tables[experiment.name] = (
            _with_gap(runs, experiment.bounded) if experiment.bounded else runs
        )
        if experiment.summary:
            tables[f"{experiment.name}_summary"] = summary_table(results, experiment)
    return tables
