"""What a study says of the paper, in plain sentences: its theses first, and then its claims."""

from collections.abc import Iterator

import pandas as pd

from dirspec.study.analysis.causes import LIFTED
from dirspec.study.analysis.names import Names, in_a_sentence, listed
from dirspec.study.analysis.paper import is_in_paper, paper
from dirspec.study.analysis.results import Results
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
    names, first = Names(results.study.settings, results.failed), tests.iloc[0]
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
    every = results.tables[first["table"]]["graph"].nunique()
    if (covered := tests["graphs"].min()) < every:
        text += f" Cuts count on the {covered} of {every} graphs where both have a balanced one."
    if len(tests) == 1 and first["equal"]:
        text += f" They are equal on {first['equal']} of {counted(first['graphs'], 'graph')}."
    return text


def theses_in_words(results: Results, theses: pd.DataFrame) -> Iterator[tuple[str, str, str]]:
    """Each thesis, its verdict, and what was measured."""
    for (thesis, verdict), tests in theses.groupby(["thesis", "verdict"], sort=False):
        pairs = tests.groupby(["first", "second"], sort=False)
        yield thesis, verdict, " ".join(_measured(results, rows) for _, rows in pairs)


def _tally(results: Results, claims: pd.DataFrame) -> str:
    def count(outcome: str) -> tuple[int, int]:
        rows = claims[claims["outcome"] == outcome]
        return len(rows), int(rows["settled"].eq(True).sum())

    (agree, surely_agree), (differ, surely_differ) = count("agrees"), count("differs")
    covered, verdicts = sum(map(is_in_paper, results.sources.values())), claims["verdict"]
    unmeasured = len(claims) - agree - differ
    against = claims[verdicts == "contradicted"]
    rebuilt = against["note"].str.contains("reconstructed")
    one_seed = ~rebuilt & against["note"].str.contains("dagP's results are stored")
    doubts = (
        f" Of the contradictions, {rebuilt.sum()} turn on the reconstructed matrices, and "
        f"{one_seed.sum()} more on one seed of dagP."
    ) * bool((rebuilt | one_seed).any())
    return (
        f"Of the paper's {len(claims)} figures and ranks, {agree} agree and {differ} differ on the "
        f"{covered} of its {len(paper()['graphs'])} graphs that were run"
        + f", and {unmeasured} could not be measured"
        * bool(unmeasured)
        + f". No missing graph or other random draw can change {surely_agree} of those that agree, "
        f"or {surely_differ} of those that differ: of these, {(verdicts == 'exceeded').sum()} are "
        f"better than the paper says and {(verdicts == 'contradicted').sum()} contradict it. The "
        f"other {agree + differ - surely_agree - surely_differ} are open. Of the {differ} that "
        f"differ, {claims['favours_paper'].eq(True).sum()} do so in the paper's favour.{doubts}"
    )


def _other_readings(readings: pd.DataFrame) -> Iterator[str]:
    if len(readings):
        lifted = readings["outcome"].isin(LIFTED).groupby(readings["reading"], sort=False).sum()
        claims, most = readings["claim"].nunique(), lifted.max()
        marked = set(readings["reading"][readings["chosen_afterwards"]])
        best = [
            f"“{r}”" + " (chosen afterwards)" * (r in marked) for r in lifted.index[lifted == most]
        ]
        opening = f"Of {len(lifted)} other readings of the paper,"
        if most == claims:
            yield f"{opening} {listed(best)} would remove {counted(claims, 'contradiction')}."
        else:
            yield f"{opening} none removes all {claims} contradictions." + (
                f" The most is {most}, under {listed(best)}." * bool(most)
            )


def claims_in_words(results: Results, tables: dict[str, pd.DataFrame]) -> list[str]:
    return [_tally(results, tables["claims"]), *_other_readings(tables["readings"])]
