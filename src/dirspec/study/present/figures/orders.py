"""The figures of orders: 1.1 and 4.1, the cache misses, and appendix C."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dirspec.graph.digraph import Graph
from dirspec.metrics.order import PAPER_ORDER_METRICS
from dirspec.pictures.plots import spy
from dirspec.study.analysis.means import ratios
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import ORDERS
from dirspec.study.present.figures.axes import log_axis, profile
from dirspec.study.present.figures.style import Style, literal

_MOST_SETTINGS = 8  # of the methods that run only with settings
_DISTRIBUTIONS = {
    "edge_length": "Edge length",
    "reuse_distance": "Reuse distance",
    "edge_cut": "Edge cut",
}


def spy_plots(results: Results, style: Style, graph: Graph, orders: dict[str, list[int]]) -> Figure:
    """Draw figure 1.1: a graph's matrix under the order of each of these methods."""
    name = results.study.sources[str(results.study.spied)].name
    panels: list[tuple[str, str, Any]] = [("As given", "#555555", np.arange(graph.n))]
    panels += [(style.label(n), style.look(n)["color"], order) for n, order in orders.items()]
    side = (style.width - 4) / style.shape(len(panels), 12, 4)[1]
    figure, axes = style.panels(len(panels), (12, side + 3), margin=4, sharey=True)
    for panel, (title, colour, order) in zip(axes, panels, strict=True):
        spy(panel, graph, np.asarray(order, int), title, colour)
        panel.grid(False)
        panel.label_outer()
    figure.suptitle(f"{literal(name)}: {graph.n:,} vertices, {graph.m:,} edges")
    return figure


def profiles(results: Results, style: Style) -> Figure | None:
    methods = results.in_papers_figure(ORDERS)
    if not results.pivot(ORDERS, "mla", methods).notna().any(axis=None):
        return None
    runs = results.runs(ORDERS)
    lacking = runs["graph"][(runs["status"] == "absent") & runs["method"].isin(methods)].unique()
    metrics = results.metrics(ORDERS, PAPER_ORDER_METRICS)
    figure, axes = style.panels(len(metrics), (12, 14), methods, margin=3, sharey=True)
    for panel, metric in zip(axes, metrics, strict=True):
        factors = ratios(results.pivot(ORDERS, metric, methods).drop(lacking))
        profile(panel, factors, literal(results.titles[metric]), style.look)
    figure.supxlabel("Factor over the best method")
    figure.supylabel(f"Of {len(factors)} graphs, those within that factor (%)")
    return figure


def cache_misses(results: Results, style: Style) -> Figure | None:
    runs = results.runs(ORDERS).dropna(subset="curves")
    methods = results.drawn(ORDERS)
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
        solved = results.pivot(ORDERS, "mla", methods).loc[graphs].notna().all()
        for method in solved.index[solved]:
            rows = (runs["graph"].isin(graphs) & (runs["method"] == method)).to_numpy()
            panel.plot(2 ** np.arange(sizes), rates[rows].mean(0), ms=2.5, **style.look(method))
        panel.set(title=title, xlim=(0.8, 2**sizes))
        log_axis(panel, "x")
    figure.supxlabel("Values that the cache holds")
    figure.supylabel("Reads that miss (%)")
    return figure


def distributions(style: Style, graph: str, rows: list[dict[str, Any]]) -> Figure | None:
    """Draw the distributions of one graph's orders, each at its first seed."""
    curves = {row["method"]: row["curves"] for row in reversed(rows) if "curves" in row}
    ran = {row["method"] for row in rows if row["status"] != "absent"}
    methods = [method for method in style.names.known if method in ran]
    only_as_settings = [name for name in ran if style.names.variants[name].method.name not in ran]
    methods += sorted(only_as_settings)[:_MOST_SETTINGS]
    if not curves.keys() & methods:
        return None
    labels = list(map(style.label, methods))
    size = (12, 3.5 + 1.3 * len(methods))
    margin = style.margin_for(labels)
    figure, axes = style.panels(3, size, margin=margin, sharey=True)
    for panel, (name, title) in zip(axes, _DISTRIBUTIONS.items(), strict=True):
        worst = max(curves[method][name][-1] for method in curves.keys() & methods) or 1
        for place, method in (pair for pair in enumerate(methods) if pair[1] in curves):
            least, lower, median, upper, most = np.array(curves[method][name])[::25] / worst
            colour = style.look(method)["color"]
            panel.plot([least, most], [place] * 2, "|-", color=colour, lw=1)
            panel.barh(place, upper - lower, 0.65, lower, color=colour, alpha=0.45, lw=0)
            panel.plot(median, place, "|", color=colour, markersize=7, markeredgewidth=1.5)
        if name != "edge_cut" and worst > 30:  # lengths have long tails, and distances can be 0
            panel.set_xscale("symlog", linthresh=10 ** -np.floor(np.log10(worst)), linscale=0.5)
        panel.set(xlabel=title, xlim=(0, 1.05))
    axes[0].set_yticks(range(len(methods)), labels)
    axes[0].set_ylim(len(methods) - 0.4, -0.6)
    figure.suptitle(literal(graph))
    return figure
