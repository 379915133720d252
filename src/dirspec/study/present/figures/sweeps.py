"""What the options of a study's sweeps change."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from dirspec.methods import Task
from dirspec.options import OBJECTIVES
from dirspec.study.analysis.known import KNOWN
from dirspec.study.analysis.results import Results, geometric_mean, ratios
from dirspec.study.plan.study import Variant
from dirspec.study.present.figures.style import grid, label, literal

_SHOWN = {
    Task.BIPARTITION: ("bipartition", ["cut", "con", "rmce", "wi"]),
    Task.ACYCLIC: ("acyclic", ["cut", "con", "wi"]),
    Task.ORDER: ("orders", list(OBJECTIVES[:5])),
}
_OFTEN_ZERO = "rmce", "wi"
_FULL_COLOUR = 0.4  # the logarithm of a ratio, or a difference, at which a cell is darkest


def _effects(results: Results, method: str, variants: list[Variant]) -> pd.DataFrame:
    """For each setting and metric the logarithm of its ratio, or else its difference."""
    (table, metrics), effects = _SHOWN[KNOWN[method].task], {}
    for metric in metrics:
        values = results.pivot(table, metric, [variant.name for variant in variants])
        usual = results.pivot(table, metric, [method])[method]
        if metric in _OFTEN_ZERO:
            effects[metric] = values.sub(usual, axis=0).mean()
        else:
            effects[metric] = np.log(geometric_mean(ratios(values, usual)))
    return pd.DataFrame(effects).set_axis([literal(variant.setting) for variant in variants])


def _as_text(effects: pd.Series) -> pd.Series:
    if effects.name in _OFTEN_ZERO:
        return effects.map("{:+.2f}".format)
    return np.exp(effects).map("× {:.2f}".format)


def sweeps(results: Results) -> Figure | None:
    groups = {}
    for method in results.study.settings["sweeps"]:
        table, _ = _SHOWN[KNOWN[method].task]
        solved = set(results.tables[table].query("status == 'ok'")["method"])
        swept = [v for v in results.variants.values() if v.method == method and v.swept]
        if method in solved and any(variant.name in solved for variant in swept):
            groups[method] = _effects(results, method, swept)
    if not groups:
        return None
    rows = [len(effects) for effects in groups.values()]
    figure, axes = grid(len(rows), 1, 0.32 * sum(rows) + 0.75 * len(rows), height_ratios=rows)
    colours = {"cmap": "vlag", "vmin": -_FULL_COLOUR, "vmax": _FULL_COLOUR, "cbar": False}
    for panel, (method, effects) in zip(axes.flat, groups.items(), strict=True):
        sns.heatmap(
            effects, annot=effects.apply(_as_text), fmt="", linewidths=2, ax=panel, **colours
        )
        panel.xaxis.tick_top()
        panel.tick_params(length=0, labelrotation=0)
        panel.set_title(label(method), loc="left", fontweight="bold")
    return figure
