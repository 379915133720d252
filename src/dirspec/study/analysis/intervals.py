"""How much a summary owes to the choice of graphs: bootstrap intervals, and tests of chance."""

from collections.abc import Callable
from itertools import combinations

import numpy as np
import pandas as pd

from dirspec.study.analysis.results import ratios

LEVEL = 0.05
_FEWEST = 6  # graphs; with fewer, not even the same winner on each would rule out chance
_RESAMPLES = 2000  # fifty of them beyond each end
_FLIPS = 1 << 14  # enough for Holm's correction over some hundred pairs
Statistic = Callable[..., np.ndarray]  # of an array along an axis, passing over NaN


def geometric(values: np.ndarray, axis: int) -> np.ndarray:
    return np.asarray(np.exp(np.nanmean(np.log(values), axis)))


def estimate(values: pd.DataFrame, statistic: Statistic) -> pd.DataFrame:
    """For each column, the statistic over the rows, and its interval if there are enough."""
    found = pd.DataFrame(np.nan, values.columns, ["value", "low", "high"])
    for name in values:
        own = values[name].dropna().to_numpy(float)
        if len(own):
            found.loc[name, "value"] = statistic(own, axis=0)
        if len(own) >= _FEWEST:
            draws = np.random.default_rng(1).choice(own, (_RESAMPLES, len(own)))
            found.loc[name, ["low", "high"]] = np.quantile(
                statistic(draws, axis=1), [LEVEL / 2, 1 - LEVEL / 2]
            )
    return found


def chance(differences: np.ndarray) -> float:
    """How often random signs make the sum at least as far from 0."""
    n = len(differences)
    if 2**n <= _FLIPS:
        signs = 1 - 2 * (np.arange(2**n)[:, np.newaxis] >> np.arange(n) & 1)
    else:
        signs = np.vstack([np.ones(n), np.random.default_rng(1).choice([-1, 1], (_FLIPS - 1, n))])
    return float(np.mean(np.abs(signs @ differences) >= abs(differences.sum()) - 1e-12))


def holm(p: np.ndarray) -> np.ndarray:
    order, adjusted = np.argsort(p, kind="stable"), np.empty(len(p))
    adjusted[order] = np.minimum(np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)), 1)
    return adjusted


def compare_all(values: pd.DataFrame) -> pd.DataFrame:
    """Each pair of columns, on the rows that have both."""
    rows = []
    for first, second in combinations(values, 2):
        both = values[[first, second]].dropna()
        if len(both):
            factors = ratios(both, both[second])[[first]]
            mean = estimate(factors, geometric).iloc[0]
            rows.append(
                [first, second, len(both), *mean, chance(np.log(factors[first].to_numpy()))]
            )
    table = pd.DataFrame(
        rows, columns=["first", "second", "graphs", "ratio", "ratio_low", "ratio_high", "p"]
    )
    table["p"] = holm(table["p"].to_numpy(float))
    too_few = len(table) * 2.0 ** (1 - table["graphs"].astype(float)) >= LEVEL  # for any result
    table.loc[too_few, ["ratio_low", "ratio_high"]] = np.nan
    return table.assign(could_be_chance=table["p"] >= LEVEL, too_few_graphs=too_few)
