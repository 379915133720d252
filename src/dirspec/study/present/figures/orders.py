"""The figures of section 4 and appendix C, and the cache misses."""

import numpy as np
from matplotlib.figure import Figure

from dirspec.metrics.order import PAPER_ORDER_METRICS
from dirspec.study.analysis.results import Results, ratios
from dirspec.study.present.figures.style import grid, label, legend, literal, log_axis, look

_DISTRIBUTIONS = {
    "edge_length": "Edge length",
    "reuse_distance": "Reuse distance",
    "edge_cut": "Edge cut",
}
_WIDEST = 20  # a few huge factors would squeeze all the others


def profiles(results: Results) -> Figure | None:
    methods = results.methods("orders", ours=False)
    if not results.pivot("orders", "mla", methods).notna().any(axis=None):
        return None
    figure, axes = grid(2, 4, 5.8, sharey=True)
    for panel, (metric, title) in zip(axes.flat, PAPER_ORDER_METRICS.items(), strict=True):
        factors = ratios(results.pivot("orders", metric, methods))
        end = 1.15 * np.clip(factors.max(axis=None), 1.5, _WIDEST)
        for method in methods[::-1]:
            steps = np.concatenate([[1], np.sort(factors[method].dropna().clip(upper=end)), [end]])
            share = [100 * (factors[method] <= step * (1 + 1e-9)).mean() for step in steps]
            panel.step(steps, share, where="post", markevery=0.3, markersize=4, **look(method))
        panel.set(title=title, xlim=(1, end), ylim=(-2, 102))
        log_axis(panel, "x")
    figure.supxlabel("Factor over the best method", fontsize="medium")
    figure.supylabel("Graphs within that factor (%)", fontsize="medium")
    legend(figure, methods)
    return figure


def distributions(results: Results) -> Figure | None:
    """For results of one graph, at its first seed."""
    curves = results.tables["orders"].dropna(subset="curves").groupby("method")["curves"].first()
    methods = [method for method in results.methods("orders", ours=True) if method in curves]
    if not methods:
        return None
    figure, (axes,) = grid(1, 3, 0.9 + 0.24 * len(methods), sharey=True)
    for panel, (name, title) in zip(axes, _DISTRIBUTIONS.items(), strict=True):
        worst = max(curves[method][name][-1] for method in methods) or 1
        for place, method in enumerate(methods):
            least, lower, median, upper, most = np.array(curves[method][name])[::25] / worst
            colour = look(method)["color"]
            panel.plot([least, most], [place] * 2, "|-", color=colour, lw=1)
            panel.barh(place, upper - lower, 0.65, lower, color=colour, alpha=0.45, lw=0)
            panel.plot(median, place, "|", color=colour, markersize=11, markeredgewidth=2)
        if name != "edge_cut" and worst > 30:  # lengths have long tails, and distances can be 0
            panel.set_xscale("symlog", linthresh=10 ** -np.floor(np.log10(worst)), linscale=0.5)
        panel.set(xlabel=title, xlim=(0, 1.05))
    axes[0].set_yticks(range(len(methods)), map(label, methods))
    axes[0].invert_yaxis()
    figure.suptitle(literal(next(iter(results.facts))))
    return figure


def cache_misses(results: Results) -> Figure | None:
    runs, methods = (
        results.tables["orders"].dropna(subset="curves"),
        results.methods("orders", ours=True),
    )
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
