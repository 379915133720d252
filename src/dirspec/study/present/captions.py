"""The title and the caption of a table or a figure, with what is true of this study filled in."""

from collections import Counter, defaultdict

import pandas as pd

from dirspec.study.analysis.findings import too_few_graphs
from dirspec.study.analysis.names import FAILED, Names
from dirspec.study.analysis.paper import STAND_INS
from dirspec.study.analysis.results import MOST_SETTINGS, Results
from dirspec.study.plan.contents import FIGURES, SUMMARIES

_TABLE_OF = {
    "fig2_1_synthetic": "synthetic",
    "fig2_2_bipartition": "bipartition",
    "fig3_1_acyclic_fix": "acyclic_fix",
    "fig3_2_acyclic": "acyclic",
    "optimum": "acyclic",
    "fig4_1_profiles": "orders",
    "refined_directed": "bipartition",
    "refined_cuts": "acyclic",
    "refined_orders": "orders",
    "kway_profiles": "kway",
    "memory_profiles": "memory",
    "cache_misses": "orders",
}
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
        if ours in shown and theirs not in shown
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
        f" These graphs have only {min(sizes):,} vertices, where the paper's have "
        f"{_PAPERS_SIZE:,}. Their degrees therefore vary more, and a few vertices of low degree or "
        "a chance cluster give a lower eigenvalue than the planted cut, which Spectral-dir then "
        "misses."
    ) * bool(missed and min(sizes) < _PAPERS_SIZE)


def _failed(results: Results, tables: list[str]) -> str:
    marked = any(name in results.failed for table in tables for name in results.names(table))
    return (
        f" {FAILED} marks a method with failed runs. Where it failed it has no mean or median, "
        "since that would cover only the easier graphs."
    ) * marked


def caption(results: Results, name: str, comparisons: pd.DataFrame) -> tuple[str, str]:
    """The title and the caption of one of the `FIGURES` or the `SUMMARIES`."""
    exhibit, study = (FIGURES | SUMMARIES)[name], results.study
    table = _TABLE_OF.get(name, name.removesuffix("_summary"))
    tables = [table] if table in results.tables else list(study.contenders)
    has_parts = any("wi" in results.tables[table] for table in tables)
    fields = defaultdict(
        str,
        baseline=_baseline(results, tables),
        focus=Names(study.settings).label(study.settings["focus"])
        if "focus" in study.settings
        else "The focus",
        brackets=" In brackets is the median imbalance of a method's parts: less even parts allow "
        "smaller cuts." * has_parts,
        stand_in=_stand_in(results, tables),
        picked=_picked(results, tables, name in FIGURES),
        small=_small(results),
        failed=_failed(results, tables),
        too_few="".join(f" {sentence}" for sentence in too_few_graphs(comparisons)),
    )
    return exhibit.title.format_map(fields), exhibit.caption.format_map(fields).replace("..", ".")
