"""The table that says, for pairs of methods, whether their difference could be chance."""

from itertools import product

import pandas as pd

from dirspec.study.analysis.intervals import compare_all
from dirspec.study.analysis.names import PLANTED
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import EXPERIMENTS, Experiment
from dirspec.support.errors import counted


def compared_metrics(results: Results, experiment: Experiment) -> list[str]:
    """The metrics on which a table's methods are compared.

    They are those of `show`; or else the usual ones, the config's, and any that a method aims at.
    """
    aims = [results.variant(n).objective for n in results.names(experiment) if n != PLANTED]
    aims = [aim for aim in aims if aim in experiment.columns]
    return results.metrics(experiment, dict.fromkeys([*experiment.compared, *filter(None, aims)]))


def _compare(results: Results, experiment: Experiment, metric: str) -> pd.DataFrame:
    names = results.competing(experiment, metric)[::-1]
    tested = list(filter(results.in_focus, names))
    pairs = list(product(tested, (name for name in names if name not in tested)))
    found = compare_all(results.values(experiment, metric, names), pairs or None)
    failed = [
        " and ".join(name for name in pair if name in results.failed)
        for pair in zip(found["first"], found["second"], strict=True)
    ]
    labelled = found.assign(table=experiment.name, metric=metric, failed=failed)
    return results.with_parts(labelled[["table", "metric", *found, "failed"]], 1)


def comparison_table(results: Results) -> pd.DataFrame:
    """Compare the focus with each other method; or, where a table has no focus, all pairs."""
    found = [
        _compare(one, experiment, metric)
        for experiment in EXPERIMENTS
        if experiment.compared
        for one in results.apart(experiment)
        for metric in compared_metrics(results, experiment)
    ]
    return pd.concat([pairs for pairs in found if len(pairs)] or found[:1], ignore_index=True)


def too_few_graphs(comparisons: pd.DataFrame) -> str:
    """Write a caveat if some comparison has too few graphs ever to be significant."""
    hopeless = comparisons.groupby(["table", "metric"]).filter(lambda t: t["too_few_graphs"].all())
    if hopeless.empty:
        return ""
    which = "no" if len(hopeless) == len(comparisons) else "in some tables no"
    return (
        f"With only {counted(hopeless['graphs'].max(), 'graph')}, {which} difference can be told "
        f"from chance. That would take at least {hopeless['graphs_needed'].min()} graphs."
    )
