"""The few small tables that open a study's summary and its report."""

import math
from collections import Counter
from typing import NamedTuple

import pandas as pd

from dirspec.study.analysis.benchmark import mean_text, means_by_parts, over_records
from dirspec.study.analysis.caveats import metis_caveat
from dirspec.study.analysis.comparisons import too_few_graphs
from dirspec.study.analysis.means import geometric_mean, ratios
from dirspec.study.analysis.names import FAILED, UNBALANCED
from dirspec.study.analysis.results import STAND_INS, Results
from dirspec.study.experiments import KWAY, Experiment, experiments_of
from dirspec.study.outputs import RECORDS_CREDIT

_MOST_METRICS = 3
_MOST_ROWS = 12  # the summary tables have all
IN_WORDS = {
    "mla": "total length",
    "bandwidth": "longest edge",
    "total_reuse": "total reuse",
    "cut_width": "cut width",
    "cut": "cut",
    "con": "conductance",
    "backward": "backward cut",
    "volume": "volume",
    "span": "span",
    "peak_memory": "peak memory",
    "recovered": "recovered",
    "npl": "sides kept",
}


class Panel(NamedTuple):
    """A small table of texts. The first cell of its header says what is compared."""

    header: list[str]
    rows: list[list[str]]
    caveats: list[str]


def metric_words(results: Results, metric: str) -> str:
    return IN_WORDS.get(metric) or results.titles[metric]


def headline_metric(results: Results, experiment: Experiment) -> str:
    """The metric that ranks an experiment's methods: its own, unless `show` names others."""
    return results.metrics(experiment, [experiment.ranked_by(results.study)])[0]


def ranked_experiments(results: Results) -> list[Experiment]:
    """The experiments that have two methods to compare."""
    ranked = [experiment for experiment in experiments_of(results.study) if experiment.headline]
    return [
        experiment
        for experiment in ranked
        if len({results.method(name).name for name in results.competing(experiment)}) > 1
    ]


def _title(results: Results, experiment: Experiment) -> str:
    allowed = experiment.imbalance(results.study)
    title = f"{results.parts} parts" if results.parts else experiment.short_title
    if allowed == "least":
        return f"{title}, most even"
    return title if allowed is None else f"{title} at {allowed}"


def _subject(results: Results, experiment: Experiment, metric: str) -> str:
    return f"{_title(results, experiment)}: {metric_words(results, metric)}"


def _contests(results: Results) -> list[tuple[Results, Experiment]]:
    """Each experiment that has methods to rank, once for each of its numbers of parts."""
    return [(one, e) for e in ranked_experiments(results) for one in results.apart(e)]


def _mean_ratio(values: pd.DataFrame, first: str, second: str) -> float:
    both = values[[first, second]].dropna()
    return float(geometric_mean(ratios(both[[first]], both[second])).item())


def _caveats(results: Results, experiments: list[Experiment], rows: list[list[str]]) -> list[str]:
    shown = " ".join(cell for row in rows for cell in row)
    said = []
    if FAILED in shown:
        said.append(f"{FAILED} has failed runs. Where it failed, it has no mean and no rank.")
    if UNBALANCED in shown:
        said.append(f"{UNBALANCED} has runs past the allowed imbalance, whose cuts do not count.")
    if results.labels().label("metis") in shown:
        said += dict.fromkeys(metis_caveat(results, experiment) for experiment in experiments)
    return [sentence for sentence in said if sentence]


def _picked(results: Results, experiment: Experiment, metric: str, best: str) -> list[str]:
    """A caveat, if a method's best setting was chosen among several."""
    if not experiment.sweeps:
        return []
    names = results.competing(experiment, metric)
    if experiment.case and results.variant(best).objective == metric:
        return []  # the config asked for that objective, and nothing was picked
    counts = Counter(results.method(name).name for name in names)
    count = counts[results.method(best).name]
    if count < 2:
        return []
    label = results.labels().label(best)
    return [f"{label} is the best of {count} settings on these very graphs, which flatters it."]


def _ranking(results: Results, experiment: Experiment, metric: str) -> list[str]:
    """The names that have a value on every graph, the best first."""
    unfit = results.failed_in(experiment) | results.unbalanced_in(experiment)
    names = [name for name in results.competing(experiment, metric) if name not in unfit]
    values = results.comparable(experiment, metric, names)
    if values.empty:
        return []
    return list(geometric_mean(ratios(values)).sort_values(kind="stable").index)


def _could_be_chance(
    results: Results, comparisons: pd.DataFrame, experiment: Experiment, metric: str, pair: set[str]
) -> bool:
    """Whether a pair was tested on enough graphs, and without a clear result."""
    tests = comparisons[
        (comparisons["table"] == experiment.name) & (comparisons["metric"] == metric)
    ]
    if results.parts and len(tests):
        tests = tests[tests["parts"] == results.parts]
    own = [row for row in tests.itertuples() if {row.first, row.second} == pair]
    return any(row.could_be_chance and not row.too_few_graphs for row in own)


def _ratio_text(ratio: float, could_be_chance: bool) -> str:
    if math.isclose(ratio, 1):
        return "a tie"
    return f"{ratio:.2f}, perhaps by chance" if could_be_chance else f"{ratio:.2f}"


def winners(results: Results, comparisons: pd.DataFrame) -> Panel:
    """For each experiment, its best method against the next best."""
    experiments = ranked_experiments(results)
    rows = []
    caveats = []
    for one, experiment in _contests(results):
        metric = headline_metric(one, experiment)
        ranking = _ranking(one, experiment, metric)
        # A run at another imbalance than the experiment's is not compared like with like.
        ranking = [name for name in ranking if "imbalance" not in one.variant(name).setting]
        others = [n for n in ranking if one.method(n).name != one.method(ranking[0]).name]
        label = one.labels(experiment).label
        subject = _subject(one, experiment, metric)
        if not others:
            if ranking and one.parts:
                rows.append([subject, label(ranking[0]), "no other is ranked", ""])
            continue
        # Our implementation of dagP's method is a rival only where dagP itself is none.
        superseded = [STAND_INS[name] for name in ranking if name in STAND_INS]
        best = ranking[0]
        rival = next((name for name in others if name not in superseded), others[0])
        ratio = _mean_ratio(one.values(experiment, metric, [best, rival]), best, rival)
        chance = _could_be_chance(one, comparisons, experiment, metric, {best, rival})
        rows.append([subject, label(best), label(rival), _ratio_text(ratio, chance)])
        caveats += _picked(one, experiment, metric, best)
    caveats = list(dict.fromkeys(caveats)) + _caveats(results, experiments, rows)
    if any(map(results.unbalanced_in, experiments)):
        caveats.append("A method with a run past the allowed imbalance is not ranked there.")
    return Panel(["Each experiment", "Best", "Next best", "Ratio"], rows, caveats)


def focus(results: Results, comparisons: pd.DataFrame) -> Panel:
    """Compare the method under test, at its best setting, with each other method."""
    experiments = ranked_experiments(results)
    rows = []
    caveats = []
    for one, experiment in _contests(results):
        metric = headline_metric(one, experiment)
        failed = one.failed_in(experiment)
        names = [name for name in one.competing(experiment, metric) if name not in failed]
        names = list(dict.fromkeys([*_ranking(one, experiment, metric), *names]))
        tested = next(filter(one.in_focus, names), None)
        if tested is None:
            continue
        values = one.values(experiment, metric, names)
        label = one.labels(experiment).label
        subject = _subject(one, experiment, metric)
        for other in (name for name in names if not one.in_focus(name)):
            if count := len(values[[tested, other]].dropna()):
                chance = _could_be_chance(one, comparisons, experiment, metric, {tested, other})
                ratio = _ratio_text(_mean_ratio(values, tested, other), chance)
                rows.append([subject, label(tested), label(other), str(count), ratio])
        caveats += _picked(one, experiment, metric, tested)
    caveats = list(dict.fromkeys(caveats)) + _caveats(results, experiments, rows)
    return Panel(["The method under test", "Method", "Over", "Graphs", "Ratio"], rows, caveats)


def methods(results: Results, experiment: Experiment) -> Panel:
    """A row for each of an experiment's methods, the paper's first, with its main metrics."""
    usual = dict.fromkeys([experiment.ranked_by(results.study), *experiment.compared])
    usual.pop("cut_width", None)  # it follows the total length closely
    metrics = results.metrics(experiment, usual)[:_MOST_METRICS]
    names = results.drawn(experiment)
    papers = results.papers(experiment)
    names = sorted(names, key=lambda name: name not in papers)[:_MOST_ROWS]
    partial = results.partial(experiment)
    means = [geometric_mean(ratios(results.values(experiment, m, names)), partial) for m in metrics]
    label = results.labels(experiment).label
    failed = results.failed_in(experiment)
    rows = []
    for name in names:
        cells = ["" if name in failed or pd.isna(m[name]) else f"{m[name]:.2f}" for m in means]
        rows.append([label(name), *cells])
    caveats = _caveats(results, [experiment], rows)
    runs = results.runs(experiment)
    for name in sorted(results.absent_in(experiment).intersection(names)):
        present = runs["status"][runs["method"] == name] != "absent"
        caveats.append(f"{label(name)} has answers for {present.sum()} of {len(present)} graphs.")
    titles = [metric_words(results, metric) for metric in metrics]
    header = [f"{_title(results, experiment)}, over the best on each graph"]
    return Panel([*header, *(title[0].upper() + title[1:] for title in titles)], rows, caveats)


def methods_by_parts(results: Results, experiment: Experiment) -> Panel:
    """A row for each method and a column for each number of parts, on the headline metric."""
    metric = headline_metric(results, experiment)
    names = results.drawn(experiment, metric)[:_MOST_ROWS]
    columns = {}
    for one in results.apart(experiment):
        means = geometric_mean(ratios(one.values(experiment, metric, names)))
        columns[f"{one.parts} parts"] = means.map("{:.2f}".format).where(means.notna(), "")
    label = results.labels(experiment).label
    rows = [[label(name), *(column[name] for column in columns.values())] for name in names]
    subject = f"{_subject(results, experiment, metric)}, over the best"
    return Panel([subject, *columns], rows, _caveats(results, [experiment], rows))


def against_records(results: Results, records: pd.DataFrame) -> Panel:
    """Each method's cuts of the PolyBench instances over the best published ones."""
    if records.empty:
        return Panel([], [], [])
    factors = over_records(records)
    means = means_by_parts(factors)
    label = results.labels(KWAY).label
    rows = []
    for name, own in factors.items():
        outcomes = [(own < 1).sum(), (own == 1).sum(), (~(own <= 1)).sum()]
        worst = mean_text(own.max(skipna=False))
        rows.append([label(name), *map(mean_text, means.loc[name]), worst, *map(str, outcomes)])
    header = ["Cut over the best published", *(f"k = {parts}" for parts in means.columns[:-1])]
    header += ["All", "Worst", "Beats", "Ties", "Loses"]
    return Panel(header, rows, [*_caveats(results, [KWAY], rows), RECORDS_CREDIT])


def rankings(results: Results, comparisons: pd.DataFrame) -> list[Panel]:
    """Make the panels that rank a study's methods.

    The method in focus comes first. A study with one experiment then lists each method, and any
    other study the winner of each experiment.
    """
    experiments = ranked_experiments(results)
    panels = [focus(results, comparisons)]
    if experiments == [KWAY]:
        panels.append(methods_by_parts(results, KWAY))
    elif len(experiments) == 1:
        panels.append(methods(results, experiments[0]))
    else:
        panels.append(winners(results, comparisons))
    panels = [panel for panel in panels if panel.rows]
    sentence = too_few_graphs(comparisons) if panels else None
    if sentence:
        panels[-1].caveats.append(sentence)
    return panels
