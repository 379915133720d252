"""Acyclic bisections against the least possible cut: at one imbalance, and over several."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dirspec.methods import Task
from dirspec.study.analysis.means import ratios
from dirspec.study.analysis.names import BOUND
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import (
    ACYCLIC,
    TIGHT,
    TRADEOFF,
    Experiment,
)
from dirspec.study.present.figures.axes import log_axis, ratio_axis
from dirspec.study.present.figures.style import Style, literal

_MOST_PANELS = 60  # tables/tradeoff.csv has the other graphs


def over_bound(results: Results, experiment: Experiment) -> tuple[pd.DataFrame, pd.Series]:
    """Each method's cuts over the lower bounds, and their mean over the proved optima.

    Only a method that keeps the imbalance on every graph has a mean.
    """
    bounds = results.bounds_at(experiment.imbalance(results.study))
    cuts = results.values(experiment, "cut", results.drawn(experiment, "cut"))
    factors = ratios(cuts.reindex(bounds.index), bounds["lower_bound"])
    means = np.exp(np.log(factors[bounds["proved"]]).mean(skipna=False))
    unfit = results.failed_in(experiment) | results.unbalanced_in(experiment)
    return factors, means.drop(list(unfit), errors="ignore").dropna().sort_values()


def optimum(results: Results, style: Style) -> Figure | None:
    study = results.study
    shown = [
        e for e in (ACYCLIC, TIGHT) if e.runs(study) and len(results.bounds_at(e.imbalance(study)))
    ]
    if not shown:
        return None
    rows = max(len(results.drawn(experiment, "cut")) for experiment in shown)
    figure, axes = style.panels(len(shown), (style.width, 3.5 + 1.9 * rows), sharex=True)
    for panel, experiment in zip(axes, shown, strict=True):
        imbalance = experiment.imbalance(study)
        factors, means = over_bound(results, experiment)
        style.names = results.labels(experiment)
        solved = results.bounds_at(imbalance)["proved"]
        names = [*means.index, *factors.columns.difference(means.index, sort=False)]
        labels = []
        spread = np.linspace(-0.3, 0.3, len(factors) + 2)[1:-1]  # so that equal values all show
        for place, name in enumerate(names):
            colour = style.look(name)["color"]
            values = factors[name]
            fill = [colour if known else "white" for known in solved]
            panel.scatter(values, place + spread, 9, fill, edgecolors=colour, lw=0.6, zorder=3)
            kept = f"{values.count()} of {len(values)} kept"
            labels.append(
                f"{style.label(name)} [{f'{means[name]:.2f}' if name in means else kept}]"
            )
        panel.set_yticks(range(len(names)), labels)
        panel.set_ylim(len(names) - 0.5, -0.5)
        title = f"Imbalance up to {imbalance}: {solved.sum()} of {len(solved)} optima proved"
        panel.set_title(style.wrapped(title), loc="right")
    ratio_axis(axes[-1])
    figure.supxlabel("Cut over the lower bound")
    return figure


def _draw_bound(panel: Any, bounds: pd.DataFrame, colour: str) -> None:
    """Draw steps, since a bound at one imbalance also holds at each smaller one."""
    if bounds.empty:
        return
    imbalances = bounds["imbalance"]
    lower = bounds["lower_bound"]
    panel.step([0, *imbalances], [lower.iloc[0], *lower], where="pre", color=colour, lw=3.5)
    fill = [colour if is_proved else "white" for is_proved in bounds["proved"]]
    panel.scatter(imbalances, lower, 60, fill, marker="s", edgecolors=colour, zorder=2)


def _draw_method(panel: Any, runs: pd.DataFrame, look: dict[str, Any]) -> None:
    """Draw the medians over the seeds, with a bar from the least cut to the greatest."""
    groups = runs.astype({"wi": float, "cut": float, "balanced": bool}).groupby("imbalance")
    x, y = groups["wi"].median(), groups["cut"].median()
    kept = groups["balanced"].all()
    panel.plot(x, y, color=look["color"], lw=0.8)
    panel.vlines(x, groups["cut"].min(), groups["cut"].max(), look["color"], lw=0.8)
    dots = {"marker": look["marker"], "edgecolors": look["color"], "lw": 0.7, "zorder": 3}
    panel.scatter(x[~kept], y[~kept], 44, "white", **dots)  # larger, to show around a filled one
    panel.scatter(x[kept], y[kept], 12, look["color"], **dots)


def tradeoff(results: Results, style: Style) -> Figure | None:
    solved = results.runs(TRADEOFF).query("status == 'ok'")
    methods = [name for name in results.drawn(TRADEOFF) if (solved["method"] == name).any()]
    cases = list(solved.groupby(["task", "graph"], sort=False))[:_MOST_PANELS]
    if not cases:
        return None
    legend = methods + ([BOUND] if any(task == Task.ACYCLIC for (task, _), _ in cases) else [])
    figure, axes = style.panels(len(cases), (14, 13), legend, margin=2, sharex=True)
    for panel, ((task, graph), runs) in zip(axes, cases, strict=True):
        if task == Task.ACYCLIC:
            bounds = results.bounds[results.bounds["imbalance"].isin(results.study.imbalances)]
            _draw_bound(panel, bounds[bounds["graph"] == graph], style.look(BOUND)["color"])
        for method in (name for name in methods if (runs["method"] == name).any()):
            _draw_method(panel, runs[runs["method"] == method], style.look(method))
        panel.set_title(literal(graph) + (", not acyclic" if task != Task.ACYCLIC else ""))
        if 0 < 10 * runs["cut"].min() < runs["cut"].max():
            log_axis(panel, "y")
    figure.supxlabel("Imbalance reached (WI)")
    figure.supylabel("Cut")
    return figure
