"""The figures of sections 2 and 3."""

from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from dirspec.metrics.partition import PARTITION_METRICS
from dirspec.study.analysis.results import Results
from dirspec.study.present.figures.style import grid, legend, log_axis, look

_FAMILIES = {"er": "Erdős–Rényi", "ws": "Watts–Strogatz", "sbm": "Stochastic block model"}


def synthetic(results: Results) -> Figure | None:
    runs = results.tables["synthetic"].query("status == 'ok'")
    if runs.empty:
        return None
    methods, families = (
        [*results.methods("synthetic", ours=False), "reference"],
        runs["family"].unique(),
    )
    figure, axes = grid(len(families), 4, 0.7 + 2.2 * len(families), sharex=True)
    for row, family in zip(axes, families, strict=True):
        for panel, metric in zip(row, ["con", "rce", "wi", "rmce"], strict=True):
            for method in methods:
                own = runs[(runs["family"] == family) & (runs["method"] == method)]
                values = own[metric].astype(float).groupby(own["alpha"])
                line = {"linestyle": "--" if method == "reference" else "-", "markersize": 4}
                panel.plot(values.median(), **look(method), **line)
                low, high = values.quantile(0.25), values.quantile(0.75)
                panel.fill_between(
                    low.index, low, high, color=look(method)["color"], alpha=0.2, lw=0
                )
            panel.set(title=metric.upper() if family == families[0] else "")
            panel.set(xlabel="α" if family == families[-1] else "")
        row[0].set_ylabel(_FAMILIES[family])
    axes[0, 0].invert_xaxis()
    legend(figure, methods)
    return figure


def _scale_to(panel: Any, values: pd.DataFrame) -> None:
    """Logarithmic where the values span decades, and linear near 0 if that is among them."""
    least, most = values[values > 0].min(axis=None), values.max(axis=None)
    if most > 30 * least and (values == 0).any(axis=None):
        panel.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(least)), linscale=0.5)
        panel.set_ylim(bottom=0)
    elif most > 30 * least:
        log_axis(panel, "y")


def _boxes(panel: Any, values: pd.DataFrame, metric: str) -> None:
    palette = {method: look(method)["color"] for method in values}
    boxes = {"fill": False, "showfliers": False, "width": 0.7}
    sns.boxplot(values, palette=palette, ax=panel, **boxes)
    for place, method in enumerate(values):
        spread = np.linspace(-0.22, 0.22, len(values) + 2)[1:-1]
        panel.scatter(place + spread, values[method], s=9, alpha=0.55, lw=0, **look(method))
    panel.set(
        title=metric.upper(), xticks=[], xlabel="", ylabel=PARTITION_METRICS[metric].split(" (")[0]
    )
    if metric != "rmce":
        _scale_to(panel, values)


def _boxes_and_scatter(results: Results, table: str, metrics: list[str]) -> Figure | None:
    methods = results.methods(table, ours=False)
    values = {metric: results.pivot(table, metric, methods) for metric in [*metrics, "wi"]}
    if not values["wi"].notna().any(axis=None):
        return None
    figure, (axes,) = grid(1, len(metrics) + 1, 3.7, width_ratios=[1] * len(metrics) + [1.7])
    for panel, metric in zip(axes, metrics, strict=False):
        _boxes(panel, values[metric], metric)
    for method in methods:
        axes[-1].scatter(
            values["wi"][method], values["rce"][method], s=20, alpha=0.7, lw=0, **look(method)
        )
    axes[-1].set(title="RCE over WI", xlabel="Weight imbalance", ylabel="Ratio of cut edges")
    _scale_to(axes[-1], values["rce"])
    legend(figure, methods)
    return figure


def bipartition(results: Results) -> Figure | None:
    return _boxes_and_scatter(results, "bipartition", ["con", "rce", "rmce"])


def acyclic(results: Results) -> Figure | None:
    return _boxes_and_scatter(results, "acyclic", ["con", "rce"])


def acyclic_fix(results: Results) -> Figure | None:
    methods = results.methods("acyclic_fix", ours=False)
    npl = 100 * results.pivot("acyclic_fix", "npl", methods)
    if not npl.notna().any(axis=None):
        return None
    figure, (axes,) = grid(1, 3, 3.5)
    for panel, metric in zip(axes, ["con", "rce", "wi"], strict=True):
        change = results.pivot("acyclic_fix", f"delta_{metric}", methods)
        panel.axhline(0, color="0.4", lw=0.8)
        for method in methods:
            panel.scatter(npl[method], change[method], s=32, fc="none", **look(method))
        panel.set(xlabel="Preserved labels, NPL (%)", ylabel=f"Change in {metric.upper()}")
    legend(figure, methods)
    return figure
