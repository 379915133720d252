"""Tracing a verdict: to another reading of the paper, or to graphs that are reconstructed."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from dirspec.study.analysis.measures import Evidence, Span

Judge = Callable[[Evidence], tuple[list[Span], str]]  # the measured values, and the verdict
_NEAR_TIE = 0.01
_KINDS = {
    "reproduced": "It is reproduced if",
    "open": "It goes away if",
    "unknown": "It cannot be told without a new run of dagP if",
    "moved": "It stays, at another value, if",
    "same": "Ruled out",
}


def shown(values: Any, joint: str = ", ") -> str:
    return joint.join(f"{round(float(value), 1):g}" for value in values)


def _under(reading: pd.DataFrame, evidence: Evidence) -> tuple[Evidence, bool]:
    """The evidence under a reading, and whether it is whole.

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


def trace(readings: pd.DataFrame, evidence: Evidence, judge: Judge) -> str:
    """What a contradicted claim comes to under each of the other readings."""
    own = readings[readings["graph"].isin(evidence.runs["graph"])]
    if own.empty:
        return "Not the missing graphs, and not the seeds. No other reading was run for this claim."
    usual, found = shown(s.measured for s in judge(evidence)[0]), dict[str, list[str]]()
    others = {name: _under(rows, evidence) for name, rows in own.groupby("reading", sort=False)}
    if "wi" in evidence.metrics:  # many bisections are even but for a few vertices
        others[f"a WI within {_NEAR_TIE} of the best ties"] = _with_near_ties(evidence), True
    for name, (other, whole) in others.items():
        spans, verdict = judge(other)
        value = shown(span.measured for span in spans)
        if verdict == "contradicted":
            kind = "same" if value == usual else "moved"
        else:
            kind = "unknown" if not whole else verdict if verdict == "reproduced" else "open"
        found.setdefault(kind, []).append(f"{name}" + f" ({value})" * (whole and value != usual))
    parts = [f"{text}: {'; '.join(found[kind])}." for kind, text in _KINDS.items() if kind in found]
    lifted = found.keys() & {"reproduced", "open"}
    return " ".join(parts if lifted else ["No reading lifts it.", *parts])


def without_reconstructed(reconstructed: list[str], evidence: Evidence, judge: Judge) -> str:
    """A note, if the verdict would be another with these graphs counted as missing."""

    def verdict(graphs: list[str]) -> str:
        runs = evidence.runs[~evidence.runs["graph"].isin(graphs)]
        return judge(evidence._replace(runs=runs, missing=evidence.missing + len(graphs)))[1]

    present = [name for name in reconstructed if (evidence.runs["graph"] == name).any()]
    if not present or len(present) == evidence.runs["graph"].nunique():
        return "it rests on reconstructed graphs alone" * bool(present)
    usual, other = verdict([]), verdict(present)
    if usual == other:
        return ""
    # A graph matters if it alone turns the verdict, by its absence or by its presence.
    rest = {name: [own for own in present if own != name] for name in present}
    decisive = [
        name for name in present if verdict([name]) != usual or verdict(rest[name]) != other
    ]
    return f"{other} without the reconstructed {' and '.join(decisive or present)}"
