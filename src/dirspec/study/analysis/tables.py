"""Each table of a study, from its results."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import pandas as pd

from dirspec.metrics.order import ORDER_METRICS
from dirspec.study.analysis.claims import judge_claims
from dirspec.study.analysis.comparisons import comparison_table
from dirspec.study.analysis.curves import curve_table
from dirspec.study.analysis.intervals import Statistic, estimate, geometric
from dirspec.study.analysis.means import complete, ratios
from dirspec.study.analysis.paper import is_in_paper, paper
from dirspec.study.analysis.results import Results
from dirspec.study.analysis.scheduling import kway_factors, kway_metrics, memory_factors
from dirspec.study.analysis.theses import judge_theses
from dirspec.study.plan.study import INSTANCE, Source

Columns = dict[str, tuple[pd.DataFrame, Statistic]]  # for each, the values on the graphs
_PAPER_COLUMNS = ["application", "paper_vertices", "paper_entries", "paper_symmetry"]
_PAPERS = "con", "rce", "wi", "rmce"
_SIZES = [f"{name}_{what}" for name in INSTANCE.values() for what in ("vertices", "edges")]


def graph_table(results: Results) -> pd.DataFrame:
    rows = []
    for name, spec in results.study.settings["graphs"].items():
        facts = results.facts.get(name)
        row = {"graph": name, "status": "ok" if facts else "excluded"}
        if name in results.unread:
            row |= {"status": "failed", "message": results.unread[name]}
        if facts:
            entries = sum(facts[key] for key in ("edges", "loops", "repeats", "zeros"))
            row |= facts | {"entries": entries, "symmetry": round(100 * facts["symmetry"], 1)}
        judged = results.study.settings.get("claims")
        if (
            judged
            and isinstance(spec.get("suitesparse", ""), str)
            and is_in_paper(Source(name, spec))
        ):
            row |= dict(zip(_PAPER_COLUMNS, paper()["graphs"][name], strict=True))
        rows.append(row)
    measured = ["graph", "status", "vertices", "edges", "entries", "symmetry"]
    return pd.DataFrame(
        rows, columns=[*measured, *_PAPER_COLUMNS, *_SIZES, "reconstructed", "message"]
    )


def _summary(
    results: Results, table: str, columns_of: Callable[[Results], Columns]
) -> pd.DataFrame:
    """A row for each contender. A column is a statistic over the graphs, with its interval.

    A contender with a failed run in the table has none of them. With several seeds, each statistic
    also has the least and the greatest that one seed alone would give.
    """
    runs, exempt = results.tables[table], results.partial(table) if table != "kway" else set()
    runs = runs[runs["status"] != "absent"]
    summary = (
        (runs["status"] == "ok").groupby(runs["method"], sort=False).agg(ok="sum", runs="size")
    )
    summary["failed"] = summary["runs"] - summary["ok"]
    columns, by_seed = columns_of(results), list(map(columns_of, results.at_each_seed(table)))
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


def _values(results: Results, table: str, metric: str) -> pd.DataFrame:
    return results.values(table, metric, results.names(table))


def _over_baseline(table: str, usual: Iterable[str], results: Results) -> Columns:
    """Ratios, since graphs differ in size; but medians of the shares that are often 0."""
    columns: Columns = {}
    for metric in results.metrics(table, usual):
        if metric in ("wi", "rmce"):
            columns[f"median_{metric}"] = _values(results, table, metric), np.median
        else:
            columns[metric] = results.over_baseline(table, metric), geometric
    if table != "orders":
        columns["median_wi"] = _values(results, table, "wi"), np.median
        columns["balanced_%"] = (
            100 * results.pivot(table, "balanced", results.names(table)),
            np.mean,
        )
    return columns


def _means(table: str, metrics: list[str], results: Results) -> Columns:
    return {f"mean_{metric}": (_values(results, table, metric), np.mean) for metric in metrics}


def _kway(results: Results) -> Columns:
    """Summarise the partitions into k parts.

    A graph counts once, with its mean over k, since its values of k are not independent.
    """
    columns: Columns = {}
    for metric in kway_metrics(results):
        logs = np.log(complete(kway_factors(results, metric)))
        by_graph = logs.groupby(lambda row: row.rpartition(" in ")[0]).mean()
        columns[metric] = np.exp(by_graph), geometric
    runs = results.tables["kway"]
    balanced = runs["balanced"].eq(True).groupby([runs["graph"], runs["method"]]).mean().unstack()
    return columns | {"balanced_%": (100.0 * balanced, np.mean)}


def _memory(results: Results) -> Columns:
    columns: Columns = {
        "over_best": (memory_factors(results, False), geometric),
        "over_bound": (memory_factors(results, True), geometric),
        "proved_%": (100 * _values(results, "memory", "proved"), np.mean),
    }
    for metric in results.metrics("memory", []):
        if metric != "peak_memory":
            columns[metric] = ratios(_values(results, "memory", metric)), geometric
    return columns


def _with_gap(runs: pd.DataFrame, metric: str) -> pd.DataFrame:
    """The runs with a column `gap`: the share by which a value exceeds its bound."""
    value, bound, runs = runs[metric].astype(float), runs["lower_bound"].astype(float), runs.copy()
    runs.insert(
        runs.columns.get_loc("lower_bound") + 1, "gap", (value / bound - 1).mask(value == bound, 0)
    )
    return runs


def miss_table(results: Results) -> pd.DataFrame:
    """For each order and each size of cache, the reads of a parent's value that miss."""
    solved = results.tables["orders"].dropna(subset="curves")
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
    fix = ["already_acyclic", "npl", "delta_con", "delta_rce", "delta_wi"]
    planted = [*results.metrics("synthetic", ["cut", *_PAPERS]), "recovered"]
    summaries: dict[str, Callable[[Results], Columns]] = {
        "synthetic": partial(_means, "synthetic", planted),
        "bipartition": partial(_over_baseline, "bipartition", ["cut", "con", "backward", "rmce"]),
        "acyclic_fix": partial(_means, "acyclic_fix", fix),
        "acyclic": partial(_over_baseline, "acyclic", ["cut", "con"]),
        "tight": partial(_over_baseline, "tight", ["cut"]),
        "orders": partial(_over_baseline, "orders", ORDER_METRICS),
        "kway": _kway,
        "memory": _memory,
    }
    claims, readings = judge_claims(results)
    return {
        **results.tables,
        "orders": results.tables["orders"].drop(columns="curves"),
        "acyclic": _with_gap(results.tables["acyclic"], "cut"),
        "tight": _with_gap(results.tables["tight"], "cut"),
        "tradeoff": _with_gap(results.tables["tradeoff"], "cut"),
        "kway": _with_gap(results.tables["kway"], "heaviest"),
        "memory": _with_gap(results.tables["memory"], "peak_memory"),
        "cache_misses": miss_table(results),
        "graphs": graph_table(results),
        "theses": judge_theses(results),
        "claims": claims,
        "readings": readings,
        "curves": curve_table(results),
        **{f"{name}_summary": _summary(results, name, of) for name, of in summaries.items()},
        "comparisons": comparison_table(results),
    }
