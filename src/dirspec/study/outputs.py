"""Each figure and summary: its title, its caption, and whether a study has content for it.

A caption's fields in braces are filled in from the study's results, by `present/captions.py`.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from dirspec.methods import Origin
from dirspec.study.experiments import (
    ACYCLIC,
    ACYCLIC_FIX,
    BIPARTITION,
    EXPERIMENTS,
    KWAY,
    MEMORY,
    ORDERS,
    SYNTHETIC,
    TRADEOFF,
    Experiment,
    Summary,
    bounded_imbalances,
    experiments_of,
    published_instances,
    reread_graphs,
)
from dirspec.study.study import Study

BLANK = "This study has no result for this figure."
RECORDS_CREDIT = (
    "The published cuts are from Seemaier's thesis (KIT, 2020), which gave each program 8 hours or "
    "more for an instance, on other machines. The graphs here are rebuilt from the kernels' "
    "definitions."
)
_NO_AMOUNTS = "family", "task", "curves", "balanced", "proved", "already_acyclic"


class Output(NamedTuple):
    """A figure, or a table for people."""

    title: str
    caption: str
    has_content: Callable[[Study], bool]
    drawing: str = ""  # for a figure, "module:function" within present/figures
    experiment: Experiment | None = None  # the one that it shows, if it shows only one

    @property
    def module(self) -> str:
        return f"dirspec.study.present.figures.{self.drawing.partition(':')[0]}"

    @property
    def function(self) -> str:
        return self.drawing.partition(":")[2]

    def experiments_in(self, study: Study) -> list[Experiment]:
        """The experiments of a study whose runs this figure or table shows."""
        if self.experiment:
            return [self.experiment]
        return [experiment for experiment in experiments_of(study) if experiment.summary]


def _has(experiment: Experiment) -> Callable[[Study], bool]:
    return lambda study: bool(experiment.runs(study))


def _has_ours_and_a_rival(*experiments: Experiment) -> Callable[[Study], bool]:
    def has_content(study: Study) -> bool:
        return any(
            {v.method.origin is Origin.OURS for v in experiment.variants(study)} == {True, False}
            for experiment in experiments
        )

    return has_content


def _has_a_ranking(study: Study) -> bool:
    return any(len(e.variants(study)) > 1 for e in EXPERIMENTS if e.headline)


def _has_a_pair(study: Study) -> bool:
    return any(len(e.variants(study)) > 1 for e in EXPERIMENTS if e.compared)


def _has_a_focus(study: Study) -> bool:
    swept = [experiment for experiment in EXPERIMENTS if experiment.sweeps]
    return any(set(map(study.in_focus, e.variants(study))) == {True, False} for e in swept)


def _has_settings(study: Study) -> bool:
    swept = study.sweeps.keys() | study.grid.keys()
    variants = [v for e in EXPERIMENTS if e.sweeps for v in e.variants(study)]
    return any(variant.setting and variant.method.name in swept for variant in variants)


def _has_a_curve(study: Study) -> bool:
    variants = [v for e in EXPERIMENTS if e.sweeps for v in e.variants(study)]
    return any(study.numeric_options(variant.method.name) for variant in variants)


def _has_bounds(study: Study) -> bool:
    return bool(bounded_imbalances(study))


def _has_records(study: Study) -> bool:
    return bool(published_instances(study))


def _judges(study: Study) -> bool:
    return study.claims


FIGURES = {
    "overview": Output(
        "At a glance",
        "Each method's ratio to {baseline} on the same graph, in geometric mean, and from six "
        "graphs up with a 95% bootstrap interval. Lower is better.{brackets}{hollow}"
        "{picked}{remarks}",
        _has_a_ranking,
        "overview:overview",
    ),
    "focus": Output(
        "{focus} on each graph",
        "Each metric over the best that any other method reached on the same graph. Left of 1, "
        "{focus} is the better. A row is empty where no two results can be compared. Means are "
        "geometric.{picked}{remarks}",
        _has_a_focus,
        "ratios:focus",
    ),
    "fig1_1_spy": Output(
        "Figure 1.1: the matrix under each order",
        "Each edge is a dot. Dots near the diagonal are short edges.",
        _has(ORDERS),
        "orders:spy_plots",
        ORDERS,
    ),
    "fig2_1_synthetic": Output(
        "Figure 2.1: planted partitions",
        "Median and interquartile range over the draws. α is the share of the planted cut's edges "
        "that run backwards. A method that finds the planted partition follows the red line."
        "{small}{remarks}",
        _has(SYNTHETIC),
        "partitions:synthetic",
        SYNTHETIC,
    ),
    "fig2_2_bipartition": Output(
        "Figure 2.2: bi-partitions of directed graphs",
        "One point for each graph; lower is better. Below, each method's cut over its imbalance, "
        "with the other methods in grey. RMCE is 0 when all cut edges run one way.{remarks}",
        _has(BIPARTITION),
        "partitions:bipartition",
        BIPARTITION,
    ),
    "fig3_1_acyclic_fix": Output(
        "Figure 3.1: what the acyclic fix changes",
        "Each metric after the acyclic fix less its value before, over the share of vertices that "
        "keep their side. Below 0 the fix is an improvement.{remarks}",
        _has(ACYCLIC_FIX),
        "partitions:acyclic_fix",
        ACYCLIC_FIX,
    ),
    "fig3_2_acyclic": Output(
        "Figure 3.2: acyclic bi-partitions",
        "One point for each graph; lower is better.{stand_in}{remarks}",
        _has(ACYCLIC),
        "partitions:acyclic",
        ACYCLIC,
    ),
    "optimum": Output(
        "Acyclic bi-partitions against the optimum",
        "One point for each graph on which a method keeps the bound on the imbalance. At a filled "
        "point, the lower bound is the proved optimum; at a hollow one, the optimum may be higher. "
        "In brackets is the geometric mean over the proved optima, or else on how many graphs the "
        "method gave a result that keeps the imbalance.{remarks}",
        _has_bounds,
        "optima:optimum",
    ),
    "tradeoff": Output(
        "Cut against imbalance",
        "Each method's cut over the imbalance that it reached, when it was allowed {imbalances}. "
        "A point is hollow where the method went past what it was allowed. The pale line is a "
        "lower bound on every acyclic cut that is at least as even; at a filled square it is the "
        "proved optimum.{remarks}",
        _has(TRADEOFF),
        "optima:tradeoff",
        TRADEOFF,
    ),
    "fig4_1_profiles": Output(
        "Figure 4.1: performance profiles of the orders",
        "The share of graphs on which a method is within a factor of the best; higher is better. "
        "The axis ends soon after 20, and a failed run is never within. Where a value is 0, all "
        "values of that graph gain 1, or the least above 0 if that is less."
        "{stand_in}{picked}{remarks}",
        _has(ORDERS),
        "orders:profiles",
        ORDERS,
    ),
    "refined_directed": Output(
        "Refined bi-partitions of directed graphs",
        "Forward cut plus four times backward cut, over the least that another method found "
        "within the same balance bound, on each graph and in the mean over each planted family. "
        "Left of 1, dirspec's method is the better. Means are geometric.{remarks}",
        _has_ours_and_a_rival(BIPARTITION, SYNTHETIC),
        "ratios:directed",
        BIPARTITION,
    ),
    "refined_cuts": Output(
        "Refined acyclic bi-partitions",
        "Each cut over the least that another method found within the same bound on the imbalance. "
        "Under the loose bound, the parts themselves can be far less even than the rival's; the "
        "tight one compares like with like. Left of 1, dirspec's method is the better. Means are "
        "geometric.{remarks}",
        _has_ours_and_a_rival(ACYCLIC),
        "ratios:cuts",
    ),
    "refined_orders": Output(
        "Refined orders",
        "Each metric over the best that another method reached on the same graph: by default, and "
        "with that metric as the objective where the study ran it so. Left of 1, dirspec's method "
        "is the better. Means are geometric.{remarks}",
        _has_ours_and_a_rival(ORDERS),
        "ratios:orders",
        ORDERS,
    ),
    "kway_profiles": Output(
        "Partitions into k parts",
        "The share of graphs on which a method is within a factor of the best; "
        "for the heaviest part, of the bound max(heaviest vertex, total / k). For the cut and the "
        "volume, a partition past the balance bound is never within.{remarks}",
        lambda study: len(KWAY.variants(study)) > 1,
        "scheduling:kway",
        KWAY,
    ),
    "cut_over_record": Output(
        "PolyBench: cut over the best published",
        "Left of 1 is a new record. Means are geometric. " + RECORDS_CREDIT + "{remarks}",
        _has_records,
        "ratios:records",
        KWAY,
    ),
    "memory_profiles": Output(
        "Orders for the least memory",
        "The share of graphs on which a method's peak is within a factor of the best method's, and "
        "of the lower bound. At a factor of 1 over the bound, the order is proved optimal."
        "{remarks}",
        _has(MEMORY),
        "scheduling:memory",
        MEMORY,
    ),
    "cache_misses": Output(
        "Cache misses",
        "The share of reads that miss a cache of the least recently used values, exactly, from "
        "the reuse distances: the mean over all graphs, and the two largest.{remarks}",
        _has(ORDERS),
        "orders:cache_misses",
        ORDERS,
    ),
    "sweeps": Output(
        "Options",
        "Each setting against the method as the study runs it, or else against its first setting, "
        "in geometric mean over the graphs. Blue is better and red is worse. For RMCE and WI it is "
        "the difference of the means. Cuts count on the graphs where all settings keep the "
        "imbalance.{remarks}",
        _has_settings,
        "settings:sweeps",
    ),
    "curves": Output(
        "Metrics over a parameter",
        "Each metric over its value at the method's default, or else at its first setting, in "
        "geometric mean over the graphs. The band is a 95% bootstrap interval from six graphs up, "
        "and with fewer the range over the graphs. The dotted lines cross at the default. Lower is "
        "better.{remarks}",
        _has_a_curve,
        "settings:curves",
    ),
}
DISTRIBUTIONS = Output(
    "Appendix C: distributions per graph",
    "Box: quartiles and median. Whiskers: least and greatest. The worst method's greatest is 1.",
    _has(ORDERS),
)
_RATIOS = (
    "Geometric means over the graphs of the ratio to {baseline} on the same graph{shares}. "
    "Lower is better.{picked}{remarks}"
)
_SUMMARY_CAPTIONS = {
    SYNTHETIC: "Means over the graphs. Recovered is the share of vertices on their planted side."
    "{remarks}",
    KWAY: "For each number of parts, geometric means of the ratio to the best balanced partition, "
    "for the methods whose partitions are all balanced; and of the heaviest part to its bound. "
    "Where the least imbalance is asked for, a partition is balanced if its heaviest part is "
    "within 3% of the lightest that any method reached. A span counts at any balance.{remarks}",
    MEMORY: "Geometric means of the ratio to the best method and to the bound, and the share of "
    "orders that are proved optimal.{remarks}",
}


def _summary_of(experiment: Experiment) -> Output:
    usual = _RATIOS if experiment.summary is Summary.RATIOS else "Means over the graphs.{remarks}"
    text = _SUMMARY_CAPTIONS.get(experiment, usual)
    return Output(experiment.title, text, _has(experiment), experiment=experiment)


BY_GRAPH = Output("{metric} on each graph", "From the table {table}.{remarks}", lambda study: True)
SUMMARIES = {
    "theses": Output(
        "The paper's theses",
        "The ratio of the first method to the second, in geometric mean over the graphs; and on "
        "how many graphs the first is better, equal and worse. p is from a two-sided test that "
        "flips the signs of the differences, alone and with Holm's correction over the rows of the "
        "same thesis. An outcome is weak where only the former is below 0.05. Two bisections are "
        "compared only on the graphs where both keep the allowed imbalance.{remarks}",
        _judges,
    ),
    "claims": Output(
        "The paper's claims",
        "From low to high is the range that a value could take over the missing graphs, the seeds "
        "and the random draws. A claim is settled if it has the same outcome in all of that range.",
        _judges,
    ),
    "readings": Output(
        "The contradicted claims under other readings of the paper",
        "Each reading changes one choice that the paper leaves open. A cell has the measured value "
        "and what becomes of the contradiction. The readings were chosen to look for causes, so "
        "one that fits proves nothing; ‡ marks one that was added after its effect had been seen.",
        lambda study: bool(reread_graphs(study)),
    ),
    "graphs": Output(
        "Appendix B: the graphs",
        "As measured,{beside} and what each experiment's instance kept. "
        "Entries count the diagonal and stored zeros; symmetry is in percent.",
        lambda study: bool(study.graphs),
    ),
    **{f"{e.name}_summary": _summary_of(e) for e in EXPERIMENTS if e.summary},
    "records": Output(
        "PolyBench: the cuts beside the published ones",
        "Each column is a number of parts, at an imbalance of 0.03. A bold cut is below the best "
        "published one, and its partition is verified. dagP's are its best cuts. The means are "
        "geometric, of the ratio to the best published cut. " + RECORDS_CREDIT + "{remarks}",
        _has_records,
        experiment=KWAY,
    ),
    "comparisons": Output(
        "Could a difference be chance?",
        "The ratio of the first method to the second, in geometric mean over the graphs that both "
        "solved within the allowed imbalance. "
        "p is from a two-sided test that flips the signs of the differences, with Holm's "
        "correction for all the pairs on one metric. From 0.05 up, the difference could be chance. "
        "An interval is for its pair alone.{too_few}{picked}{remarks}",
        _has_a_pair,
    ),
}
_DETAILS = {  # tables that only programs read, each with whether a study has it
    "cache_misses": _has(ORDERS),
    "curves": _has_a_curve,
    "bounds": _has_bounds,
}
TABLES = [*(experiment.name for experiment in EXPERIMENTS), *_DETAILS, *SUMMARIES]


def tables_of(study: Study) -> list[str]:
    """The tables that have rows in a study."""
    details = [name for name, has_content in _DETAILS.items() if has_content(study)]
    summaries = [name for name, summary in SUMMARIES.items() if summary.has_content(study)]
    return [*(experiment.name for experiment in experiments_of(study)), *details, *summaries]


def table_files(tables: list[str]) -> list[str]:
    """The files of these tables: CSV, and for a summary also Markdown and LaTeX."""
    files = []
    for name in tables:
        forms = ["csv", "md", "tex"] if name in SUMMARIES else ["csv"]
        files += [f"{name}.{form}" for form in forms]
    return files


def numeric_columns(study: Study, experiment: Experiment) -> list[str]:
    """The columns of a table of runs that can be shown as graphs by methods."""
    own = [name for name in experiment.columns if name not in _NO_AMOUNTS]
    return ["seconds", "megabytes", *own, *experiment.own_metrics(study)]


def metric_tables_of(study: Study) -> list[str]:
    """The tables of graphs by methods that a study writes unasked, each as TABLE.METRIC."""
    names = []
    for experiment in experiments_of(study):
        if experiment.sweeps:
            shown = [name for name in study.show if name in numeric_columns(study, experiment)]
            usual = [study.kway.headline] if experiment is KWAY else experiment.compared[:1]
            names += [f"{experiment.name}.{metric}" for metric in shown or usual]
    return names


def figures_of(study: Study) -> list[str]:
    return [name for name, figure in FIGURES.items() if figure.has_content(study)]


def is_blank(picture: str) -> bool:
    """Whether a figure's file only says that the runs gave it nothing to show."""
    with open(picture, "rb") as file:
        return BLANK.encode() in file.read(2048)


def final_outputs(study: Study) -> list[str]:
    """List the files that a study's target builds, as paths within the study's folder."""
    files = [f"tables/{name}" for name in table_files(tables_of(study))]
    files += [f"tables/by_graph/{name}.tex" for name in metric_tables_of(study)]
    files += [f"figures/{name}.pdf" for name in figures_of(study)]
    return [*files, "report.html", "complete.json"]


def general_caption(figure: str) -> str:
    """A figure's title and caption, as far as they can be told before there are results."""
    fields = defaultdict(str, baseline="the best of the paper's methods", focus="The focus")
    fields["imbalances"] = "each of several"
    return f"{FIGURES[figure].title}. {FIGURES[figure].caption}".format_map(fields)
