"""Performance profiles of k-way partitions and of orders for memory."""

import pandas as pd
from matplotlib.figure import Figure

from dirspec.study.analysis.results import Results, kway_factors, memory_factors
from dirspec.study.present.figures.style import grid, legend, profile


def _profiles(panels: dict[str, pd.DataFrame], cases: str) -> Figure | None:
    *_, last = panels.values()
    if not last.notna().any(axis=None):
        return None
    figure, (axes,) = grid(1, len(panels), 3.6, sharey=True)
    for panel, (title, factors) in zip(axes, panels.items(), strict=True):
        profile(panel, factors, title)
        panel.set_xlabel("Factor")
    axes[0].set_ylabel(f"{cases} within that factor (%)")
    legend(figure, last.columns)
    return figure


def kway(results: Results) -> Figure | None:
    titles = {
        "cut": "Cut, over the best",
        "volume": "Volume, over the best",
        "heaviest": "Heaviest part, over its bound",
    }
    return _profiles(
        {title: kway_factors(results, name) for name, title in titles.items()}, "Cases"
    )


def memory(results: Results) -> Figure | None:
    titles = {False: "Peak memory, over the best", True: "Peak memory, over the lower bound"}
    return _profiles(
        {title: memory_factors(results, own) for own, title in titles.items()}, "Graphs"
    )
