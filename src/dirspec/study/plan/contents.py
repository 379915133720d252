"""The tables and figures of a study, with their captions."""

from typing import NamedTuple


class Exhibit(NamedTuple):
    title: str
    caption: str
    function: str = ""  # for a figure, "module:name" within study/present/figures


FIGURES = {
    "overview": Exhibit(
        "At a glance",
        "Each method over the best of the paper's methods on the same graph, in geometric mean, "
        "and from six graphs up with a 95% bootstrap interval. Lower is better. In brackets is the "
        "median imbalance of a method's parts: less even parts allow smaller cuts.",
        "overview:overview",
    ),
    "fig1_1_spy": Exhibit(
        "Figure 1.1: the matrix under each order",
        "Each edge is a dot. Dots near the diagonal are short edges.",
        "matrices:spy_plots",
    ),
    "fig2_1_synthetic": Exhibit(
        "Figure 2.1: planted partitions",
        "Median and interquartile range over the draws. α is the share of the planted cut's edges "
        "that run backwards. A method that finds the planted partition follows the red line.",
        "partitions:synthetic",
    ),
    "fig2_2_bipartition": Exhibit(
        "Figure 2.2: bi-partitions of directed graphs",
        "One point for each graph; lower is better. Below, each method's cut over its imbalance, "
        "with the other methods in grey. RMCE is 0 when all cut edges run one way.",
        "partitions:bipartition",
    ),
    "fig3_1_acyclic_fix": Exhibit(
        "Figure 3.1: what the acyclic fix changes",
        "Each metric after Algorithm 2 less its value before, over the share of vertices that "
        "keep their side. Below 0 the fix is an improvement.",
        "partitions:acyclic_fix",
    ),
    "fig3_2_acyclic": Exhibit(
        "Figure 3.2: acyclic bi-partitions",
        "One point for each graph; lower is better. Where dagP was not run, Multilevel-acyc, our "
        "implementation of its method, stands in.",
        "partitions:acyclic",
    ),
    "fig4_1_profiles": Exhibit(
        "Figure 4.1: performance profiles of the orders",
        "The share of graphs on which a method is within a factor of the best; higher is better. "
        "The axis ends soon after 20, and a failed run is never within. "
        "Where a value is 0, all values of that graph gain 1. "
        "Where dagP was not run, Multilevel-rec, our implementation of its method, stands in.",
        "orders:profiles",
    ),
    "refined_directed": Exhibit(
        "Refined bi-partitions of directed graphs",
        "Forward cut plus four times backward cut, over the least that another method found "
        "within the same balance bound, on each graph and in the mean over each planted family. "
        "Left of 1, ours is the better. Means are geometric.",
        "refined:directed",
    ),
    "refined_cuts": Exhibit(
        "Refined acyclic bi-partitions",
        "Each cut over the least that another method found within the same bound on the imbalance. "
        "Under the loose bound, the parts themselves can be far less even than the rival's; the "
        "tight one compares like with like. Left of 1, ours is the better. Means are geometric.",
        "refined:cuts",
    ),
    "refined_orders": Exhibit(
        "Refined orders",
        "Each metric over the best that another method reached on the same graph. Where the study "
        "ran it, the metric was the objective. Left of 1, ours is the better. Means are geometric.",
        "refined:orders",
    ),
    "kway_profiles": Exhibit(
        "Partitions into k parts",
        "The share of graphs and values of k on which a method is within a factor of the best; "
        "for the heaviest part, of the bound max(heaviest vertex, total / k). For the cut and the "
        "volume, a partition past the balance bound is never within.",
        "scheduling:kway",
    ),
    "memory_profiles": Exhibit(
        "Orders for the least memory",
        "The share of graphs on which a method's peak is within a factor of the best method's, and "
        "of the lower bound. At a factor of 1 over the bound, the order is proved optimal.",
        "scheduling:memory",
    ),
    "cache_misses": Exhibit(
        "Cache misses",
        "The share of reads that miss a cache of the least recently used values, exactly, from "
        "the reuse distances: the mean over all graphs, and the two largest.",
        "orders:cache_misses",
    ),
    "sweeps": Exhibit(
        "Options",
        "Each setting against the method as the study runs it, in geometric mean over the graphs. "
        "Blue is better and red is worse. For rmce and wi it is the difference of the means.",
        "sweeps:sweeps",
    ),
}
DISTRIBUTIONS = Exhibit(
    "Appendix C: distributions per graph",
    "Box: quartiles and median. Whiskers: least and greatest. The worst method's greatest is 1.",
    "orders:distributions",
)

SUMMARIES = {
    "claims": Exhibit("The paper's claims", ""),
    "graphs": Exhibit(
        "Appendix B: the graphs",
        "As measured, beside the paper's values, and what each experiment's instance kept. "
        "Entries count the diagonal and stored zeros; symmetry is in percent.",
    ),
    "synthetic_summary": Exhibit(
        "Planted partitions", "Means. Recovered is the share of vertices on their planted side."
    ),
    "bipartition_summary": Exhibit(
        "Bi-partitions",
        "Medians, and the share of graphs on which no method of the paper is better.",
    ),
    "acyclic_fix_summary": Exhibit("The acyclic fix", "Means over the graphs."),
    "acyclic_summary": Exhibit(
        "Acyclic bi-partitions",
        "Medians, and the share of graphs on which no method of the paper is better.",
    ),
    "tight_summary": Exhibit(
        "Acyclic bi-partitions into even parts",
        "The same under the tight bound on the imbalance. The cut is the geometric mean of the "
        "ratio to the best, over the graphs on which the method keeps that bound.",
    ),
    "orders_summary": Exhibit(
        "Orders", "Geometric means of the ratio to the best of the paper's methods on each graph."
    ),
    "kway_summary": Exhibit(
        "Partitions into k parts",
        "Geometric means of the ratio to the best balanced partition; and of the heaviest part to "
        "its bound. Where the least imbalance is asked for, only the refined methods look for it, "
        "and the others get a slack of 0.03, which allows smaller cuts.",
    ),
    "memory_summary": Exhibit(
        "Orders for the least memory",
        "Geometric means of the ratio to the best method and to the bound, and the share of orders "
        "that are proved optimal.",
    ),
    "comparisons": Exhibit(
        "Could a difference be chance?",
        "The first method over the second, in geometric mean over the graphs that both solved. p "
        "is from a two-sided test that flips the signs of the differences, with Holm's correction "
        "for all pairs on one metric. From 0.05 up, the difference could be chance. An interval is "
        "for its pair alone, and is left out where there are too few graphs for any p below 0.05.",
    ),
}
RUN_TABLES = (
    "synthetic",
    "bipartition",
    "acyclic_fix",
    "acyclic",
    "tight",
    "orders",
    "kway",
    "memory",
)
TABLE_FILES = [
    *(f"{name}.csv" for name in (*RUN_TABLES, "cache_misses")),
    *(f"{name}.{form}" for name in SUMMARIES for form in ("csv", "md", "tex")),
]
PUBLISHED_TABLES = [
    *(f"{name}.csv" for name in (*RUN_TABLES[:6], "graphs", "claims", "comparisons")),
    *(f"{name}.md" for name in SUMMARIES if not name.startswith(("kway", "memory", "comparisons"))),
]
PUBLISHED_FIGURES = [name for name in FIGURES if not name.startswith(("kway", "memory"))]
