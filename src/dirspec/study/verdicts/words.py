"""What a study says of the paper, in plain sentences: its theses first, and then its claims."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from dirspec.study.analysis.names import Names, in_a_sentence, listed
from dirspec.study.analysis.rankings import Panel, metric_words
from dirspec.study.analysis.results import STAND_INS, Results
from dirspec.study.experiments import BIPARTITION, BY_NAME
from dirspec.study.verdicts.causes import LIFTED
from dirspec.study.verdicts.paper import is_in_paper, paper, why_unjudged
from dirspec.study.verdicts.theses import measure_theses
from dirspec.support.errors import counted

_TITLES = {"recovered": "vertices on their planted side", "npl": "vertices that keep their side"}
_OUTCOMES = {
    "better": "better on",
    "worse": "worse on",
    "weakly better": "weakly better on",
    "weakly worse": "weakly worse on",
    "unclear": "no clear difference on",
}


def _measured(results: Results, tests: pd.DataFrame) -> str:
    """The ratios of one pair of methods, by outcome."""
    names = Names(results.study, results.failed)
    first = tests.iloc[0]
    phrases = []
    for outcome, opening in _OUTCOMES.items():
        metrics = [
            f"{_TITLES.get(row.metric) or in_a_sentence(results.titles[row.metric])} "
            f"({row.ratio:.2f})"
            for row in tests[tests["outcome"] == outcome].itertuples()
        ]
        phrases += [f"{opening} {listed(metrics)}"] if metrics else []
    text = (
        f"{names.label(first['first'])} over {names.label(first['second'])}: {'; '.join(phrases)}."
    )
    if BY_NAME[first["table"]].planted:
        text = f"On the planted graphs, {text}"
    every = results.tables[first["table"]]["graph"].nunique()
    covered = tests["graphs"].min()
    if covered < every:
        text += f" Cuts count on the {covered} of {every} graphs where both have a balanced one."
    if len(tests) == 1 and first["equal"]:
        text += f" They are equal on {first['equal']} of {counted(first['graphs'], 'graph')}."
    return text


def theses_in_words(results: Results, theses: pd.DataFrame) -> Iterator[tuple[str, str, str]]:
    """Each thesis, its verdict, and what was measured."""
    for (thesis, verdict), tests in theses.groupby(["thesis", "verdict"], sort=False):
        pairs = tests.groupby(["table", "first", "second"], sort=False)
        yield thesis, verdict, " ".join(_measured(results, rows) for _, rows in pairs)


def _ratios_in_brief(results: Results, thesis: dict[str, Any], tests: pd.DataFrame) -> str:
    """The main ratios of a thesis, each with the words that tell it from the others."""
    pairs = tests.groupby(["table", "first"], sort=False)
    shown = tests[tests["metric"].isin(thesis["shown"])] if "shown" in thesis else pairs.head(1)
    phrases = []
    for row in shown.itertuples():
        words = metric_words(results, row.metric)
        if shown["table"].nunique() > 1 and BY_NAME[row.table].planted:
            words = "on planted ones"
        elif row.first.startswith("fm-"):
            words = "after FM"
        phrases.append(f"{row.ratio:.2f} {words}")
    return ", ".join(phrases)


def _in_this_study(tests: pd.DataFrame, thesis: dict[str, Any]) -> str:
    """Say which way the ratios of a study point, which gives no verdict on the paper.

    A difference that could be chance only "seems" so.
    """
    shown = tests[tests["metric"].isin(thesis.get("shown", tests["metric"][:1]))]
    sign = np.where(shown["metric"].isin(paper()["more_is_better"]), -1, 1)
    losses = sign * (shown["ratio"].round(2) - 1)
    if (losses == 0).all():
        return "no change"
    if (losses < 0).any() and (losses > 0).any():
        return "mixed"
    direction = "better" if (losses < 0).any() else "worse"
    is_clear = (shown["outcome"][losses != 0] == direction).all()
    return direction if is_clear else f"seems {direction}"


def theses_panel(results: Results) -> Panel:
    """The paper's method against its baselines, thesis by thesis."""
    is_judged = not why_unjudged(results.study)
    measured = measure_theses(results)
    rows = []
    caveats = []
    for thesis in paper()["theses"]:
        tests = measured[measured["thesis"] == thesis["says"]]
        if tests.empty:
            continue
        found = tests["verdict"].iloc[0] if is_judged else _in_this_study(tests, thesis)
        rows.append([thesis["short"], found, _ratios_in_brief(results, thesis, tests)])
        for row in tests.itertuples():
            if row.table == BIPARTITION.name and row.metric == "cut" and 2 * row.equal > row.graphs:
                caveats.append(
                    f"Direction leaves the cut as it is on {row.equal} of {row.graphs} graphs."
                )
    if measured["second"].isin(STAND_INS.values()).any():
        caveats.append("Our version of dagP stands in for it.")
    header = "We find" if is_judged else "Here it is"
    return Panel(["The paper says", header, "Over the baseline"], rows, caveats)


def _tally(results: Results, claims: pd.DataFrame) -> str:
    def count(outcome: str) -> tuple[int, int]:
        rows = claims[claims["outcome"] == outcome]
        return len(rows), int(rows["settled"].eq(True).sum())

    (agree, surely_agree) = count("agrees")
    (differ, surely_differ) = count("differs")
    covered = sum(map(is_in_paper, results.sources.values()))
    verdicts = claims["verdict"]
    unmeasured = len(claims) - agree - differ
    against = claims[verdicts == "contradicted"]
    rebuilt = against["note"].str.contains("reconstructed")
    one_seed = ~rebuilt & against["note"].str.contains("dagP's results are stored")
    doubts = (
        f" Of the contradictions, {rebuilt.sum()} turn on the reconstructed matrices, and "
        f"{one_seed.sum()} more on one seed of dagP."
        if (rebuilt | one_seed).any()
        else ""
    )
    return (
        f"Of the paper's {len(claims)} figures and ranks, {agree} agree and {differ} differ on the "
        f"{covered} of its {len(paper()['graphs'])} graphs that were run"
        + (f", and {unmeasured} could not be measured" if unmeasured else "")
        + f". No missing graph or other random draw can change {surely_agree} of those that agree, "
        f"or {surely_differ} of those that differ: of these, {(verdicts == 'exceeded').sum()} are "
        f"better than the paper says and {(verdicts == 'contradicted').sum()} contradict it. The "
        f"other {agree + differ - surely_agree - surely_differ} are open. Of the {differ} that "
        f"differ, {claims['favours_paper'].eq(True).sum()} do so in the paper's favour.{doubts}"
    )


def _other_readings(readings: pd.DataFrame) -> Iterator[str]:
    if len(readings):
        lifted = readings["outcome"].isin(LIFTED).groupby(readings["reading"], sort=False).sum()
        claims = readings["claim"].nunique()
        most = lifted.max()
        marked = set(readings["reading"][readings["chosen_afterwards"]])
        best = [
            f"“{r}”" + (" (chosen afterwards)" if r in marked else "")
            for r in lifted.index[lifted == most]
        ]
        opening = f"Of {len(lifted)} other readings of the paper,"
        if most == claims:
            yield f"{opening} {listed(best)} would remove {counted(claims, 'contradiction')}."
        else:
            nearest = f" The most is {most}, under {listed(best)}." if most else ""
            yield f"{opening} none removes all {claims} contradictions.{nearest}"


def claims_in_words(results: Results, tables: dict[str, pd.DataFrame]) -> list[str]:
    return [_tally(results, tables["claims"]), *_other_readings(tables["readings"])]
