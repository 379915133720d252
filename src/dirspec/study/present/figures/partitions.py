"""The figures of sections 2 and 3."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dirspec.study.analysis.means import complete
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import (
    ACYCLIC,
    ACYCLIC_FIX,
    BIPARTITION,
    SYNTHETIC,
    Experiment,
)
from dirspec.study.present.figures.axes import log_axis
from dirspec.study.present.figures.style import Style, literal
from dirspec.study.present.grids import header

_FAMILIES = {"er": "Erdős–Rényi", "ws": "Watts–Strogatz", "sbm": "Stochastic block model"}


def _over_alpha(panel: Any, runs: pd.DataFrame, metric: str, look: dict[str, Any]) -> None:
    """Draw one method's median and quartiles, at each α where none of its runs failed."""
    values = runs[metric].astype(float).groupby(runs["alpha"])
    whole = values.count() == values.size()
    median, low, high = (values.quantile(share).where(whole) for share in (0.5, 0.25, 0.75))
    panel.plot(median, markersize=3, **look)
    panel.fill_between(low.index, low, high, color=look["color"], alpha=0.2, lw=0)


def synthetic(results: Results, style: Style) -> Figure | None:
    runs = results.runs(SYNTHETIC)
    if not (runs["status"] == "ok").any():
        return None
    methods = [*results.in_papers_figure(SYNTHETIC), "reference"]
    metrics = results.metrics(SYNTHETIC, ["con", "rce", "wi", "rmce"])
    titles = runs["family"].map(_FAMILIES)
    titles += runs["vertices"].map("\n{:,} vertices".format) if "vertices" in runs else ""
    rows, columns = style.shape(len(metrics), 11, 2)
    figure = style.figure(12 * rows * titles.nunique() + 2 + style.legend_height(methods))
    axes = figure.subplots(rows * titles.nunique(), columns, sharex=True, squeeze=False)
    for block, title in zip(axes.reshape(titles.nunique(), -1), titles.unique(), strict=True):
        for panel, metric in zip(block, metrics, strict=False):
            for method in methods:
                line = style.look(method) | {"linestyle": "--" if method == "reference" else "-"}
                _over_alpha(
                    panel, runs[(titles == title) & (runs["method"] == method)], metric, line
                )
            panel.set_title(literal(header(metric, results.titles)))
        for unused in block[len(metrics) :]:
            unused.set_visible(False)
        for first in block[::columns]:
            first.set_ylabel(title)
    axes[0, 0].invert_xaxis()
    axes[0, 0].locator_params(axis="x", nbins=3)  # more labels would touch
    figure.supxlabel("α")
    style.legend(figure, methods)
    return figure


def _scale_to(panel: Any, values: pd.DataFrame, axis: str) -> None:
    """Make an axis logarithmic if the values span decades, but linear near 0 if that is one."""
    least, most = values[values > 0].min(axis=None), values.max(axis=None)
    if most > 30 * least and (values == 0).any(axis=None):
        scale = getattr(panel, f"set_{axis}scale")
        scale("symlog", linthresh=10 ** np.floor(np.log10(least)), linscale=0.5)
        panel.set(**{f"{axis}lim": (0, None)})
    elif most > 30 * least:
        log_axis(panel, axis)


def _boxes(panel: Any, style: Style, values: pd.DataFrame, title: str, absent: set[str]) -> None:
    """Draw each method's values, and a box around them if it has one on every graph."""
    whole = complete(values, absent).dropna(axis=1, how="all")
    for place, method in enumerate(values):
        if method in whole and len(whole):
            line = {"color": style.look(method)["color"], "linewidth": 0.9}
            parts = {f"{part}props": line for part in ("box", "whisker", "cap", "median")}
            shape = {"positions": [place], "widths": 0.7, "orientation": "horizontal"}
            panel.boxplot(
                whole[method].dropna(), showfliers=False, manage_ticks=False, **shape, **parts
            )
        spread = np.linspace(-0.22, 0.22, len(values) + 2)[1:-1]
        panel.scatter(values[method], place + spread, s=6, alpha=0.45, lw=0, **style.look(method))
    panel.set_yticks(range(values.shape[1]), map(style.label, values))
    panel.set(title=literal(title), xlabel="", ylabel="", ylim=(values.shape[1] - 0.5, -0.5))


def _boxes_and_scatter(
    results: Results, style: Style, experiment: Experiment, usual: list[str]
) -> Figure | None:
    """Draw boxes, and a scatter plot for each method, since their points often coincide."""
    methods = results.in_papers_figure(experiment)
    metrics = results.metrics(experiment, usual)
    values = {
        metric: results.pivot(experiment, metric, methods) for metric in [*metrics, "wi", "rce"]
    }
    if not values["wi"].notna().any(axis=None):
        return None
    box_shape = style.shape(len(metrics), 13, style.margin_for(map(style.label, methods)))
    scatter_shape = style.shape(len(methods), 12, 4)
    heights = box_shape[0] * (4 + 2.4 * len(methods)), 2 + 13 * scatter_shape[0]
    figure = style.figure(sum(heights))
    above, below = figure.subfigures(2, height_ratios=heights, squeeze=False).flat
    boxes = list(above.subplots(*box_shape, sharey=True, squeeze=False).flat)
    for panel, metric in zip(boxes, metrics, strict=False):
        title = results.titles[metric].replace("Ratio of mis", "Mis")
        _boxes(panel, style, values[metric], title, results.absent_in(experiment))
        if metric != "rmce":
            _scale_to(panel, values[metric], "x")
    scatters = list(below.subplots(*scatter_shape, sharex=True, sharey=True, squeeze=False).flat)
    for panel, method in zip(scatters, methods, strict=False):
        panel.scatter(values["wi"], values["rce"], s=7, color="0.87", lw=0)
        points = values["wi"][method], values["rce"][method]
        panel.scatter(*points, s=13, alpha=0.8, lw=0, **style.look(method))
        panel.set_title(style.wrapped(style.label(method), 13))
    for unused in *boxes[len(metrics) :], *scatters[len(methods) :]:
        unused.set_visible(False)
    below.supxlabel("Weight imbalance (WI)")
    below.supylabel("Ratio of cut edges (RCE)")
    _scale_to(scatters[0], values["rce"], "y")
    return figure


def bipartition(results: Results, style: Style) -> Figure | None:
    return _boxes_and_scatter(results, style, BIPARTITION, ["con", "rce", "rmce"])


def acyclic(results: Results, style: Style) -> Figure | None:
    return _boxes_and_scatter(results, style, ACYCLIC, ["con", "rce"])


def acyclic_fix(results: Results, style: Style) -> Figure | None:
    methods = results.in_papers_figure(ACYCLIC_FIX)
    npl = 100 * results.pivot(ACYCLIC_FIX, "npl", methods)
    if not npl.notna().any(axis=None):
        return None
    figure, axes = style.panels(3, (17, 15), methods)
    for panel, metric in zip(axes, ["con", "rce", "wi"], strict=True):
        change = results.pivot(ACYCLIC_FIX, f"delta_{metric}", methods)
        panel.axhline(0, color="0.4", lw=0.8)
        for method in methods:
            panel.scatter(npl[method], change[method], s=18, fc="none", **style.look(method))
        panel.set(ylabel=f"Change in {metric.upper()}")
    figure.supxlabel("Preserved labels, NPL (%)")
    return figure
