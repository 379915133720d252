"""The figures of section 4, and the cache misses."""

import numpy as np
from matplotlib.figure import Figure

from dirspec.metrics.order import PAPER_ORDER_METRICS
from dirspec.study.analysis.means import ratios
from dirspec.study.analysis.results import Results
from dirspec.study.present.figures.axes import log_axis, profile
from dirspec.study.present.figures.style import Style, literal


def profiles(results: Results, style: Style) -> Figure | None:
    methods = results.in_papers_figure("orders")
    if not results.pivot("orders", "mla", methods).notna().any(axis=None):
        return None
    runs = results.tables["orders"]
    lacking = runs["graph"][(runs["status"] == "absent") & runs["method"].isin(methods)].unique()
    metrics = results.metrics("orders", PAPER_ORDER_METRICS)
    figure, axes = style.panels(len(metrics), (12, 14), methods, margin=3, sharey=True)
    for panel, metric in zip(axes, metrics, strict=True):
        factors = ratios(results.pivot("orders", metric, methods).drop(lacking))
        profile(panel, factors, literal(results.titles[metric]), style.look)
    figure.supxlabel("Factor over the best method")
    figure.supylabel(f"Of {len(factors)} graphs, those within that factor (%)")
    return figure


def cache_misses(results: Results, style: Style) -> Figure | None:
    runs, methods = results.tables["orders"].dropna(subset="curves"), results.drawn("orders")
    if runs.empty:
        return None
    reads = {graph: max(results.facts[graph]["layout_edges"], 1) for graph in runs["graph"]}
    sizes = max(len(curves["misses"]) for curves in runs["curves"])
    misses = [np.pad(c["misses"], (0, sizes - len(c["misses"]))) for c in runs["curves"]]
    rates = 100 * np.array(misses) / runs["graph"].map(reads).to_numpy()[:, np.newaxis]
    largest = sorted(reads, key=lambda graph: -results.facts[graph]["layout_vertices"])[:2]
    panels = {"Mean over all graphs": list(reads)} | {literal(graph): [graph] for graph in largest}
    figure, axes = style.panels(len(panels), (15, 15), methods, margin=3, sharey=True)
    for panel, (title, graphs) in zip(axes, panels.items(), strict=True):
        solved = results.pivot("orders", "mla", methods).loc[graphs].notna().all()
        for method in solved.index[solved]:
            rows = (runs["graph"].isin(graphs) & (runs["method"] == method)).to_numpy()
            panel.plot(2 ** np.arange(sizes), rates[rows].mean(0), ms=2.5, **style.look(method))
        panel.set(title=title, xlim=(0.8, 2**sizes))
        log_axis(panel, "x")
    figure.supxlabel("Values that the cache holds")
    figure.supylabel("Reads that miss (%)")
    return figure
