"""The picture that opens a report."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dirspec.study.analysis.intervals import estimate, geometric
from dirspec.study.analysis.results import Results, over_the_papers
from dirspec.study.present.figures.style import grid, label, log_axis, look

_PANELS = {
    ("orders", "mla"): "Orders:\ntotal edge length",
    ("acyclic", "cut"): "Acyclic bi-partitions:\ncut edges",
    ("bipartition", "backward"): "Directed bi-partitions:\nbackward edges",
    ("memory", "peak_memory"): "Orders:\npeak memory",
    ("synthetic", "backward"): "Planted partitions:\nbackward edges",
    ("kway", "volume"): "k parts:\nvolume",
}
_MOST = 3  # panels; more would not leave room for the names


def overview(results: Results) -> Figure | None:
    panels: dict[str, pd.DataFrame] = {}
    for (table, metric), title in _PANELS.items():
        factors = over_the_papers(results, table, metric)[results.methods(table, ours=True)]
        means = (
            estimate(factors, geometric).dropna(subset="value").sort_values("value", kind="stable")
        )
        panels |= {title: means} if len(means) and len(panels) < _MOST else {}
    if not panels:
        return None
    figure, (axes,) = grid(1, len(panels), 1.3 + 0.27 * max(map(len, panels.values())))
    for panel, (title, means) in zip(axes, panels.items(), strict=True):
        panel.axvline(1, color="0.3", lw=1)
        for place, (method, (value, low, high)) in enumerate(means.iterrows()):
            panel.hlines(
                place,
                np.fmin(low, value),
                np.fmax(high, value),
                look(method)["color"],
                lw=2,
                alpha=0.5,
            )
            panel.plot(value, place, markersize=7, **look(method))
        panel.set_yticks(range(len(means)), map(label, means.index))
        panel.set(title=title, ylim=(len(means) - 0.5, -0.5))
        log_axis(panel, "x", ticks=3)
    figure.supxlabel("Ratio to the best of the paper's methods; lower is better", fontsize="medium")
    return figure
