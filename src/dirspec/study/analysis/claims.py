"""A verdict on each claim of the paper, by rules that do not depend on the results.

A share must be within 10 points, NPL within 2 and a factor within 25%. A count must be equal,
and a rank within the range that the paper's words allow.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dirspec.study.analysis.paper import STAND_INS, is_in_paper, paper, why_unjudged
from dirspec.study.analysis.results import Results, geometric_mean, is_best, pivot, ratios


class Evidence(NamedTuple):
    """The runs of the methods that the paper compares, and the one that a claim is about."""

    runs: pd.DataFrame
    methods: list[str]
    method: str
    metrics: list[str]

    def table(self, metric: str | None = None) -> pd.DataFrame:
        return pivot(self.runs, metric or self.metrics[0], self.methods)

    def own(self, metric: str | None = None) -> pd.Series:
        return self.table(metric)[self.method].dropna()

    def gaps(self, *by: str) -> pd.DataFrame:
        """Each method's mean distance from the planted partition's value."""
        values = pivot(self.runs, self.metrics[0], [*self.methods, "reference"])
        gaps = values[self.methods].sub(values["reference"], axis=0).abs()
        about = self.runs.groupby("graph")[list(by)].first()
        return gaps.groupby([about[key] for key in by]).mean()


def _gains(e: Evidence) -> pd.Series:
    return ratios(e.table()[["gorder"]], e.table()[e.method])["gorder"]


def _fixes(e: Evidence) -> pd.Series:
    return e.own()[e.own("already_acyclic") == 0]


def _nearer_as_alpha_falls(e: Evidence) -> int:
    gaps = e.gaps("family", "alpha")[e.method].groupby("family")
    return int((gaps.first() <= gaps.last()).sum())


def _calmer_with_npl(e: Evidence) -> int:
    changes = (e.own(f"delta_{metric}").abs().rank() for metric in ("con", "rce", "wi"))
    npl = e.own().rank()
    return sum(((npl - npl.mean()) * change).sum() < 0 for change in changes)


def _profile_means(e: Evidence, metric: str) -> pd.Series:
    """The area over a performance profile with a logarithmic axis, which failures make infinite."""
    return geometric_mean(ratios(e.table(metric).dropna(how="all")).fillna(np.inf))


def _rank(values: pd.Series, method: str) -> int:
    return 1 + int((values.fillna(np.inf) < values[method] * (1 - 1e-9)).sum())


def _on_par_with_classic(e: Evidence) -> int:
    means = (_profile_means(e, metric) for metric in e.metrics)
    return sum(mean[e.method] <= 1.05 * mean["spectral-classic-top"] for mean in means)


def _within(margin: float) -> Callable[[Any, Any], bool]:
    return lambda measured, stated: abs(measured - stated) <= margin + 1e-9


def _factor(measured: float, stated: float) -> bool:
    return abs(measured - stated) <= 0.25 * stated


def _ranks(measured: list[int], stated: list[int]) -> bool:
    return all(stated[0] <= rank <= stated[1] for rank in measured)


_SHARE, _NPL, _COUNT = _within(10), _within(2), _within(0)
MEASURES: dict[str, tuple[Callable[[Evidence], Any], Callable[[Any, Any], bool]]] = {
    "gain": (lambda e: _gains(e).max(), _factor),
    "gain_on_barth": (lambda e: _gains(e).max(), _factor),
    "nearest_reference": (lambda e: is_best(e.gaps("family"))[e.method].sum(), _COUNT),
    "nearer_as_alpha_falls": (_nearer_as_alpha_falls, _COUNT),
    "exact_on_sbm": (lambda e: 100 * e.table().eq(1)[e.method].mean(), _SHARE),
    "others_exact_on_sbm": (
        lambda e: 100 * e.table().eq(1).drop(columns=e.method).any(axis=1).mean(),
        _SHARE,
    ),
    "best_share": (lambda e: 100 * is_best(e.table())[e.method].mean(), _SHARE),
    "true_share": (lambda e: 100 * e.own().mean(), _SHARE),
    "fixes_lowering": (lambda e: 100 * (_fixes(e) < 0).mean(), _SHARE),
    "fixes_raising": (lambda e: 100 * (_fixes(e) > 0).mean(), _SHARE),
    "mean_npl": (lambda e: 100 * e.own().mean(), _NPL),
    "calmer_with_npl": (_calmer_with_npl, _COUNT),
    "median_rank": (lambda e: [_rank(e.table().median(), e.method)], _ranks),
    "profile_rank": (lambda e: [_rank(_profile_means(e, m), e.method) for m in e.metrics], _ranks),
    "on_par_with_classic": (_on_par_with_classic, _COUNT),
}
_PAIRS = {"gain": "gorder", "gain_on_barth": "gorder"}  # these need only one other method


def _evidence(
    results: Results, measure: str, table: str, method: str, metrics: list[str]
) -> Evidence:
    runs, ran = results.tables[table], results.methods(table, ours=False)
    if table != "synthetic" and not why_unjudged(results.study):
        theirs = [source.name for source in results.study.sources.values() if is_in_paper(source)]
        runs = runs[runs["graph"].isin(theirs)]
    if measure == "gain_on_barth":
        runs = runs[runs["graph"] == "barth"]
    if measure.endswith("on_sbm"):
        runs = runs[runs["family"] == "sbm"]
    compared = [method, _PAIRS[measure]] if measure in _PAIRS else paper()["methods"][table]
    used = {name: name if name in ran else STAND_INS.get(name, name) for name in compared}
    runs = runs[runs["method"].isin([*used.values(), "reference"])]
    return Evidence(runs, list(used.values()), used[method], metrics)


def _judge(
    results: Results, stated: Any, measure: str, table: str, method: str, *metrics: str
) -> dict[str, Any]:
    evidence = _evidence(results, measure, table, method, list(metrics))
    solved = evidence.table().notna()
    if not solved.any().all():
        return {
            "measured": "",
            "graphs": 0,
            "verdict": "not run",
            "note": "a graph or method is missing",
        }
    compute, agrees = MEASURES[measure]
    value, synthetic = compute(evidence), results.study.settings["synthetic"]
    obstacle = why_unjudged(results.study) or (
        "nothing to measure" if np.isnan(value).any() else ""
    )
    as_in_paper = synthetic["vertices"] == 1000 and len(synthetic["families"]) == 3
    if table == "synthetic" and not as_in_paper:
        obstacle = obstacle or "not the paper's synthetic graphs"
    notes = [f"our {ours} stands in for dagP" for ours in STAND_INS.values() if ours in solved]
    notes += [] if solved.all(axis=None) else ["some runs failed"]
    verdict = "not run" if obstacle else "reproduced" if agrees(value, stated) else "differs"
    return {
        "measured": ", ".join(f"{round(float(v), 1):g}" for v in np.atleast_1d(value)),
        "graphs": int(solved.any(axis=1).sum()),
        "verdict": verdict,
        "note": obstacle or "; ".join(notes),
    }


def judge_claims(results: Results) -> pd.DataFrame:
    rows = []
    for section, claims in paper()["claims"].items():
        for claim, stated, *how in claims:
            shown = " to ".join(f"{v:g}" for v in dict.fromkeys(np.atleast_1d(stated)))
            rows.append(
                {
                    "claim": claim,
                    "paper": shown,
                    **_judge(results, stated, *how),
                    "section": section,
                }
            )
    return pd.DataFrame(rows)
