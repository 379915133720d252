"""Each method's cut over the imbalance that it reached, above the least possible cut."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dirspec.methods import Task
from dirspec.study.analysis.names import BOUND
from dirspec.study.analysis.results import Results
from dirspec.study.present.figures.axes import log_axis
from dirspec.study.present.figures.style import Style, literal

_MOST_PANELS = 60  # tables/tradeoff.csv has the other graphs


def _draw_bound(panel: Any, results: Results, graph: str, runs: pd.DataFrame, colour: str) -> None:
    """Draw steps, since a bound at one imbalance also holds at each smaller one."""
    known = {i: results.bounds[f"tradeoff-{i}"] for i in results.study.imbalances}
    bounds = pd.DataFrame(
        {i: rows.loc[graph] for i, rows in known.items() if graph in rows.index}
    ).T
    if len(bounds):
        lower, met = bounds["lower_bound"], runs["imbalance"][runs["proved"].eq(True)]
        panel.step([0, *lower.index], [lower.iloc[0], *lower], where="pre", color=colour, lw=3.5)
        proved = (bounds["least"] <= lower) | lower.index.isin(met)
        fill = [colour if is_proved else "white" for is_proved in proved]
        panel.scatter(lower.index, lower, 60, fill, marker="s", edgecolors=colour, zorder=2)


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
    solved = results.tables["tradeoff"].query("status == 'ok'")
    methods = [name for name in results.drawn("tradeoff") if (solved["method"] == name).any()]
    cases = list(solved.groupby(["task", "graph"], sort=False))[:_MOST_PANELS]
    if not cases:
        return None
    legend = methods + [BOUND] * any(task == Task.ACYCLIC for (task, _), _ in cases)
    figure, axes = style.panels(len(cases), (14, 13), legend, margin=2, sharex=True)
    for panel, ((task, graph), runs) in zip(axes, cases, strict=True):
        if task == Task.ACYCLIC:
            _draw_bound(panel, results, graph, runs, style.look(BOUND)["color"])
        for method in (name for name in methods if (runs["method"] == name).any()):
            _draw_method(panel, runs[runs["method"] == method], style.look(method))
        panel.set_title(literal(graph) + ", not acyclic" * (task != Task.ACYCLIC))
        if 0 < 10 * runs["cut"].min() < runs["cut"].max():
            log_axis(panel, "y")
    figure.supxlabel("Imbalance reached (WI)")
    figure.supylabel("Cut")
    return figure
