"""The ratios by which partitions into k parts and orders for memory are compared."""

import pandas as pd

from dirspec.study.analysis.means import ratios
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import KWAY, MEMORY


def kway_metrics(results: Results) -> list[str]:
    metrics = results.metrics(KWAY, KWAY.summarised)
    if "span" in results.study.kway.objectives and "span" not in metrics:
        metrics.append("span")
    return [*metrics, "heaviest"]


def kway_factors(results: Results, metric: str) -> pd.DataFrame:
    """A row for each graph: the ratio to the best balanced result, or to the bound."""
    names = results.names(KWAY)
    values = results.values(KWAY, metric, names)
    if metric == "heaviest":
        return ratios(values, results.pivot(KWAY, "lower_bound", names).max(axis=1))
    return ratios(values)


def memory_factors(results: Results, over_bound: bool) -> pd.DataFrame:
    """A row for each graph: the ratio of each peak to the best one, or to the lower bound."""
    names = results.names(MEMORY)
    bounds = results.pivot(MEMORY, "lower_bound", names).max(axis=1)
    return ratios(results.pivot(MEMORY, "peak_memory", names), bounds if over_bound else None)
