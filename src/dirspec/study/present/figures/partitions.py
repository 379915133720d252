"""The figures of sections 2 and 3."""

from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from dirspec.metrics.partition import PARTITION_METRICS
from dirspec.study.analysis.results import Results
from dirspec.study.present.figures.style import grid, label, legend, log_axis, look

_FAMILIES = {"er": "Erdős–Rényi", "ws": "Watts–Strogatz", "sbm": "Stochastic block model"}


def synthetic(results: Results) -> Figure | None:
    runs = results.tables["synthetic"].query("status == 'ok'")
    if runs.empty:
        return None
    methods = [*results.methods("synthetic", ours=False), "reference"]
    families = runs["family"].unique()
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


def _scale_to(panel: Any, values: pd.DataFrame, axis: str) -> None:
    """Logarithmic where the values span decades, and linear near 0 if that is among them."""
    least, most = values[values > 0].min(axis=None), values.max(axis=None)
    if most > 30 * least and (values == 0).any(axis=None):
        scale = getattr(panel, f"set_{axis}scale")
        scale("symlog", linthresh=10 ** np.floor(np.log10(least)), linscale=0.5)
        panel.set(**{f"{axis}lim": (0, None)})
    elif most > 30 * least:
        log_axis(panel, axis)


def _boxes(panel: Any, values: pd.DataFrame, metric: str) -> None:
    palette = {method: look(method)["color"] for method in values}
    boxes = {"fill": False, "showfliers": False, "width": 0.7, "orient": "h"}
    sns.boxplot(values, palette=palette, ax=panel, **boxes)
    for place, method in enumerate(values):
        spread = np.linspace(-0.22, 0.22, len(values) + 2)[1:-1]
        panel.scatter(values[method], place + spread, s=9, alpha=0.45, lw=0, **look(method))
    panel.set_yticks(range(values.shape[1]), map(label, values))
    panel.set(title=metric.upper(), xlabel=PARTITION_METRICS[metric].split(" (")[0], ylabel="")
    if metric != "rmce":
        _scale_to(panel, values, "x")


def _boxes_and_scatter(results: Results, table: str, metrics: list[str]) -> Figure | None:
    """Each method has a scatter plot of its own, since their points often coincide."""
    methods = results.methods(table, ours=False)
    values = {metric: results.pivot(table, metric, methods) for metric in [*metrics, "wi"]}
    if not values["wi"].notna().any(axis=None):
        return None
    height = 1.2 + 0.45 * len(methods)
    figure, _ = grid(0, 0, height + 2.9)
    above, below = figure.subfigures(2, height_ratios=[height, 2.9], squeeze=False).flat
    for panel, metric in zip(above.subplots(1, len(metrics), sharey=True), metrics, strict=True):
        _boxes(panel, values[metric], metric)
    (axes,) = below.subplots(1, len(methods), sharex=True, sharey=True, squeeze=False)
    for panel, method in zip(axes, methods, strict=True):
        panel.scatter(values["wi"], values["rce"], s=12, color="0.87", lw=0)
        panel.scatter(
            values["wi"][method], values["rce"][method], s=22, alpha=0.8, lw=0, **look(method)
        )
        panel.set(title=label(method), xlabel="Weight imbalance (WI)")
    axes[0].set_ylabel("Ratio of cut edges (RCE)")
    _scale_to(axes[0], values["rce"], "y")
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
