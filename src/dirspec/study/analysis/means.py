"""From runs to values, ratios and means, such that no failed run can flatter its method."""

from collections.abc import Collection

import numpy as np
import pandas as pd


def pivot(runs: pd.DataFrame, metric: str, methods: list[str]) -> pd.DataFrame:
    """A row per graph and a column per method: the median over the seeds, or NaN if one failed."""
    values = runs[metric].astype(float).groupby([runs["graph"], runs["method"]])
    medians = values.median().where(values.count() == values.size())
    return medians.unstack().reindex(index=runs["graph"].unique(), columns=methods).astype(float)


def complete(values: pd.DataFrame, partial: Collection[str] = ()) -> pd.DataFrame:
    """Blank each method's column that lacks a graph, so that all means cover the same graphs.

    A method's mean over just the graphs that it solved would be one over the easier graphs. The
    methods in `partial` are kept, and whoever shows them must say how many graphs they cover.
    """
    values = values.dropna(how="all").astype(float)
    return values.mul(np.where(values.notna().all() | values.columns.isin(partial), 1, np.nan))


def ratios(values: pd.DataFrame, baseline: pd.Series | None = None) -> pd.DataFrame:
    """Divide each value by the baseline's on the same graph, or else by the best on that graph.

    In a row with a 0, all gain 1. Where the unit is so small that 1 would drown the differences,
    they gain the least value above 0 instead.
    """
    if baseline is None:
        baseline = values.min(axis=1)
    has_zero = values.eq(0).any(axis=1) | baseline.eq(0)
    least = np.fmin(values[values > 0].min(axis=1), baseline.where(baseline > 0))
    shift = least.clip(upper=1).fillna(1).where(has_zero, 0).astype(float)
    return values.add(shift, axis=0).div(baseline + shift, axis=0)


def geometric_mean(values: pd.DataFrame, partial: Collection[str] = ()) -> pd.Series:
    """The mean of each column that is `complete`, and NaN for the others."""
    return np.exp(np.log(complete(values, partial)).mean())


def is_best(values: pd.DataFrame) -> pd.DataFrame:
    """Whether each value is the least of its row. A tie counts for each method in it."""
    return values.le(values.min(axis=1) * (1 + 1e-9), axis=0)
