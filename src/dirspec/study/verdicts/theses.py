"""The paper's few theses, each tested on its own as a comparison of two methods."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from dirspec.study.analysis.intervals import LEVEL, compare, holm
from dirspec.study.analysis.results import STAND_INS, Results
from dirspec.study.experiments import BY_NAME
from dirspec.study.verdicts.paper import is_in_paper, paper, why_unjudged

_ON_PAR = 1.05  # the most that a ratio's interval may reach
_COLUMNS = [
    *("thesis", "verdict", "table", "metric", "first", "second", "graphs"),
    *("better", "equal", "worse", "ratio", "ratio_low", "ratio_high", "p_alone", "p", "outcome"),
]


def _test(results: Results, table: str, first: str, second: str, metric: str) -> dict[str, Any]:
    experiment = BY_NAME[table]
    if second not in results.answering(experiment):
        second = STAND_INS.get(second, second)
    values = results.values(experiment, metric, [first, second]).dropna()
    if not experiment.planted and not why_unjudged(results.study):
        theirs = [source.name for source in results.sources.values() if is_in_paper(source)]
        values = values[values.index.isin(theirs)]
    sign = -1 if metric in paper()["more_is_better"] else 1
    loss = sign * (values[first] - values[second])
    loss = loss.mask(loss.abs() <= 1e-9 * values[second].abs(), 0)
    counts = {"better": (loss < 0).sum(), "equal": (loss == 0).sum(), "worse": (loss > 0).sum()}
    row = compare(values, first, second)
    gains = sign * (row["ratio"] - 1) < 0
    return {**row, **counts, "table": table, "metric": metric, "p_alone": row["p"], "gains": gains}


def _verdict(tests: pd.DataFrame, at_least_on_par: bool) -> str:
    supports = (tests["outcome"] == "better") | (at_least_on_par & (tests["ratio_high"] <= _ON_PAR))
    if supports.any():
        return "holds" if supports.all() else "holds in part"
    if (tests["outcome"] == "worse").any():
        return "does not hold"
    return "has weak support" if (tests["outcome"] == "weakly better").any() else "is not shown"


def _theses(results: Results) -> Iterator[pd.DataFrame]:
    for thesis in paper()["theses"]:
        rows = [
            _test(results, table, first, second, metric)
            for table, first, second, *metrics in thesis["tests"]
            for metric in metrics
        ]
        if not any(source.planted for source in results.sources.values()):
            rows = [row for row in rows if not BY_NAME[row["table"]].planted]
        if rows and all(row["graphs"] for row in rows):
            tests = pd.DataFrame(rows)
            tests["p"] = holm(tests["p_alone"].to_numpy(float))
            clear = tests["gains"].map({True: "better", False: "worse"})
            weak = ("weakly " + clear).where(tests["p_alone"] < LEVEL, "unclear")
            tests["outcome"] = clear.where(tests["p"] < LEVEL, weak)
            yield tests.assign(thesis=thesis["says"], verdict=_verdict(tests, "on_par" in thesis))


def measure_theses(results: Results) -> pd.DataFrame:
    """A row for each metric of each thesis whose methods ran, on whatever graphs."""
    found = list(_theses(results))
    if not found:
        return pd.DataFrame(columns=_COLUMNS)
    return pd.concat(found, ignore_index=True)[_COLUMNS]


def judge_theses(results: Results) -> pd.DataFrame:
    """Judge the paper's theses, if the study has the paper's graphs and its settings."""
    return (
        pd.DataFrame(columns=_COLUMNS) if why_unjudged(results.study) else measure_theses(results)
    )
