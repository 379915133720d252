"""The ratios by which partitions into k parts and orders for memory are compared."""

import pandas as pd

from dirspec.study.analysis.means import pivot, ratios
from dirspec.study.analysis.results import Results


def kway_metrics(results: Results) -> list[str]:
    asked = (results.study.settings.get("kway") or {}).get("objectives", [])
    return [*results.metrics("kway", ["cut", "volume"]), *["span"] * ("span" in asked), "heaviest"]


def kway_factors(results: Results, metric: str) -> pd.DataFrame:
    """A row for each graph and k: the ratio to the best balanced result, or to the bound."""
    runs, names = results.tables["kway"], results.names("kway")
    runs = runs.assign(graph=runs["graph"] + " in " + runs["parts"].astype(str))
    values, balanced = (pivot(runs, column, names) for column in (metric, "balanced"))
    if metric == "heaviest":
        return ratios(values, pivot(runs, "lower_bound", names).max(axis=1))
    return ratios(values if metric == "span" else values[balanced == 1])


def memory_factors(results: Results, over_bound: bool) -> pd.DataFrame:
    """A row for each graph: the ratio of each peak to the best one, or to the lower bound."""
    names = results.names("memory")
    peaks, bounds = (results.pivot("memory", m, names) for m in ("peak_memory", "lower_bound"))
    return ratios(peaks, bounds.max(axis=1) if over_bound else None)
