"""The job that writes a study's tables."""

import numpy as np
import pandas as pd

from dirspec.metrics.order import ORDER_METRICS
from dirspec.study.analysis.claims import judge_claims
from dirspec.study.analysis.intervals import Statistic, compare_all, estimate, geometric
from dirspec.study.analysis.known import KNOWN
from dirspec.study.analysis.paper import is_in_paper, paper
from dirspec.study.analysis.results import (
    Results,
    is_best,
    kway_factors,
    memory_factors,
    over_the_papers,
    ratios,
)
from dirspec.study.plan.study import INSTANCE, Source

_PAPER_COLUMNS = ["application", "paper_vertices", "paper_entries", "paper_symmetry"]
_PAPERS = "con", "rce", "wi", "rmce"
_COMPARED = {
    "bipartition": ["cut", "con", "backward"],
    "acyclic": ["cut", "con"],
    "tight": ["cut"],
    "orders": ["mla", "bandwidth", "cut_width", "total_reuse"],
    "memory": ["peak_memory"],
}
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
        if is_in_paper(Source(name, spec)):
            row |= dict(zip(_PAPER_COLUMNS, paper()["graphs"][name], strict=True))
        rows.append(row)
    measured = ["graph", "status", "vertices", "edges", "entries", "symmetry"]
    return pd.DataFrame(
        rows, columns=[*measured, *_PAPER_COLUMNS, *_SIZES, "reconstructed", "message"]
    )


def _summary(
    results: Results, table: str, columns: dict[str, tuple[pd.DataFrame, Statistic]]
) -> pd.DataFrame:
    """Each column is a statistic over the graphs, followed by the ends of its interval."""
    runs = results.tables[table]
    summary = (
        (runs["status"] == "ok").groupby(runs["method"], sort=False).agg(ok="sum", runs="size")
    )
    for name, (values, statistic) in columns.items():
        found = estimate(values, statistic)
        summary[name], summary[f"{name}_low"], summary[f"{name}_high"] = (found[c] for c in found)
    seconds = runs["seconds"][runs["status"] == "ok"].groupby(runs["method"]).median()
    return summary.assign(median_seconds=seconds).reset_index()


def _values(results: Results, table: str, metric: str) -> pd.DataFrame:
    return results.pivot(table, metric, results.names(table))


def _partition_summary(results: Results, table: str) -> pd.DataFrame:
    """Medians; and how often a method is at least as good as the best of the paper's."""
    columns: dict[str, tuple[pd.DataFrame, Statistic]] = {}
    for metric in _PAPERS:
        values = _values(results, table, metric)
        best = values[results.papers(table)].min(axis=1).fillna(np.inf)
        columns[f"median_{metric}"] = values, np.median
        columns[f"best_{metric}_%"] = 100.0 * is_best(values.clip(lower=best, axis=0)), np.mean
    return _summary(results, table, columns)


def _tight_summary(results: Results) -> pd.DataFrame:
    """A cut counts only where the parts are as even as they were asked to be."""
    balanced = _values(results, "tight", "balanced")
    columns: dict[str, tuple[pd.DataFrame, Statistic]] = {
        "cut": (ratios(_values(results, "tight", "cut")[balanced == 1]), geometric),
        "median_wi": (_values(results, "tight", "wi"), np.median),
        "balanced_%": (100 * balanced, np.mean),
    }
    return _summary(results, "tight", columns)


def _order_summary(results: Results) -> pd.DataFrame:
    factors = {metric: over_the_papers(results, "orders", metric) for metric in ORDER_METRICS}
    return _summary(results, "orders", {name: (own, geometric) for name, own in factors.items()})


def _mean_summary(results: Results, table: str, metrics: list[str]) -> pd.DataFrame:
    return _summary(
        results, table, {f"mean_{m}": (_values(results, table, m), np.mean) for m in metrics}
    )


def _kway_summary(results: Results) -> pd.DataFrame:
    """A graph counts once, with its mean over k, since its values of k are not independent."""
    columns: dict[str, tuple[pd.DataFrame, Statistic]] = {}
    for metric in "cut", "volume", "heaviest":
        logs = np.log(kway_factors(results, metric))
        columns[metric] = (
            np.exp(logs.groupby(lambda row: row.rpartition(" in ")[0]).mean()),
            geometric,
        )
    runs = results.tables["kway"]
    balanced = (
        100.0 * runs["balanced"].eq(True).groupby([runs["graph"], runs["method"]]).mean().unstack()
    )
    return _summary(results, "kway", columns | {"balanced_%": (balanced, np.mean)})


def _memory_summary(results: Results) -> pd.DataFrame:
    columns: dict[str, tuple[pd.DataFrame, Statistic]] = {
        "over_best": (memory_factors(results, False), geometric),
        "over_bound": (memory_factors(results, True), geometric),
        "proved_%": (100 * _values(results, "memory", "proved"), np.mean),
    }
    return _summary(results, "memory", columns)


def comparison_table(results: Results) -> pd.DataFrame:
    """Every pair of methods. The variants of a sweep take part only under their own objective."""
    found = []
    for table, metric in ((t, m) for t, metrics in _COMPARED.items() for m in metrics):
        names = [n for n in results.names(table) if n in KNOWN or n.endswith(f"objective={metric}")]
        values = results.pivot(table, metric, names[::-1])
        if table == "tight":
            values = values[results.pivot(table, "balanced", names[::-1]) == 1]
        pairs = compare_all(values)
        found += [pairs.assign(table=table, metric=metric)[["table", "metric", *pairs]]]
    return pd.concat([pairs for pairs in found if len(pairs)] or found[:1], ignore_index=True)


def _with_gap(runs: pd.DataFrame, metric: str) -> pd.DataFrame:
    """The share by which a value exceeds its bound."""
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
    return {
        **results.tables,
        "orders": results.tables["orders"].drop(columns="curves"),
        "kway": _with_gap(results.tables["kway"], "heaviest"),
        "memory": _with_gap(results.tables["memory"], "peak_memory"),
        "cache_misses": miss_table(results),
        "graphs": graph_table(results),
        "claims": judge_claims(results),
        "synthetic_summary": _mean_summary(results, "synthetic", ["cut", *_PAPERS, "recovered"]),
        "bipartition_summary": _partition_summary(results, "bipartition"),
        "acyclic_fix_summary": _mean_summary(results, "acyclic_fix", fix),
        "acyclic_summary": _partition_summary(results, "acyclic"),
        "tight_summary": _tight_summary(results),
        "orders_summary": _order_summary(results),
        "kway_summary": _kway_summary(results),
        "memory_summary": _memory_summary(results),
        "comparisons": comparison_table(results),
    }
