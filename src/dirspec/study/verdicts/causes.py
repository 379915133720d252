"""Tracing a verdict: to another reading of the paper, or to graphs that are reconstructed."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import pandas as pd

from dirspec.study.verdicts.measures import Evidence, Span

Judge = Callable[[Evidence], tuple[list[Span], str]]  # the measured values, and the verdict
_NEAR_TIE = 0.01
NEAR_TIES = f"a WI within {_NEAR_TIE} of the best ties"
CHOSEN_AFTERWARDS = (NEAR_TIES,)  # added to the readings once its effect had been seen
LIFTED = "agrees", "nearer"  # the outcomes that remove a contradiction
_SENTENCES = {
    "agrees": "It agrees with the paper if",
    "nearer": "It comes nearer, and is left open, if",
    "no nearer": "It is left open, though it comes no nearer, if",
    "needs dagP": "It cannot be told without a new run of dagP if",
    "stays": "It stays contradicted if",
}


class Effect(NamedTuple):
    """What becomes of a contradicted claim under another interpretation of the paper."""

    reading: str
    measured: str
    outcome: str  # a key of _SENTENCES


def shown(values: Any, joint: str = ", ") -> str:
    return joint.join(f"{round(float(value), 1):g}" for value in values)


def _under(reading: pd.DataFrame, evidence: Evidence) -> tuple[Evidence, bool]:
    """Collect the runs under another reading of the paper, and say whether none is missing.

    A method that was not run again keeps its results only where the instance is the same.
    """
    others = evidence.runs[~evidence.runs["method"].isin(reading["method"])]
    kept = others[others["graph"].isin(reading.loc[reading["same_instance"].eq(True), "graph"])]
    runs = pd.concat([reading[reading["method"].isin(evidence.methods)], kept], ignore_index=True)
    return evidence._replace(runs=runs), len(kept) == len(others)


def _with_near_ties(evidence: Evidence) -> Evidence:
    runs = evidence.runs[evidence.runs["method"].isin(evidence.methods)]
    best = runs.groupby("graph")["wi"].transform("min")
    return evidence._replace(
        runs=runs.assign(wi=runs["wi"].mask(runs["wi"] <= best + _NEAR_TIE, best))
    )


def effects(
    readings: pd.DataFrame, evidence: Evidence, judge: Judge, stated: float
) -> Iterator[Effect]:
    """Judge a contradicted claim under each other interpretation of the paper.

    `stated` is the paper's value.
    """

    def distance(spans: list[Span]) -> float:
        return max(abs(span.measured - stated) for span in spans)

    rows = readings[readings["graph"].isin(evidence.runs["graph"])]
    if rows.empty:
        return
    others = {name: _under(rerun, evidence) for name, rerun in rows.groupby("reading", sort=False)}
    # Many bisections are even but for a few vertices.
    others[NEAR_TIES] = _with_near_ties(evidence) if "wi" in evidence.metrics else evidence, True
    for name, (other, whole) in others.items():
        spans, verdict = judge(other)
        if verdict == "contradicted":
            outcome = "stays"
        elif not whole:
            outcome = "needs dagP"
        elif verdict == "reproduced":
            outcome = "agrees"
        else:
            outcome = "nearer" if distance(spans) < distance(judge(evidence)[0]) else "no nearer"
        yield Effect(name, shown(span.measured for span in spans) if whole else "", outcome)


def in_words(found: list[Effect]) -> str:
    """The effects of all readings on a claim, as the text of the column `cause`."""
    if not found:
        return "Not the missing graphs, and not the seeds. No other reading was run for this claim."
    sentences = []
    for outcome, opening in _SENTENCES.items():
        readings = [
            effect.reading
            + (", which was chosen afterwards" if effect.reading in CHOSEN_AFTERWARDS else "")
            + (f" ({effect.measured})" if effect.measured else "")
            for effect in found
            if effect.outcome == outcome
        ]
        if readings:
            sentences.append(f"{opening}: {'; '.join(readings)}.")
    return " ".join(sentences)


def without_reconstructed(reconstructed: list[str], evidence: Evidence, judge: Judge) -> str:
    """Write a remark if the verdict would change with these graphs counted as missing."""

    def verdict(graphs: list[str]) -> str:
        runs = evidence.runs[~evidence.runs["graph"].isin(graphs)]
        return judge(evidence._replace(runs=runs, missing=evidence.missing + len(graphs)))[1]

    present = [name for name in reconstructed if (evidence.runs["graph"] == name).any()]
    if not present or len(present) == evidence.runs["graph"].nunique():
        return "it rests on reconstructed graphs alone" if present else ""
    usual, other = verdict([]), verdict(present)
    if usual == other:
        return ""
    # A graph matters if it alone turns the verdict, by its absence or by its presence.
    rest = {name: [other for other in present if other != name] for name in present}
    decisive = [
        name for name in present if verdict([name]) != usual or verdict(rest[name]) != other
    ]
    return f"{other} without the reconstructed {' and '.join(decisive or present)}"
