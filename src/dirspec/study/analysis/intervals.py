"""How much a summary owes to the choice of graphs: bootstrap intervals, and tests of chance."""

import math
from collections.abc import Callable, Collection
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from dirspec.study.analysis.means import complete, ratios

LEVEL = 0.05
_FEWEST = 6  # graphs; with fewer, not even the same winner on each would rule out chance
_RESAMPLES = 2000  # fifty of them beyond each end
_FLIPS = 1 << 14  # at least; Holm's correction over many pairs takes more
_FLIPS_PER_PAIR = 100  # so that the least corrected p is well below the level
Statistic = Callable[..., np.ndarray]  # of an array along an axis, ignoring NaN


def geometric(values: np.ndarray, axis: int) -> np.ndarray:
    return np.asarray(np.exp(np.nanmean(np.log(values), axis)))


def estimate(
    values: pd.DataFrame, statistic: Statistic, partial: Collection[str] = ()
) -> pd.DataFrame:
    """For each `complete` column, the statistic over the rows, and its bootstrap interval."""
    found = pd.DataFrame(np.nan, values.columns, ["value", "low", "high"])
    for name, column in complete(values, partial).items():
        sample = column.dropna().to_numpy(float)
        if len(sample):
            found.loc[name, "value"] = statistic(sample, axis=0)
        if len(sample) >= _FEWEST:
            draws = np.random.default_rng(1).choice(sample, (_RESAMPLES, len(sample)))
            ends = np.quantile(statistic(draws, axis=1), [LEVEL / 2, 1 - LEVEL / 2])
            found.loc[name, ["low", "high"]] = ends
    return found


@lru_cache(maxsize=4)
def _signs(n: int, flips: int) -> np.ndarray:
    """List all choices of n signs. If there are more than `flips`, draw that many at random."""
    if 2**n <= flips:
        return 1.0 - 2 * (np.arange(2**n)[:, np.newaxis] >> np.arange(n) & 1)
    return np.vstack([np.ones(n), np.random.default_rng(1).choice([-1, 1], (flips - 1, n))])


def chance(differences: np.ndarray, flips: int = _FLIPS) -> float:
    """Fisher's randomisation test: how often random signs make the sum at least as far from 0."""
    sums = _signs(len(differences), flips) @ differences
    return float(np.mean(np.abs(sums) >= abs(differences.sum()) - 1e-12))


def holm(p: np.ndarray) -> np.ndarray:
    """The p-values under Holm's (1979) correction for testing them all."""
    order = np.argsort(p, kind="stable")
    adjusted = np.empty(len(p))
    adjusted[order] = np.minimum(np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)), 1)
    return adjusted


def graphs_needed(pairs: int) -> int:
    """The fewest graphs on which the same winner on each is significant, among so many pairs."""
    return math.floor(math.log2(2 * max(pairs, 1) / LEVEL)) + 1


def compare(values: pd.DataFrame, first: str, second: str, flips: int = _FLIPS) -> dict[str, Any]:
    """Compare two methods on the graphs that have both: the mean ratio, its interval and p."""
    both = values[[first, second]].dropna()
    factors = ratios(both, both[second])[[first]]
    ratio, low, high = estimate(factors, geometric).iloc[0]
    p = chance(np.log(factors[first].to_numpy()), flips)
    about = {"first": first, "second": second, "graphs": len(both)}
    return about | {"ratio": ratio, "ratio_low": low, "ratio_high": high, "p": p}


def compare_all(values: pd.DataFrame, pairs: list[tuple[str, str]] | None = None) -> pd.DataFrame:
    """Compare these pairs of columns, or all, with the correction over just those."""
    pairs = list(combinations(values, 2)) if pairs is None else pairs
    flips = max(_FLIPS, _FLIPS_PER_PAIR * len(pairs))
    compared = [compare(values, *pair, flips) for pair in pairs]
    rows = [row for row in compared if row["graphs"]]
    columns = ["first", "second", "graphs", "ratio", "ratio_low", "ratio_high", "p"]
    table = pd.DataFrame(rows, columns=columns)
    table["p"] = holm(table["p"].to_numpy(float))
    too_few = table["graphs"] < graphs_needed(len(table))
    table.loc[too_few, ["ratio_low", "ratio_high"]] = np.nan
    return table.assign(
        could_be_chance=table["p"] >= LEVEL,
        too_few_graphs=too_few,
        graphs_needed=graphs_needed(len(table)),
    )
