"""Performance profiles of k-way partitions and of orders for memory."""

import pandas as pd
from matplotlib.figure import Figure

from dirspec.study.analysis.results import Results
from dirspec.study.analysis.scheduling import kway_factors, kway_metrics, memory_factors
from dirspec.study.present.figures.axes import profile
from dirspec.study.present.figures.style import Style, literal

_KWAY = {
    "cut": "Cut, over the best",
    "volume": "Volume, over the best",
    "span": "Span, over the best",
    "heaviest": "Heaviest part, over its bound",
}


def _profiles(style: Style, panels: dict[str, pd.DataFrame], cases: str) -> Figure | None:
    *_, last = panels.values()
    if not last.notna().any(axis=None):
        return None
    figure, axes = style.panels(len(panels), (16, 15), last.columns, margin=3, sharey=True)
    for panel, (title, factors) in zip(axes, panels.items(), strict=True):
        profile(panel, factors, title, style.look)
    figure.supxlabel("Factor")
    figure.supylabel(f"{cases} within that factor (%)")
    return figure


def kway(results: Results, style: Style) -> Figure | None:
    metrics = kway_metrics(results)
    panels = {_KWAY.get(m) or literal(results.titles[m]): kway_factors(results, m) for m in metrics}
    return _profiles(style, panels, "Cases")


def memory(results: Results, style: Style) -> Figure | None:
    panels = {
        "Peak memory, over the best": memory_factors(results, over_bound=False),
        "Peak memory, over the lower bound": memory_factors(results, over_bound=True),
    }
    return _profiles(style, panels, "Graphs")
