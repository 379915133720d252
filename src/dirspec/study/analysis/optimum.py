"""How far the acyclic bisections are from the least possible cut."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dirspec.study.analysis.means import ratios
from dirspec.study.analysis.results import Results
from dirspec.support.errors import counted


def main_bounds(results: Results) -> dict[str, float]:
    """The tables that have lower bounds at one imbalance, each with that imbalance."""
    return {key: value for key, value in results.study.bounded.items() if key in results.tables}


def over_bound(results: Results, table: str) -> pd.DataFrame:
    """Each contender's cut over the graph's lower bound; NaN where it is past the imbalance."""
    bounds = results.bounds[table]["lower_bound"]
    cuts = results.values(table, "cut", results.drawn(table, "cut"))
    return ratios(cuts.reindex(bounds.index), bounds)


def solved_graphs(results: Results, table: str) -> pd.Index:
    """The graphs whose bound is known to be the optimum, because some bisection meets it."""
    bounds, runs = results.bounds[table], results.tables[table]
    met = bounds.index.isin(runs["graph"][runs["proved"].eq(True)])
    return bounds.index[met | (bounds["least"] <= bounds["lower_bound"])]


def mean_over_optimum(results: Results, table: str) -> pd.Series:
    """Geometric means over the solved graphs, of the contenders that have a value on each."""
    factors = over_bound(results, table).loc[solved_graphs(results, table)]
    means = np.exp(np.log(factors).mean(skipna=False))
    unfit = results.failed_in(table) | results.unbalanced_in(table)
    return means.drop(list(unfit), errors="ignore").dropna().sort_values()


def optimum_in_words(results: Results) -> Iterator[str]:
    for table, imbalance in main_bounds(results).items():
        label = results.labels(table).in_prose
        solved, means = len(solved_graphs(results, table)), mean_over_optimum(results, table)
        if solved and len(means):
            listed = ", ".join(f"{label(name)} {mean:.2f}" for name, mean in means.items())
            yield (
                f"At an imbalance of {imbalance:g}, the least cut is proved on {solved} of "
                f"{counted(len(results.facts), 'graph')}. There, the methods that always keep the "
                f"imbalance cut this many times the optimum: {listed}."
            )
