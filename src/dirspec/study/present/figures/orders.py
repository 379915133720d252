"""The figures of section 4, and the cache misses."""

import numpy as np
from matplotlib.figure import Figure

from dirspec.metrics.order import PAPER_ORDER_METRICS
from dirspec.study.analysis.results import Results, ratios
from dirspec.study.present.figures.style import (
    grid,
    legend,
    literal,
    log_axis,
    look,
    profile,
)


def profiles(results: Results) -> Figure | None:
    methods = results.methods("orders", ours=False)
    if not results.pivot("orders", "mla", methods).notna().any(axis=None):
        return None
    figure, axes = grid(2, 4, 5.8, sharey=True)
    for panel, (metric, title) in zip(axes.flat, PAPER_ORDER_METRICS.items(), strict=True):
        profile(panel, ratios(results.pivot("orders", metric, methods)), title)
    figure.supxlabel("Factor over the best method", fontsize="medium")
    figure.supylabel("Graphs within that factor (%)", fontsize="medium")
    legend(figure, methods)
    return figure


def cache_misses(results: Results) -> Figure | None:
    runs = results.tables["orders"].dropna(subset="curves")
    methods = results.methods("orders", ours=True)
    if runs.empty:
        return None
    reads = {graph: max(results.facts[graph]["layout_edges"], 1) for graph in runs["graph"]}
    sizes = max(len(curves["misses"]) for curves in runs["curves"])
    misses = [np.pad(c["misses"], (0, sizes - len(c["misses"]))) for c in runs["curves"]]
    rates = 100 * np.array(misses) / runs["graph"].map(reads).to_numpy()[:, np.newaxis]
    largest = sorted(reads, key=lambda graph: -results.facts[graph]["layout_vertices"])[:2]
    panels = {"Mean over all graphs": list(reads)} | {literal(graph): [graph] for graph in largest}
    figure, (axes,) = grid(1, len(panels), 3.9, sharey=True)
    for panel, (title, graphs) in zip(axes, panels.items(), strict=True):
        for method in methods:
            own = (runs["graph"].isin(graphs) & (runs["method"] == method)).to_numpy()
            if own.any():
                panel.plot(2 ** np.arange(sizes), rates[own].mean(0), markersize=3, **look(method))
        panel.set(title=title, xlabel="Values that the cache holds")
        log_axis(panel, "x")
    axes[0].set_ylabel("Reads that miss (%)")
    legend(figure, methods)
    return figure
