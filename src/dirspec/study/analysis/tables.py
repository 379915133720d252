"""Each table of a study, from its results."""

import numpy as np
import pandas as pd

from dirspec.metrics.order import ORDER_METRICS
from dirspec.study.analysis.claims import judge_claims
from dirspec.study.analysis.comparisons import comparison_table
from dirspec.study.analysis.intervals import Statistic, estimate, geometric
from dirspec.study.analysis.means import complete, is_best, ratios
from dirspec.study.analysis.paper import is_in_paper, paper
from dirspec.study.analysis.results import Results
from dirspec.study.analysis.scheduling import kway_factors, memory_factors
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
        if isinstance(spec.get("suitesparse", ""), str) and is_in_paper(Source(name, spec)):
            row |= dict(zip(_PAPER_COLUMNS, paper()["graphs"][name], strict=True))
        rows.append(row)
    measured = ["graph", "status", "vertices", "edges", "entries", "symmetry"]
    return pd.DataFrame(
        rows, columns=[*measured, *_PAPER_COLUMNS, *_SIZES, "reconstructed", "message"]
    )


def _summary(results: Results, table: str, columns: Columns) -> pd.DataFrame:
    """A row for each contender. A column is a statistic over the graphs, with its interval.

    A contender with a failed run in the table has none of them.
    """
    runs = results.tables[table]
    solved = (runs["status"] == "ok").groupby(runs["method"], sort=False)
    summary = solved.agg(ok="sum", runs="size")
    summary["failed"] = summary["runs"] - summary["ok"]
    found: dict[str, pd.Series] = {}
    for name, (values, statistic) in columns.items():
        ends = estimate(values, statistic)
        found |= {name: ends["value"], f"{name}_low": ends["low"], f"{name}_high": ends["high"]}
    for cost in "seconds", "megabytes":
        found[f"median_{cost}"] = runs[cost].groupby(runs["method"]).median()
    statistics = pd.DataFrame(found, summary.index)
    return summary.join(statistics.where(summary["failed"] == 0, axis=0)).reset_index()


def _values(results: Results, table: str, metric: str) -> pd.DataFrame:
    return results.pivot(table, metric, results.names(table))


def _partition_summary(results: Results, table: str) -> pd.DataFrame:
    """Summarise partitions by their medians, and by how often they match the baseline's best."""
    columns: Columns = {}
    for metric in results.metrics(table, _PAPERS):
        values = _values(results, table, metric)
        best = values[results.baseline(table)].min(axis=1).fillna(np.inf)
        wins = is_best(values.clip(lower=best, axis=0)).astype(float).where(values.notna())
        columns |= {
            f"median_{metric}": (values, np.median),
            f"best_{metric}_%": (100 * wins, np.mean),
        }
    return _summary(results, table, columns)


def _tight_summary(results: Results) -> pd.DataFrame:
    """Summarise the even bisections by their ratios to the best. Uneven results do not count."""
    names = results.names("tight")
    columns: Columns = {
        metric: (ratios(results.balanced_values("tight", metric, names)), geometric)
        for metric in results.metrics("tight", ["cut"])
    }
    columns["median_wi"] = _values(results, "tight", "wi"), np.median
    columns["balanced_%"] = 100 * _values(results, "tight", "balanced"), np.mean
    return _summary(results, "tight", columns)


def _order_summary(results: Results) -> pd.DataFrame:
    metrics = results.metrics("orders", ORDER_METRICS)
    columns: Columns = {m: (results.over_baseline("orders", m), geometric) for m in metrics}
    return _summary(results, "orders", columns)


def _mean_summary(results: Results, table: str, metrics: list[str]) -> pd.DataFrame:
    columns: Columns = {f"mean_{m}": (_values(results, table, m), np.mean) for m in metrics}
    return _summary(results, table, columns)


def _kway_summary(results: Results) -> pd.DataFrame:
    """Summarise the partitions into k parts.

    A graph counts once, with its mean over k, since its values of k are not independent.
    """
    columns: Columns = {}
    for metric in *results.metrics("kway", ["cut", "volume"]), "heaviest":
        logs = np.log(complete(kway_factors(results, metric)))
        by_graph = logs.groupby(lambda row: row.rpartition(" in ")[0]).mean()
        columns[metric] = np.exp(by_graph), geometric
    runs = results.tables["kway"]
    balanced = runs["balanced"].eq(True).groupby([runs["graph"], runs["method"]]).mean().unstack()
    return _summary(results, "kway", columns | {"balanced_%": (100.0 * balanced, np.mean)})


def _memory_summary(results: Results) -> pd.DataFrame:
    columns: Columns = {
        "over_best": (memory_factors(results, False), geometric),
        "over_bound": (memory_factors(results, True), geometric),
        "proved_%": (100 * _values(results, "memory", "proved"), np.mean),
    }
    for metric in results.metrics("memory", []):
        if metric != "peak_memory":
            columns[metric] = ratios(_values(results, "memory", metric)), geometric
    return _summary(results, "memory", columns)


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
    claims, readings = judge_claims(results)
    return {
        **results.tables,
        "orders": results.tables["orders"].drop(columns="curves"),
        "acyclic": _with_gap(results.tables["acyclic"], "cut"),
        "tight": _with_gap(results.tables["tight"], "cut"),
        "kway": _with_gap(results.tables["kway"], "heaviest"),
        "memory": _with_gap(results.tables["memory"], "peak_memory"),
        "cache_misses": miss_table(results),
        "graphs": graph_table(results),
        "theses": judge_theses(results),
        "claims": claims,
        "readings": readings,
        "synthetic_summary": _mean_summary(results, "synthetic", planted),
        "bipartition_summary": _partition_summary(results, "bipartition"),
        "acyclic_fix_summary": _mean_summary(results, "acyclic_fix", fix),
        "acyclic_summary": _partition_summary(results, "acyclic"),
        "tight_summary": _tight_summary(results),
        "orders_summary": _order_summary(results),
        "kway_summary": _kway_summary(results),
        "memory_summary": _memory_summary(results),
        "comparisons": comparison_table(results),
    }
