"""What the settings of a study's sweeps and grids change."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from dirspec.metrics.order import PAPER_ORDER_METRICS
from dirspec.study.analysis.means import complete, geometric_mean, ratios
from dirspec.study.analysis.results import Results
from dirspec.study.present.figures.style import Style, literal
from dirspec.study.present.grids import header

_USUAL = {
    "bipartition": ["cut", "con", "rmce", "wi"],
    "acyclic": ["cut", "con", "wi"],
    "orders": list(PAPER_ORDER_METRICS),
}
_OFTEN_ZERO = "rmce", "wi"
_FULL_COLOUR = 0.4  # the logarithm of a ratio, or a difference, at which a cell is darkest
_MOST_ROWS = 100


def _effects(results: Results, table: str, family: list[str]) -> pd.DataFrame:
    """For each setting and metric, the logarithm of its ratio to the first, or its difference."""
    effects, (first, *others) = {}, family
    for metric in results.metrics(table, _USUAL[table]):
        both = results.values(table, metric, family)
        if results.unbalanced_in(table):  # then only the graphs on which all keep the imbalance
            both = both.dropna(subset=[name for name in family if name not in results.failed])
        values, usual = both[others], both[[first]]
        if metric in _OFTEN_ZERO:
            effects[metric] = complete(values.sub(usual[first], axis=0)).mean()
        else:
            effects[metric] = np.log(geometric_mean(ratios(values, usual[first])))
    return pd.DataFrame(effects).head(_MOST_ROWS)


def _as_text(effects: pd.Series) -> pd.Series:
    if effects.name in _OFTEN_ZERO:
        return effects.map("{:+.2f}".format)
    return np.exp(effects).map("×{:.2f}".format)


def sweeps(results: Results, style: Style) -> Figure | None:
    groups = {}
    for table in _USUAL:
        names = pd.Series(results.names(table), dtype=object)
        for _, family in names.groupby(names.map(lambda name: name.partition(".")[0]), sort=False):
            if len(family) > 1 and (found := _effects(results, table, list(family))).notna().any(
                axis=None
            ):
                groups[family.iloc[0]] = found
    if not groups:
        return None
    rows = [len(effects) for effects in groups.values()]
    figure = style.figure(1.9 * sum(rows) + 6 * len(rows))
    axes = figure.subplots(len(rows), squeeze=False, height_ratios=rows).flat
    colours = {"cmap": "vlag", "vmin": -_FULL_COLOUR, "vmax": _FULL_COLOUR, "cbar": False}
    for panel, (first, effects) in zip(axes, groups.items(), strict=True):
        settings = [
            literal(name.partition(".")[2]) + style.names.marks(name) for name in effects.index
        ]
        room = (style.width - style.margin_for(settings)) / effects.shape[1]
        titles = [style.wrapped(literal(header(m, results.titles)), room) for m in effects]
        texts = {"annot": effects.apply(_as_text), "xticklabels": titles, "yticklabels": settings}
        sns.heatmap(effects, fmt="", linewidths=1.5, ax=panel, **texts, **colours)
        panel.xaxis.tick_top()
        panel.tick_params(length=0, labelrotation=0, pad=2)
        panel.set(xlabel="", ylabel="")
        panel.set_title(f"Against {style.label(first)}", loc="left", fontweight="bold")
    return figure
