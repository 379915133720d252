"""What each kind of claim measures, and the range that it could take.

A value is known only between its least and its greatest over the seeds. On a graph that is missing,
or where a run failed, it could be anything. The ranges are outer ones: they may be too wide, and
never too narrow.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from dirspec.study.analysis.means import geometric_mean, is_best, pivot, ratios

_TIE = 1 + 1e-9


class Evidence(NamedTuple):
    """The runs of the methods that the paper compares, and the one that a claim is about."""

    runs: pd.DataFrame
    methods: list[str]
    method: str
    metrics: list[str]
    missing: int = 0  # of the paper's graphs

    def table(self, metric: str | None = None) -> pd.DataFrame:
        return pivot(self.runs, metric or self.metrics[0], self.methods)

    def own(self, metric: str | None = None) -> pd.Series:
        return self.table(metric)[self.method].dropna()

    def extremes(
        self, metric: str | None = None, least: float = 0
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The least and the greatest value over the seeds, for each graph and method.

        A missing graph gets a row too, in which any value from `least` up is possible.
        """
        values = self.runs[metric or self.metrics[0]].astype(float)
        graphs = self.runs["graph"]
        shape = {"index": [*graphs.unique(), *range(self.missing)], "columns": self.methods}
        groups = values.groupby([graphs, self.runs["method"]])
        low, high = (extreme.unstack().reindex(**shape) for extreme in (groups.min(), groups.max()))
        return low.fillna(least), high.fillna(np.inf)

    def gaps(self, *by: str) -> pd.DataFrame:
        """Each method's mean distance from the planted partition's value."""
        values = pivot(self.runs, self.metrics[0], [*self.methods, "reference"])
        gaps = values[self.methods].sub(values["reference"], axis=0).abs()
        about = self.runs.groupby("graph")[list(by)].first()
        return gaps.groupby([about[key] for key in by]).mean()


class Span(NamedTuple):
    measured: float
    low: float
    high: float


Measure = Callable[[Evidence], list[Span]]


def gain(e: Evidence) -> list[Span]:
    low, high = e.extremes()
    values = e.table()
    measured = ratios(values[["gorder"]], values[e.method])["gorder"].max()
    least, most = (low["gorder"] / high[e.method]).max(), (high["gorder"] / low[e.method]).max()
    return [Span(measured, np.fmin(least, measured), np.fmax(most, measured))]


def best_share(e: Evidence) -> list[Span]:
    low, high = e.extremes()
    surely = high[e.method] <= low.drop(columns=e.method).min(axis=1) * _TIE
    possibly = low[e.method] <= high.drop(columns=e.method).min(axis=1) * _TIE
    return [
        Span(100 * is_best(e.table())[e.method].mean(), 100 * surely.mean(), 100 * possibly.mean())
    ]


def mean_share(e: Evidence) -> list[Span]:
    low, high = (extreme[e.method].clip(upper=1).mean() for extreme in e.extremes())
    return [Span(100 * e.own().mean(), 100 * low, 100 * high)]


def share_of_fixes(sign: int) -> Measure:
    def measure(e: Evidence) -> list[Span]:
        fixed = sign * e.own()[e.own("already_acyclic") == 0]
        low, high = (extreme[e.method] for extreme in e.extremes(least=-np.inf))
        low, high = (low, high) if sign > 0 else (-high, -low)
        needed = e.extremes("already_acyclic")[0][e.method] == 0
        count = max(int(needed.sum()), 1)
        shares = (100 * (extreme[needed] > 0).sum() / count for extreme in (low, high))
        return [Span(100 * (fixed > 0).mean(), *shares)]

    return measure


def _rank(values: pd.Series, method: str) -> int:
    return 1 + int((values.fillna(np.inf) < values[method] / _TIE).sum())


def _ranks(measured: pd.Series, low: pd.Series, high: pd.Series, method: str) -> Span:
    ahead = high.drop(method) < low[method] / _TIE
    maybe = low.drop(method) < high[method] / _TIE
    rank = _rank(measured, method)
    return Span(rank, min(1 + int(ahead.sum()), rank), max(1 + int(maybe.sum()), rank))


def median_rank(e: Evidence) -> list[Span]:
    low, high = (extreme.clip(upper=1e300).median() for extreme in e.extremes())
    return [_ranks(e.table().median(), low, high, e.method)]


def _profile(e: Evidence, metric: str) -> tuple[pd.Series, pd.Series, pd.Series]:
    """Measure the area over a performance profile with a logarithmic axis.

    Also returns the least and the greatest area that the missing graphs would allow.

    One unknown value could make any method the best or the worst.
    """
    values = e.table(metric).dropna(how="all")
    low, high = e.extremes(metric)
    measured = geometric_mean(ratios(values).fillna(np.inf))
    if np.isinf(high).any(axis=None):
        return measured, pd.Series(0.0, e.methods), pd.Series(np.inf, e.methods)
    best = values.min(axis=1)
    return measured, geometric_mean(ratios(low, best)), geometric_mean(ratios(high, best))


def profile_rank(e: Evidence) -> list[Span]:
    return [_ranks(*_profile(e, metric), e.method) for metric in e.metrics]


def on_par_with_classic(e: Evidence) -> list[Span]:
    counts = np.zeros(3)
    for metric in e.metrics:
        measured, low, high = _profile(e, metric)
        pairs = (measured, measured), (high, low), (low, high)
        counts += [
            values[e.method] <= 1.05 * other["spectral-classic-top"] for values, other in pairs
        ]
    return [Span(*counts)]


def calmer_with_npl(e: Evidence) -> list[Span]:
    changes = (e.own(f"delta_{metric}").abs().rank() for metric in ("con", "rce", "wi"))
    npl = e.own().rank()
    count = sum(((npl - npl.mean()) * change).sum() < 0 for change in changes)
    return [
        Span(count, 0, 3)
        if np.isinf(e.extremes()[1][e.method]).any()
        else Span(count, count, count)
    ]


def over_draws(value: Callable[[Evidence], float]) -> Measure:
    """Widen a measure's range to what single draws and seeds give.

    The paper's random graphs are not ours, so any one draw or seed could have been theirs.
    """

    def measure(e: Evidence) -> list[Span]:
        once = e.runs.groupby("method")["seed"].transform("nunique") == 1
        cases = (
            e.runs[once.all() | ~once][["draw", "seed"]].drop_duplicates().itertuples(index=False)
        )
        subsets = (
            (e.runs["draw"] == draw) & (once | (e.runs["seed"] == seed)) for draw, seed in cases
        )
        values = [value(e), *(value(e._replace(runs=e.runs[subset])) for subset in subsets)]
        return [Span(values[0], min(values), max(values))]

    return measure


def _nearer_as_alpha_falls(e: Evidence) -> int:
    gaps = e.gaps("family", "alpha")[e.method].groupby("family")
    return int((gaps.first() <= gaps.last()).sum())


nearer_as_alpha_falls = over_draws(_nearer_as_alpha_falls)
nearest_reference = over_draws(lambda e: is_best(e.gaps("family"))[e.method].sum())
exact_on_sbm = over_draws(lambda e: 100 * e.table().eq(1)[e.method].mean())
others_exact_on_sbm = over_draws(
    lambda e: 100 * e.table().eq(1).drop(columns=e.method).any(axis=1).mean()
)
