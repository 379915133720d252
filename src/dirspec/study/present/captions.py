"""The title and the caption of a table or a figure, with what is true of this study filled in."""

import re
from collections import Counter, defaultdict

import pandas as pd

from dirspec.study.analysis.caveats import metis_caveat
from dirspec.study.analysis.comparisons import too_few_graphs
from dirspec.study.analysis.names import FAILED, UNBALANCED, Names
from dirspec.study.analysis.results import MOST_SETTINGS, STAND_INS, Results
from dirspec.study.experiments import SYNTHETIC, Experiment
from dirspec.study.outputs import BY_GRAPH, FIGURES, SUMMARIES
from dirspec.study.study import Study

_PAPERS_SIZE = 1000  # vertices of a planted graph
_MOST_NAMED = 3  # methods of a baseline


def _baseline(results: Results, experiments: list[Experiment]) -> str:
    label = Names(results.study).label
    baselines = {experiment: results.baseline(experiment) for experiment in experiments}
    if all(names == results.competing(experiment) for experiment, names in baselines.items()):
        return "the best method"
    names = list(dict.fromkeys(name for names in baselines.values() for name in names))
    if len(experiments) == 1 and len(names) <= _MOST_NAMED:
        labels = " and ".join(map(label, names))
        return f"the best of {labels}" if len(names) > 1 else labels
    text = "the best of the methods of Pasadakis et al."
    if any(map(results.failed_in, experiments)):
        text += " without failed runs"
    if all(set(names) <= set(results.papers(e)) for e, names in baselines.items()):
        return text
    return f"{text}, or of all where there is none,"


def _stand_in(results: Results, experiments: list[Experiment]) -> list[str]:
    label = Names(results.study).label
    shown = [name for experiment in experiments for name in results.in_papers_figure(experiment)]
    return [
        f"dagP was not run. {label(ours)}, dirspec's implementation of its method, stands in."
        for theirs, ours in STAND_INS.items()
        if ours in shown and theirs not in shown and results.study.claims
    ]


def _picked(results: Results, experiments: list[Experiment], is_figure: bool) -> list[str]:
    said = []
    for experiment in experiments:
        settings = Counter(results.method(name).name for name in results.competing(experiment))
        if max(settings.values(), default=0) > 1:
            said.append(
                "All settings of a method are scored on the same graphs, so the best of them looks "
                "better than it would on new ones."
            )
        if is_figure and results.drawn(experiment) != results.competing(experiment):
            said.append(f"Only a method's best {MOST_SETTINGS} settings are drawn.")
    return said


def _small(results: Results) -> list[str]:
    """The caption's sentences on why a planted cut is missed in graphs below the paper's size."""
    runs = results.runs(SYNTHETIC)
    fewest = min(results.study.synthetic.vertices)
    missed = (runs["recovered"][runs["method"] == "spectral-dir"].astype(float) < 0.9).any()
    if not missed or fewest >= _PAPERS_SIZE:
        return []
    return [
        f"These graphs have only {fewest:,} vertices. Their degrees therefore vary more than at "
        f"{_PAPERS_SIZE:,}, and a few vertices of low degree or a chance cluster give a lower "
        "eigenvalue than the planted cut, which Spectral-dir then misses."
    ]


def _remarks(results: Results, experiments: list[Experiment]) -> list[str]:
    """What the marks mean, who is absent, and how the seeds were combined."""
    label = Names(results.study).label
    said = []
    if any(name in results.failed for e in experiments for name in results.names(e)):
        said.append(
            f"{FAILED} marks a method with failed runs. Where it failed it has no mean or median, "
            "since that would cover only the easier graphs."
        )
    if any(map(results.unbalanced_in, experiments)):
        said.append(
            f"{UNBALANCED} marks a method with runs past the allowed imbalance, where a small cut "
            "is easy."
        )
    for experiment in experiments:
        said.append(metis_caveat(results, experiment))
        runs = results.runs(experiment)
        for name in sorted(results.absent_in(experiment)):
            solved = runs["status"][runs["method"] == name] == "ok"
            said.append(f"{label(name)} has answers for {solved.sum()} of {len(solved)} graphs.")
    if any(results.runs(experiment)["seed"].nunique() > 1 for experiment in experiments):
        said.append(
            f"A graph's value is the median over {len(results.study.seeds)} seeds; a method that "
            "draws nothing at random ran once. Ticks, bars and ranges of seeds show what single "
            "seeds give."
        )
    return said


def _appended(sentences: list[str]) -> str:
    return "".join(f" {sentence}" for sentence in dict.fromkeys(sentences) if sentence)


def by_graph_caption(results: Results, experiment: Experiment, metric: str) -> tuple[str, str]:
    title = BY_GRAPH.title.format(metric=results.titles.get(metric, metric.capitalize()))
    remarks = _appended(_remarks(results, [experiment]))
    return title, BY_GRAPH.caption.format(table=experiment.name, remarks=remarks)


def caption(results: Results, name: str, comparisons: pd.DataFrame) -> tuple[str, str]:
    """The title and the caption of one of the `FIGURES` or the `SUMMARIES`."""
    study = results.study
    output = (FIGURES | SUMMARIES)[name]
    experiments = output.experiments_in(study)
    fields = defaultdict(
        str,
        baseline=_baseline(results, experiments),
        focus=Names(study).label(study.focus) if study.focus else "The focus",
        imbalances=", ".join(map(str, study.imbalances)),
        stand_in=_appended(_stand_in(results, experiments)),
        picked=_appended(_picked(results, experiments, name in FIGURES)),
        small=_appended(_small(results)),
        remarks=_appended(_remarks(results, experiments)),
        too_few=_appended([too_few_graphs(comparisons)]),
    )
    if any("wi" in experiment.columns for experiment in experiments):
        fields["brackets"] = (
            " In brackets is the median imbalance of a method's parts: less even parts allow "
            "smaller cuts."
        )
        fields["shares"] = (
            ", and medians of the shares. Only runs that keep the imbalance of "
            f"{experiments[0].imbalance(study)} count, except in the median WI"
        )
    if any(map(results.partial, experiments)):
        fields["hollow"] = " A hollow point covers only so many of the graphs as its label says."
    if study.claims:
        fields["beside"] = " beside the paper's values,"
    text = output.caption.format_map(fields).replace("..", ".")
    return title_in(study, output.title).format_map(fields), text


def title_in(study: Study, title: str) -> str:
    """A title, with the paper's number for it only in a study of the paper."""
    numbered = re.match(r"(?:Figure|Appendix) \S+: (.)(.*)", title)
    return numbered[1].upper() + numbered[2] if numbered and not study.claims else title
