"""Performance profiles of k-way partitions and of orders for memory."""

import pandas as pd
from matplotlib.figure import Figure

from dirspec.study.analysis.results import Results
from dirspec.study.analysis.scheduling import kway_factors, kway_metrics, memory_factors
from dirspec.study.experiments import KWAY
from dirspec.study.present.figures.axes import profile
from dirspec.study.present.figures.style import Style, literal

_TITLES = {
    "cut": "Cut, over the best",
    "volume": "Volume, over the best",
    "span": "Span, over the best",
    "heaviest": "Heaviest part, over its bound",
}


def _profiles(style: Style, panels: dict[str, pd.DataFrame]) -> Figure | None:
    *_, last = panels.values()
    if not last.notna().any(axis=None):
        return None
    figure, axes = style.panels(len(panels), (16, 15), last.columns, margin=3, sharey=True)
    for panel, (title, factors) in zip(axes, panels.items(), strict=True):
        profile(panel, factors, title, style.look)
    figure.supxlabel("Factor")
    figure.supylabel("Graphs within that factor (%)")
    return figure


def kway(results: Results, style: Style) -> Figure | None:
    panels = {}
    for one in results.apart(KWAY):
        for metric in kway_metrics(results):
            title = _TITLES.get(metric) or literal(results.titles[metric])
            panels[f"{one.parts} parts\n{title}"] = kway_factors(one, metric)
    return _profiles(style, panels)


def memory(results: Results, style: Style) -> Figure | None:
    panels = {
        "Peak memory, over the best": memory_factors(results, over_bound=False),
        "Peak memory, over the lower bound": memory_factors(results, over_bound=True),
    }
    return _profiles(style, panels)
