"""Each figure and summary: its title, its caption, and whether a study has content for it.

A caption's fields in braces are filled in from the study's results, by `present/captions.py`.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from dirspec.methods import Origin
from dirspec.study.plan.study import Study

COMPARED_TABLES = "bipartition", "acyclic", "tight", "orders", "memory"


class Exhibit(NamedTuple):
    title: str
    caption: str
    has_content: Callable[[Study], bool]
    function: str = ""  # for a figure, "module:name" within study/present/figures
    table: str = ""  # the one table of runs that it shows, if it shows only one


def _has(*tables: str) -> Callable[[Study], bool]:
    return lambda study: any(table in study.contenders for table in tables)


def _has_ours_and_a_rival(*tables: str) -> Callable[[Study], bool]:
    def has_content(study: Study) -> bool:
        kinds = (
            {study.known[name.partition(".")[0]].origin is Origin.OURS for name in names}
            for names in (study.contenders.get(table, []) for table in tables)
        )
        return {True, False} in kinds

    return has_content


def _has_a_pair(study: Study) -> bool:
    return any(len(study.contenders.get(table, [])) > 1 for table in COMPARED_TABLES)


def _has_a_focus(study: Study) -> bool:
    lists = (study.contenders.get(table, []) for table in ("bipartition", "acyclic", "orders"))
    return any({True, False} == set(map(study.in_focus, names)) for names in lists)


def _has_settings(study: Study) -> bool:
    tables = "bipartition", "acyclic", "orders"
    return any("." in name for table in tables for name in study.contenders.get(table, []))


def has_a_curve(study: Study) -> bool:
    listed = {name.partition(".")[0] for names in study.contenders.values() for name in names}
    return any(numeric_options(study, method) for method in listed)


def numeric_options(study: Study, method: str) -> list[str]:
    """The options of a method's sweeps and grid whose values are all numbers."""
    lists = (
        item for key in ("sweeps", "grid") for item in study.settings[key].get(method, {}).items()
    )
    numeric = (name for name, values in lists if values and {*map(type, values)} <= {int, float})
    return list(dict.fromkeys(numeric))


def _judges(study: Study) -> bool:
    return bool(study.settings.get("claims"))


FIGURES = {
    "overview": Exhibit(
        "At a glance",
        "Each method's ratio to {baseline} on the same graph, in geometric mean, and from six "
        "graphs up with a 95% bootstrap interval. Lower is better.{brackets}{hollow}"
        "{picked}{remarks}",
        lambda study: bool(study.contenders),
        "overview:overview",
    ),
    "focus": Exhibit(
        "{focus} on each graph",
        "Each metric over the best that any other method reached on the same graph. Left of 1, "
        "{focus} is the better. A row is empty where no two results can be compared. Means are "
        "geometric.{picked}{remarks}",
        _has_a_focus,
        "ratios:focus",
    ),
    "fig1_1_spy": Exhibit(
        "Figure 1.1: the matrix under each order",
        "Each edge is a dot. Dots near the diagonal are short edges.",
        _has("orders"),
        "matrices:spy_plots",
        "orders",
    ),
    "fig2_1_synthetic": Exhibit(
        "Figure 2.1: planted partitions",
        "Median and interquartile range over the draws. α is the share of the planted cut's edges "
        "that run backwards. A method that finds the planted partition follows the red line."
        "{small}{remarks}",
        _has("synthetic"),
        "partitions:synthetic",
        "synthetic",
    ),
    "fig2_2_bipartition": Exhibit(
        "Figure 2.2: bi-partitions of directed graphs",
        "One point for each graph; lower is better. Below, each method's cut over its imbalance, "
        "with the other methods in grey. RMCE is 0 when all cut edges run one way.{remarks}",
        _has("bipartition"),
        "partitions:bipartition",
        "bipartition",
    ),
    "fig3_1_acyclic_fix": Exhibit(
        "Figure 3.1: what the acyclic fix changes",
        "Each metric after the acyclic fix less its value before, over the share of vertices that "
        "keep their side. Below 0 the fix is an improvement.{remarks}",
        _has("acyclic_fix"),
        "partitions:acyclic_fix",
        "acyclic_fix",
    ),
    "fig3_2_acyclic": Exhibit(
        "Figure 3.2: acyclic bi-partitions",
        "One point for each graph; lower is better.{stand_in}{remarks}",
        _has("acyclic"),
        "partitions:acyclic",
        "acyclic",
    ),
    "optimum": Exhibit(
        "Acyclic bi-partitions against the optimum",
        "One point for each graph on which a method keeps the bound on the imbalance. At a filled "
        "point, the lower bound is the proved optimum; at a hollow one, the optimum may be higher. "
        "In brackets is the geometric mean over the proved optima, or else on how many graphs the "
        "method gave a result that keeps the imbalance.{remarks}",
        _has("acyclic"),
        "optimum:optimum",
    ),
    "tradeoff": Exhibit(
        "Cut against imbalance",
        "Each method's cut over the imbalance that it reached, when it was allowed {imbalances}. "
        "A point is hollow where the method went past what it was allowed. The pale line is a "
        "lower bound on every acyclic cut that is at least as even; at a filled square it is the "
        "proved optimum.{remarks}",
        _has("tradeoff"),
        "tradeoff:tradeoff",
        "tradeoff",
    ),
    "fig4_1_profiles": Exhibit(
        "Figure 4.1: performance profiles of the orders",
        "The share of graphs on which a method is within a factor of the best; higher is better. "
        "The axis ends soon after 20, and a failed run is never within. Where a value is 0, all "
        "values of that graph gain 1.{stand_in}{picked}{remarks}",
        _has("orders"),
        "orders:profiles",
        "orders",
    ),
    "refined_directed": Exhibit(
        "Refined bi-partitions of directed graphs",
        "Forward cut plus four times backward cut, over the least that another method found "
        "within the same balance bound, on each graph and in the mean over each planted family. "
        "Left of 1, dirspec's method is the better. Means are geometric.{remarks}",
        _has_ours_and_a_rival("bipartition", "synthetic"),
        "ratios:directed",
        "bipartition",
    ),
    "refined_cuts": Exhibit(
        "Refined acyclic bi-partitions",
        "Each cut over the least that another method found within the same bound on the imbalance. "
        "Under the loose bound, the parts themselves can be far less even than the rival's; the "
        "tight one compares like with like. Left of 1, dirspec's method is the better. Means are "
        "geometric.{remarks}",
        _has_ours_and_a_rival("acyclic"),
        "ratios:cuts",
    ),
    "refined_orders": Exhibit(
        "Refined orders",
        "Each metric over the best that another method reached on the same graph: by default, and "
        "with that metric as the objective where the study ran it so. Left of 1, dirspec's method "
        "is the better. Means are geometric.{remarks}",
        _has_ours_and_a_rival("orders"),
        "ratios:orders",
        "orders",
    ),
    "kway_profiles": Exhibit(
        "Partitions into k parts",
        "The share of graphs and values of k on which a method is within a factor of the best; "
        "for the heaviest part, of the bound max(heaviest vertex, total / k). For the cut and the "
        "volume, a partition past the balance bound is never within.{remarks}",
        _has("kway"),
        "scheduling:kway",
        "kway",
    ),
    "memory_profiles": Exhibit(
        "Orders for the least memory",
        "The share of graphs on which a method's peak is within a factor of the best method's, and "
        "of the lower bound. At a factor of 1 over the bound, the order is proved optimal."
        "{remarks}",
        _has("memory"),
        "scheduling:memory",
        "memory",
    ),
    "cache_misses": Exhibit(
        "Cache misses",
        "The share of reads that miss a cache of the least recently used values, exactly, from "
        "the reuse distances: the mean over all graphs, and the two largest.{remarks}",
        _has("orders"),
        "orders:cache_misses",
        "orders",
    ),
    "sweeps": Exhibit(
        "Options",
        "Each setting against the method as the study runs it, or else against its first setting, "
        "in geometric mean over the graphs. Blue is better and red is worse. For RMCE and WI it is "
        "the difference of the means. Cuts count on the graphs where all settings keep the "
        "imbalance.{remarks}",
        _has_settings,
        "sweeps:sweeps",
    ),
    "curves": Exhibit(
        "Metrics over a parameter",
        "Each metric over its value at the method's default, or else at its first setting, in "
        "geometric mean over the graphs. The band is a 95% bootstrap interval from six graphs up, "
        "and with fewer the range over the graphs. The dotted lines cross at the default. Lower is "
        "better.{remarks}",
        has_a_curve,
        "curves:curves",
    ),
}
DISTRIBUTIONS = Exhibit(
    "Appendix C: distributions per graph",
    "Box: quartiles and median. Whiskers: least and greatest. The worst method's greatest is 1.",
    _has("orders"),
)
_PARTITIONS = (
    "Geometric means over the graphs of the ratio to {baseline} on the same graph, and medians of "
    "the shares. Only runs that keep the imbalance of {imbalance} count, except in the median WI. "
    "Lower is better.{picked}{remarks}"
)
BY_GRAPH = Exhibit("{metric} on each graph", "From the table {table}.{remarks}", lambda study: True)
SUMMARIES = {
    "theses": Exhibit(
        "The paper's theses",
        "The ratio of the first method to the second, in geometric mean over the graphs; and on "
        "how many graphs the first is better, equal and worse. p is from a two-sided test that "
        "flips the signs of the differences, alone and with Holm's correction over the rows of the "
        "same thesis. An outcome is weak where only the former is below 0.05. Two bisections are "
        "compared only on the graphs where both keep the allowed imbalance.{remarks}",
        _judges,
    ),
    "claims": Exhibit(
        "The paper's claims",
        "From low to high is the range that a value could take over the missing graphs, the seeds "
        "and the random draws. A claim is settled if it has the same outcome in all of that range.",
        _judges,
    ),
    "readings": Exhibit(
        "The contradicted claims under other readings of the paper",
        "Each reading changes one choice that the paper leaves open. A cell has the measured value "
        "and what becomes of the contradiction. The readings were chosen to look for causes, so "
        "one that fits proves nothing; ‡ marks one that was added after its effect had been seen.",
        lambda study: bool(study.reread),
    ),
    "graphs": Exhibit(
        "Appendix B: the graphs",
        "As measured,{beside} and what each experiment's instance kept. "
        "Entries count the diagonal and stored zeros; symmetry is in percent.",
        lambda study: bool(study.settings["graphs"]),
    ),
    "synthetic_summary": Exhibit(
        "Planted partitions",
        "Means over the graphs. Recovered is the share of vertices on their planted side.{remarks}",
        _has("synthetic"),
    ),
    "bipartition_summary": Exhibit("Bi-partitions", _PARTITIONS, _has("bipartition")),
    "acyclic_fix_summary": Exhibit(
        "The acyclic fix", "Means over the graphs.{remarks}", _has("acyclic_fix")
    ),
    "acyclic_summary": Exhibit("Acyclic bi-partitions", _PARTITIONS, _has("acyclic")),
    "tight_summary": Exhibit(
        "Acyclic bi-partitions into even parts",
        _PARTITIONS,
        _has("tight"),
    ),
    "orders_summary": Exhibit(
        "Orders",
        "Geometric means over the graphs of the ratio to {baseline} on the same graph. Lower is "
        "better.{picked}{remarks}",
        _has("orders"),
    ),
    "kway_summary": Exhibit(
        "Partitions into k parts",
        "Geometric means of the ratio to the best balanced partition, for the methods whose "
        "partitions are all balanced; and of the heaviest part to its bound. Where the least "
        "imbalance is asked for, a partition is balanced if its heaviest part is within 3% of the "
        "lightest that any method reached. A span counts at any balance.{remarks}",
        _has("kway"),
    ),
    "memory_summary": Exhibit(
        "Orders for the least memory",
        "Geometric means of the ratio to the best method and to the bound, and the share of orders "
        "that are proved optimal.{remarks}",
        _has("memory"),
    ),
    "comparisons": Exhibit(
        "Could a difference be chance?",
        "The ratio of the first method to the second, in geometric mean over the graphs that both "
        "solved within the allowed imbalance. "
        "p is from a two-sided test that flips the signs of the differences, with Holm's "
        "correction for all the pairs on one metric. From 0.05 up, the difference could be chance. "
        "An interval is for its pair alone.{too_few}{picked}{remarks}",
        _has_a_pair,
    ),
}


def general_caption(figure: str) -> str:
    """A figure's title and caption, as far as they can be told before there are results."""
    fields = defaultdict(str, baseline="the best of the paper's methods", focus="The focus")
    fields["imbalances"] = "each of several"
    return f"{FIGURES[figure].title}. {FIGURES[figure].caption}".format_map(fields)
