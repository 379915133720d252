"""The picture that opens a report."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dirspec.study.analysis.intervals import estimate, geometric
from dirspec.study.analysis.results import Results, over_the_papers
from dirspec.study.present.figures.style import grid, label, look, ratio_axis

_PANELS = {
    ("orders", "mla"): "Orders: total edge length",
    ("acyclic", "cut"): "Acyclic bi-partitions, imbalance up to {imbalance}: cut edges",
    ("tight", "cut"): "The same up to {tight_imbalance}, on graphs where all keep that",
    ("bipartition", "backward"): "Directed bi-partitions: backward edges",
    ("memory", "peak_memory"): "Orders: peak memory",
    ("synthetic", "backward"): "Planted partitions: backward edges",
    ("kway", "volume"): "k parts: volume",
}
_MOST, _ABREAST = 4, 2  # panels; more would not leave room for the names


def _means(results: Results, table: str, metric: str) -> pd.DataFrame:
    """For each method, best first, its ratio with the interval, and its name in the picture."""
    methods = results.methods(table, ours=True)
    ratios = over_the_papers(results, table, metric)[methods]
    if table == "tight":  # the paper's methods promise no balance, and gain by missing it
        ratios = ratios[results.pivot(table, "balanced", methods).eq(1).all(axis=1)]
    means = estimate(ratios, geometric)
    means["name"] = list(map(label, methods))
    if "wi" in results.tables[table]:
        means["name"] += (
            results.pivot(table, "wi", methods)
            .loc[ratios.index]
            .median()
            .map(" [{:.2f}]".format)
            .astype(str)
        )
    return means.dropna(subset="value").sort_values("value", kind="stable")


def overview(results: Results) -> Figure | None:
    panels: dict[str, pd.DataFrame] = {}
    for (table, metric), title in _PANELS.items():
        if len(results.tables[table]) and len(means := _means(results, table, metric)):
            panels |= {title.format(**results.study.settings): means} if len(panels) < _MOST else {}
    if not panels:
        return None
    rows, columns = -(-len(panels) // _ABREAST), min(len(panels), _ABREAST)
    figure, axes = grid(rows, columns, 0.4 + rows * (0.8 + 0.22 * max(map(len, panels.values()))))
    for unused in axes.flat[len(panels) :]:
        unused.set_visible(False)
    for panel, (title, means) in zip(axes.flat, panels.items(), strict=False):
        panel.axvline(1, color="0.3", lw=1)
        for place, (method, (value, low, high, _)) in enumerate(means.iterrows()):
            panel.hlines(
                place,
                np.fmin(low, value),
                np.fmax(high, value),
                look(method)["color"],
                lw=2,
                alpha=0.5,
            )
            panel.plot(value, place, markersize=7, **look(method))
        panel.set_yticks(range(len(means)), means["name"])
        panel.set_title(title, loc="right")
        panel.set(ylim=(len(means) - 0.5, -0.5))
        ratio_axis(panel, ticks=3)
    figure.supxlabel("Ratio to the best of the paper's methods; lower is better", fontsize="medium")
    return figure
