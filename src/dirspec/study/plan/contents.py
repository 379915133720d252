"""The columns of the tables, and which files a study writes and publishes."""

from dirspec.study.plan.exhibits import DISTRIBUTIONS, FIGURES, SUMMARIES, has_a_curve
from dirspec.study.plan.study import TASK_OF_TABLE, Study

# The metrics by name. Their own modules would be slow for the Snakefile to import.
METRICS = {
    "orders": (
        *("bandwidth", "mla", "median_edge_length", "max_reuse", "total_reuse", "median_reuse"),
        *("cut_width", "median_edge_cut", "peak_live", "peak_memory"),
    ),
    "bipartition": ("cut", "backward", "volume", "con", "rce", "wi", "rmce"),
}
COLUMNS = (
    *("graph", "method", "seed", "status", "seconds", "megabytes", "message", "parts", "run"),
    *("family", "alpha", "draw", "vertices", "recovered", "balanced", "heaviest", "lower_bound"),
    *("gap", "proved", "curves", "watched", "dirspec", "ok", "runs", "failed", "npl"),
    *("table", "metric", "first", "second", "graphs", "ratio", "p", "runs_solved"),
    *("imbalance", "task", "seeds", "span"),
)


RUN_TABLES = tuple(TASK_OF_TABLE)
TABLES = [*RUN_TABLES, "cache_misses", "curves", *SUMMARIES]
_HEADLINES = {"orders": "mla", "acyclic": "cut", "bipartition": "cut"}


def table_files(tables: list[str]) -> list[str]:
    """The files of these tables: CSV, and for a summary also Markdown and LaTeX."""
    forms = {name: ("csv", "md", "tex") if name in SUMMARIES else ("csv",) for name in tables}
    return [f"{name}.{form}" for name in tables for form in forms[name]]


def tables_of(study: Study) -> list[str]:
    """The tables that have rows in a study."""
    summaries = (name for name, exhibit in SUMMARIES.items() if exhibit.has_content(study))
    extras = ["cache_misses"] * ("orders" in study.contenders) + ["curves"] * has_a_curve(study)
    return [*study.contenders, *extras, *summaries]


def metric_tables_of(study: Study) -> list[str]:
    """The tables of graphs by methods that a study writes unasked, each as TABLE.METRIC."""
    names = []
    for table in (table for table in _HEADLINES if table in study.contenders):
        ours = METRICS["orders" if table == "orders" else "bipartition"]
        shown = [
            m for m in study.settings.get("show", []) if m in (*ours, *study.own_metrics(table))
        ]
        names += [f"{table}.{metric}" for metric in shown or [_HEADLINES[table]]]
    return names


def figures_of(study: Study) -> list[str]:
    return [name for name, exhibit in FIGURES.items() if exhibit.has_content(study)]


def distributions_of(study: Study) -> list[str]:
    graphs = study.real if DISTRIBUTIONS.has_content(study) else []
    return [f"distributions/{graph}" for graph in graphs]


_UNPUBLISHED = "kway", "memory", "focus", "tradeoff"  # the paper's study has no content for these
PUBLISHED_TABLES = [
    *(f"{name}.csv" for name in (*RUN_TABLES[:6], "graphs", "claims", "comparisons")),
    *("theses.csv", "readings.csv", "curves.csv"),
    *(f"{name}.md" for name in SUMMARIES if not name.startswith((*_UNPUBLISHED, "comparisons"))),
]
PUBLISHED_FIGURES = [name for name in FIGURES if not name.startswith(_UNPUBLISHED)]
