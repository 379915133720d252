import importlib
from typing import Any

from dirspec.study.analysis.loading import load_results
from dirspec.study.analysis.names import Names
from dirspec.study.experiments import ORDERS
from dirspec.study.instances import load_instance
from dirspec.study.outputs import FIGURES
from dirspec.study.present.figures.orders import distributions, spy_plots
from dirspec.study.present.figures.style import Style
from dirspec.study.records import Request, load
from dirspec.study.study import Study


def plot_figure(
    request: Request,
    *,
    figure: str,
    scores: str,
    output: list[str],
    spied: list[str] | None = None,
    graph: list[str] | None = None,
    records: list[str] | None = None,
) -> None:
    """Draw one of the `FIGURES` of a study.

    Figure 1.1 also reads a `graph`, and the `records` of the methods in `spied`.
    """
    results = load_results(scores)
    entry = FIGURES[figure]
    style = Style(results.study.figures, results.labels(*entry.experiments_in(results.study)))
    drawn = None
    if entry.has_content(results.study) and entry.function != "spy_plots":
        drawn = getattr(importlib.import_module(entry.module), entry.function)(results, style)
    elif spied and graph and records:
        loaded = dict(zip(spied, map(load, records), strict=True))
        orders = {name: run["result"] for name, run in loaded.items() if run["status"] == "ok"}
        if orders:
            drawn = spy_plots(results, style, load_instance(graph[0], "layout"), orders)
    style.save(drawn, output, request.id)


def plot_distributions(
    request: Request, *, study: dict[str, Any], scores: str, output: list[str]
) -> None:
    """Draw one graph's part of appendix C. `study` has only that graph."""
    alone = Study.from_json(study)
    (name,) = alone.graphs
    rows = load(scores)["tables"].get(ORDERS.name, [])
    failed = {row["method"] for row in rows if row["status"] != "ok"}
    style = Style(alone.figures, Names(alone, failed))
    style.save(distributions(style, name, rows), output, request.id)
