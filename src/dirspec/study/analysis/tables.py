"""The job that writes a study's tables."""

import numpy as np
import pandas as pd

from dirspec.metrics.order import ORDER_METRICS
from dirspec.metrics.partition import PARTITION_METRICS
from dirspec.study.analysis.claims import judge_claims
from dirspec.study.analysis.paper import is_in_paper, paper
from dirspec.study.analysis.results import Results, geometric_mean, is_best, ratios
from dirspec.study.plan.study import INSTANCE, Source

_PAPER_COLUMNS = ["application", "paper_vertices", "paper_entries", "paper_symmetry"]
_SIZES = [f"{name}_{what}" for name in INSTANCE.values() for what in ("vertices", "edges")]


def graph_table(results: Results) -> pd.DataFrame:
    rows = []
    for name, spec in results.study.settings["graphs"].items():
        facts = results.facts.get(name)
        row = {"graph": name, "status": "ok" if facts else "excluded"}
        if facts:
            entries = sum(facts[key] for key in ("edges", "loops", "repeats", "zeros"))
            row |= facts | {"entries": entries, "symmetry": round(100 * facts["symmetry"], 1)}
        if is_in_paper(Source(name, spec)):
            row |= dict(zip(_PAPER_COLUMNS, paper()["graphs"][name], strict=True))
        rows.append(row)
    measured = ["graph", "status", "vertices", "edges", "entries", "symmetry"]
    return pd.DataFrame(rows, columns=[*measured, *_PAPER_COLUMNS, *_SIZES])


def _summary(results: Results, table: str, columns: dict[str, pd.Series]) -> pd.DataFrame:
    runs = results.tables[table]
    counts = (runs["status"] == "ok").groupby(runs["method"], sort=False).agg(ok="sum", runs="size")
    seconds = runs["seconds"][runs["status"] == "ok"].groupby(runs["method"]).median()
    return counts.assign(**columns, median_seconds=seconds).reset_index()


def _values(results: Results, table: str, metric: str) -> pd.DataFrame:
    return results.pivot(table, metric, list(results.tables[table]["method"].unique()))


def _partition_summary(results: Results, table: str) -> pd.DataFrame:
    """Medians; and how often a method is at least as good as the best of the paper's."""
    columns, rivals = {}, results.methods(table, ours=False)
    for metric in [name for name in PARTITION_METRICS if name != "cut"]:
        values = _values(results, table, metric)
        best = values[rivals].min(axis=1).fillna(np.inf)
        columns[f"median_{metric}"] = values.median()
        columns[f"best_{metric}_%"] = 100 * is_best(values.clip(lower=best, axis=0)).mean()
    return _summary(results, table, columns)


def _order_summary(results: Results) -> pd.DataFrame:
    """Geometric means of the ratio to the best of the paper's methods."""
    rivals = results.methods("orders", ours=False) or results.methods("orders", ours=True)
    values = {metric: _values(results, "orders", metric) for metric in ORDER_METRICS}
    means = {m: geometric_mean(ratios(v, v[rivals].min(axis=1))) for m, v in values.items()}
    return _summary(results, "orders", means)


def _mean_summary(results: Results, table: str, metrics: list[str]) -> pd.DataFrame:
    return _summary(
        results, table, {f"mean_{m}": _values(results, table, m).mean() for m in metrics}
    )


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
        "cache_misses": miss_table(results),
        "graphs": graph_table(results),
        "claims": judge_claims(results),
        "synthetic_summary": _mean_summary(results, "synthetic", [*PARTITION_METRICS, "recovered"]),
        "bipartition_summary": _partition_summary(results, "bipartition"),
        "acyclic_fix_summary": _mean_summary(results, "acyclic_fix", fix),
        "acyclic_summary": _partition_summary(results, "acyclic"),
        "orders_summary": _order_summary(results),
    }
