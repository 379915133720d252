"""A verdict on each claim of the paper, by rules that do not depend on the results.

A claim is contradicted if no value in its range agrees with the paper's, or exceeded if all of them
are better than the paper says. Otherwise it is reproduced if the measured value is near the
paper's, and undecided if it is not.

That is lopsided, since a hit counts at once and a miss only when it is certain. So each claim also
has an `outcome` on the graphs that were run, and is `settled` if all of its range has that outcome.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dirspec.datasets.planted import FAMILIES
from dirspec.study.analysis.results import STAND_INS, Results
from dirspec.study.experiments import BY_NAME
from dirspec.study.verdicts import measures
from dirspec.study.verdicts.causes import (
    CHOSEN_AFTERWARDS,
    effects,
    in_words,
    shown,
    without_reconstructed,
)
from dirspec.study.verdicts.measures import Evidence, Measure, Span
from dirspec.study.verdicts.paper import is_in_paper, paper, why_unjudged

_REREAD = "acyclic_fix", "acyclic"  # the tables of section 3
_CLAIM_COLUMNS = [
    *("claim", "paper", "measured", "low", "high", "graphs", "outcome", "settled", "verdict"),
    *("favours_paper", "cause", "note", "section"),
]
_READING_COLUMNS = [
    "reading",
    "chosen_afterwards",
    "claim",
    "paper",
    "usual",
    "measured",
    "outcome",
]
_ROUNDING = 0.05 + 1e-9  # the paper prints one decimal


class Rule(NamedTuple):
    measure: Measure
    near: float = 0  # how far the measured value may be off, for a claim to be reproduced
    agrees: float = 0  # how far a value of the range may be off, and agree
    relative: bool = False  # whether those two are shares of the paper's value
    more_is_better: bool = False  # so a value that is surely higher exceeds the claim
    against: str = ""  # the one other method that it needs, if it does not need all
    counts_successes: bool = False  # the paper claims the most, so any other value is against it


_GAIN = Rule(measures.gain, 0.25, 0.25, True, True, "gorder")
_SHARE = 10, _ROUNDING  # a share is a count of graphs, which all the graphs would give exactly
RULES = {
    "gain": _GAIN,
    "gain_on_barth": _GAIN,
    "nearest_reference": Rule(measures.nearest_reference, counts_successes=True),
    "nearer_as_alpha_falls": Rule(measures.nearer_as_alpha_falls, counts_successes=True),
    "exact_on_sbm": Rule(measures.exact_on_sbm, 10, 10, counts_successes=True),
    "others_exact_on_sbm": Rule(measures.others_exact_on_sbm, 10, 10),
    "best_share": Rule(measures.best_share, *_SHARE, more_is_better=True),
    "true_share": Rule(measures.mean_share, *_SHARE),
    "fixes_lowering": Rule(measures.share_of_fixes(-1), *_SHARE, more_is_better=True),
    "fixes_raising": Rule(measures.share_of_fixes(1), *_SHARE),
    "mean_npl": Rule(measures.mean_share, 2, 2, more_is_better=True),
    "calmer_with_npl": Rule(measures.calmer_with_npl, counts_successes=True),
    "median_rank": Rule(measures.median_rank),
    "profile_rank": Rule(measures.profile_rank),
    "on_par_with_classic": Rule(
        measures.on_par_with_classic, against="spectral-classic-top", counts_successes=True
    ),
}


def verdict(rule: Rule, spans: list[Span], stated: Any) -> str:
    """Judge one claim against the measured value and its range.

    `stated` is a value, or the first and the last rank that the paper's words allow.
    """
    first, last = np.min(stated), np.max(stated)
    near, agrees = (
        margin * (first if rule.relative else 1) + 1e-9 for margin in (rule.near, rule.agrees)
    )
    above = [span.low > last + agrees for span in spans]
    if rule.more_is_better and all(above):
        return "exceeded"
    if any(above) or any(span.high < first - agrees for span in spans):
        return "contradicted"
    return (
        "reproduced"
        if all(first - near <= s.measured <= last + near for s in spans)
        else "undecided"
    )


def _favours_paper(rule: Rule, spans: list[Span], stated: Any, method: str) -> bool:
    """Whether a value that differs shows one of the paper's own methods as better than it says.

    A baseline's rank is no such evidence, since it may only have changed places with another.
    """
    if rule.counts_successes or method not in paper()["own_methods"]:
        return False
    return all((span.measured > np.mean(stated)) == rule.more_is_better for span in spans)


def _outcome(rule: Rule, spans: list[Span], stated: Any, found: str, method: str) -> dict[str, Any]:
    """Whether the measured value agrees with the paper's, and whether all of its range does so."""
    at_the_ends = (
        [Span(end, end, end)] for span in spans for end in (span.low, min(span.high, 1e300))
    )
    if found == "reproduced":
        settled = all(verdict(rule, end, stated) == found for end in at_the_ends)
        return {"outcome": "agrees", "settled": settled}
    favours = _favours_paper(rule, spans, stated, method)
    return {"outcome": "differs", "settled": found != "undecided", "favours_paper": favours}


def _evidence(
    results: Results, measure: str, table: str, method: str, metrics: list[str]
) -> Evidence:
    runs = results.tables[table]
    ran = results.answering(BY_NAME[table])
    missing = 0
    if table != "synthetic" and not why_unjudged(results.study):
        theirs = [source.name for source in results.sources.values() if is_in_paper(source)]
        runs = runs[runs["graph"].isin(theirs)]
        missing = len(paper()["graphs"]) - len(theirs)
    if measure == "gain_on_barth":
        runs = runs[runs["graph"] == "barth"]
        missing = 0
    if measure.endswith("on_sbm"):
        runs = runs[runs["family"] == "sbm"]
    other = RULES[measure].against
    compared = [method, other] if other else paper()["methods"][table]
    used = {name: name if name in ran else STAND_INS.get(name, name) for name in compared}
    runs = runs[runs["method"].isin([*used.values(), "reference"])]
    absent = runs["graph"][runs["status"] == "absent"].unique()  # so they count as missing
    runs = runs[~runs["graph"].isin(absent)]
    missing = missing + len(absent)
    return Evidence(runs, list(used.values()), used[method], metrics, missing)


def _obstacle(results: Results, table: str, spans: list[Span]) -> str:
    synthetic = results.study.synthetic
    if reason := why_unjudged(results.study):
        return reason
    parameters = {name: FAMILIES[name] | given for name, given in synthetic.families.items()}
    as_in_the_paper = synthetic.vertices == [1000] and parameters == FAMILIES
    if table == "synthetic" and not as_in_the_paper:
        return "not the paper's synthetic graphs"
    return "nothing to measure" if np.isnan(spans).any() else ""


def _judge(
    results: Results, stated: Any, measure: str, table: str, method: str, *metrics: str
) -> dict[str, Any]:
    evidence = _evidence(results, measure, table, method, list(metrics))
    rule = RULES[measure]
    solved = evidence.table().notna()
    if not solved.any().all():
        return {"graphs": 0, "verdict": "undecided", "note": "a graph or method is missing"}
    spans = rule.measure(evidence)
    row = {"measured": shown(s.measured for s in spans), "graphs": int(solved.any(axis=1).sum())}
    if obstacle := _obstacle(results, table, spans):
        return row | {"verdict": "undecided", "note": obstacle}
    stand_ins = [name for name in STAND_INS.values() if name in solved]

    def judge(evidence: Evidence) -> tuple[list[Span], str]:
        spans = rule.measure(evidence)
        found = "undecided" if np.isnan(spans).any() else verdict(rule, spans, stated)
        return spans, "undecided" if stand_ins and found != "reproduced" else found

    _, found = judge(evidence)
    outcome = _outcome(rule, spans, stated, found, method)
    outcome["settled"] &= not stand_ins
    notes = [f"our {name} stands in for dagP" for name in stand_ins]
    notes += ["dagP's results are stored" for n in solved if "results" in results.method(n).entry]
    if not solved.all(axis=None):
        notes.append("some runs failed")
    notes += filter(None, [without_reconstructed(results.reconstructed, evidence, judge)])
    readings = results.readings if table in _REREAD else results.readings[:0]
    if found == "contradicted":
        traced = list(effects(readings, evidence, judge, float(np.mean(stated))))
        row |= {"effects": traced, "cause": in_words(traced)}
    ends = {"low": shown(s.low for s in spans), "high": shown(s.high for s in spans)}
    return row | ends | outcome | {"verdict": found, "note": "; ".join(notes)}


def judge_claims(results: Results) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The table of claims, and that of the contradicted ones under the other readings."""
    rows = [
        {"claim": claim, "paper": shown(dict.fromkeys(np.atleast_1d(stated)), " to ")}
        | _judge(results, stated, *how)
        | {"section": section}
        for section, claims in paper()["claims"].items()
        for claim, stated, *how in claims
    ]
    readings = [
        {"claim": row["claim"], "paper": row["paper"], "usual": row["measured"]}
        | effect._asdict()
        | {"chosen_afterwards": effect.reading in CHOSEN_AFTERWARDS}
        for row in rows
        for effect in row.get("effects", [])
    ]
    claims = pd.DataFrame(rows, columns=_CLAIM_COLUMNS, dtype=object).fillna("").infer_objects()
    return claims, pd.DataFrame(readings, columns=_READING_COLUMNS)
