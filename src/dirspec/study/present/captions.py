"""The title and the caption of a table or a figure, with what is true of this study filled in."""

import re
from collections import Counter, defaultdict

import pandas as pd

from dirspec.study.analysis.findings import too_few_graphs
from dirspec.study.analysis.names import FAILED, UNBALANCED, Names
from dirspec.study.analysis.paper import STAND_INS
from dirspec.study.analysis.results import MOST_SETTINGS, Results
from dirspec.study.plan.exhibits import BY_GRAPH, FIGURES, SUMMARIES

_PAPERS_SIZE = 1000  # vertices of a planted graph
_MOST_NAMED = 3  # methods of a baseline


def _baseline(results: Results, tables: list[str]) -> str:
    label = Names(results.study.settings).label
    baselines = {table: results.baseline(table) for table in tables}
    if all(names == results.contenders(table) for table, names in baselines.items()):
        return "the best method"
    names = list(dict.fromkeys(name for names in baselines.values() for name in names))
    if len(tables) == 1 and len(names) <= _MOST_NAMED:
        return "the best of " * (len(names) > 1) + " and ".join(map(label, names))
    sound = " without failed runs" * any(map(results.failed_in, tables))
    if all(set(names) <= set(results.papers(table)) for table, names in baselines.items()):
        return f"the best of the methods of Pasadakis et al.{sound}"
    return f"the best of the methods of Pasadakis et al.{sound}, or of all where there is none,"


def _stand_in(results: Results, tables: list[str]) -> str:
    label = Names(results.study.settings).label
    shown = [name for table in tables for name in results.in_papers_figure(table)]
    return "".join(
        f" dagP was not run. {label(ours)}, dirspec's implementation of its method, stands in."
        for theirs, ours in STAND_INS.items()
        if ours in shown and theirs not in shown and results.study.settings.get("claims")
    )


def _picked(results: Results, tables: list[str], is_figure: bool) -> str:
    families = (Counter(n.partition(".")[0] for n in results.contenders(t)) for t in tables)
    most = max((count for family in families for count in family.values()), default=0)
    cut = is_figure and any(results.drawn(t) != results.contenders(t) for t in tables)
    return (
        " All settings of a method are scored on the same graphs, so the best of them looks better "
        "than it would on new ones."
    ) * (most > 1) + f" Only a method's best {MOST_SETTINGS} settings are drawn." * cut


def _small(results: Results) -> str:
    """The caption's sentences on why a planted cut is missed in graphs below the paper's size."""
    runs, sizes = results.tables["synthetic"], results.study.planted_sizes
    missed = (runs["recovered"][runs["method"] == "spectral-dir"].astype(float) < 0.9).any()
    return (
        f" These graphs have only {min(sizes):,} vertices. Their degrees therefore vary more than "
        f"at {_PAPERS_SIZE:,}, and a few vertices of low degree or "
        "a chance cluster give a lower eigenvalue than the planted cut, which Spectral-dir then "
        "misses."
    ) * bool(missed and min(sizes) < _PAPERS_SIZE)


def _remarks(results: Results, tables: list[str]) -> str:
    """What the marks mean, who is absent, and how the seeds were combined."""
    label, said = Names(results.study.settings).label, ""
    if any(name in results.failed for table in tables for name in results.names(table)):
        said += (
            f" {FAILED} marks a method with failed runs. Where it failed it has no mean or median, "
            "since that would cover only the easier graphs."
        )
    if any(map(results.unbalanced_in, tables)):
        said += (
            f" {UNBALANCED} marks a method with runs past the allowed imbalance, where a small cut "
            "is easy."
        )
    for table in tables:
        for name in sorted(results.absent_in(table)):
            status = results.tables[table].query("method == @name")["status"]
            said += (
                f" {label(name)} has answers for {status.eq('ok').sum()} of {len(status)} graphs."
            )
    if any(results.tables[table]["seed"].nunique() > 1 for table in tables):
        said += (
            f" A graph's value is the median over {len(results.study.settings['seeds'])} seeds; a "
            "method that draws nothing at random ran once. Ticks, bars and ranges of seeds show "
            "what single seeds give."
        )
    return said


def tables_behind(results: Results, name: str) -> list[str]:
    """The tables of runs that one of the `FIGURES` or the `SUMMARIES` shows."""
    table = FIGURES[name].table if name in FIGURES else name.removesuffix("_summary")
    others = [name for name in results.study.contenders if name != "tradeoff"]
    return [table] if table in results.tables else others


def by_graph_caption(results: Results, table: str, metric: str) -> tuple[str, str]:
    title = BY_GRAPH.title.format(metric=results.titles.get(metric, metric.capitalize()))
    return title, BY_GRAPH.caption.format(table=table, remarks=_remarks(results, [table]))


def caption(results: Results, name: str, comparisons: pd.DataFrame) -> tuple[str, str]:
    """The title and the caption of one of the `FIGURES` or the `SUMMARIES`."""
    exhibit, settings = (FIGURES | SUMMARIES)[name], results.study.settings
    tables = tables_behind(results, name)
    has_parts = any("wi" in results.tables[table] for table in tables)
    fields = defaultdict(
        str,
        baseline=_baseline(results, tables),
        focus=Names(settings).label(settings["focus"]) if "focus" in settings else "The focus",
        brackets=" In brackets is the median imbalance of a method's parts: less even parts allow "
        "smaller cuts." * has_parts,
        hollow=" A hollow point covers only so many of the graphs as its label says."
        * any(map(results.partial, tables)),
        beside=" beside the paper's values," * bool(settings.get("claims")),
        imbalance=str(settings["tight_imbalance" if tables == ["tight"] else "imbalance"]),
        imbalances=", ".join(map(str, results.study.imbalances)),
        stand_in=_stand_in(results, tables),
        picked=_picked(results, tables, name in FIGURES),
        small=_small(results),
        remarks=_remarks(results, tables),
        too_few="".join(f" {sentence}" for sentence in too_few_graphs(comparisons)),
    )
    text = exhibit.caption.format_map(fields).replace("..", ".")
    return title_in(settings, exhibit.title).format_map(fields), text


def title_in(settings: dict[str, object], title: str) -> str:
    """A title, with the paper's number for it only in a study of the paper."""
    numbered = re.match(r"(?:Figure|Appendix) \S+: (.)(.*)", title)
    return numbered[1].upper() + numbered[2] if numbered and not settings.get("claims") else title
