"""What the settings of a study's sweeps and grids change: as a table, and as curves."""

from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from dirspec.study.analysis.curves import curve_table
from dirspec.study.analysis.means import complete, geometric_mean, ratios
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import (
    BY_NAME,
    EXPERIMENTS,
    Experiment,
)
from dirspec.study.present.figures.style import DISTINCT, Style, literal
from dirspec.study.present.grids import header
from dirspec.support.errors import counted

_OFTEN_ZERO = "rmce", "wi"
_FULL_COLOUR = 0.4  # the logarithm of a ratio, or a difference, at which a cell is darkest
_MOST_ROWS = 100
_MOST_LINES = len(DISTINCT)  # in a panel, for the settings of a grid's other options


def _effects(results: Results, experiment: Experiment, family: list[str]) -> pd.DataFrame:
    """For each setting and metric, the logarithm of its ratio to the first, or its difference."""
    first, *others = family
    usual_metrics = [name for name in experiment.summarised if not name.startswith("peak_")]
    if "wi" in experiment.columns:
        usual_metrics.append("wi")
    effects = {}
    for metric in results.metrics(experiment, usual_metrics):
        both = results.values(experiment, metric, family)
        if results.unbalanced_in(experiment):  # so only graphs on which all keep the imbalance
            both = both.dropna(subset=[name for name in family if name not in results.failed])
        values = both[others]
        usual = both[[first]]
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
    swept = [experiment for experiment in EXPERIMENTS if experiment.sweeps]
    groups = {}
    for one, experiment in ((one, e) for e in swept for one in results.apart(e)):
        for method in one.study.sweeps | one.study.grid:
            family = [name for name in one.names(experiment) if one.method(name).name == method]
            if len(family) < 2:
                continue
            effects = _effects(one, experiment, family)
            if effects.notna().any(axis=None):
                groups[one.titled(f"Against {style.label(family[0])}")] = effects
    if not groups:
        return None
    rows = [len(effects) for effects in groups.values()]
    figure = style.figure(1.9 * sum(rows) + 6 * len(rows))
    axes = figure.subplots(len(rows), squeeze=False, height_ratios=rows).flat
    colours = {"cmap": "vlag", "vmin": -_FULL_COLOUR, "vmax": _FULL_COLOUR, "cbar": False}
    for panel, (heading, effects) in zip(axes, groups.items(), strict=True):
        settings = [
            literal(results.variant(name).setting_text) + style.names.marks(name)
            for name in effects.index
        ]
        room = (style.width - style.margin_for(settings)) / effects.shape[1]
        titles = [literal(header(metric, results.titles)) for metric in effects]
        longest_word = style.margin_for(word for title in titles for word in title.split())
        titles = [style.wrapped(title, max(room - 1, longest_word + 0.5)) for title in titles]
        texts = {"annot": effects.apply(_as_text), "xticklabels": titles, "yticklabels": settings}
        sns.heatmap(effects, fmt="", linewidths=1.5, ax=panel, **texts, **colours)
        panel.xaxis.tick_top()
        panel.tick_params(length=0, labelrotation=0, pad=2)
        if longest_word > 0.9 * room:  # or neighbours would touch
            panel.tick_params("x", labelsize="x-small")
        panel.set(xlabel="", ylabel="")
        panel.set_title(heading, loc="left", fontweight="bold")
    return figure


def _draw(panel: Any, points: pd.DataFrame, look: dict[str, Any]) -> None:
    panel.axhline(1, color="0.3", lw=0.8, ls=":")
    for default in points["default"].dropna()[:1]:
        panel.axvline(default, color="0.3", lw=0.8, ls=":")
    lines = list(points.sort_values("value").groupby("others"))[:_MOST_LINES]
    for colour, (others, line) in zip(DISTINCT, lines, strict=False):
        own = look | ({"color": colour} if len(lines) > 1 else {})
        x = line["value"].astype(float)
        label = literal(str(others)) or "default"
        panel.plot(x, line["ratio"], markersize=3, label=label, **own)
        panel.fill_between(
            x, line["ratio_low"], line["ratio_high"], color=own["color"], alpha=0.2, lw=0
        )
    if len(lines) > 1:
        panel.legend(frameon=False, fontsize="x-small")


def curves(results: Results, style: Style) -> Figure | None:
    table = curve_table(results).dropna(subset="ratio")
    table["parts"] = table["parts"].fillna(0) if "parts" in table else 0
    groups = table.groupby(["table", "parts", "method", "option", "metric"], sort=False)
    if not len(groups):
        return None
    figure, axes = style.panels(len(groups), (13, 14), margin=2)
    room = (style.width - 2) / style.shape(len(groups), 13, 2)[1] - 1
    for panel, ((name, parts, method, option, metric), points) in zip(axes, groups, strict=True):
        _draw(panel, points, style.look(method))
        label = style.wrapped(literal(results.labels(BY_NAME[name]).label(method)), room)
        about = style.wrapped(literal(header(metric, results.titles)), room)
        count = counted(points["graphs"].max(), "graph")
        if parts:
            count += f", in {parts} parts"
        panel.set(title=f"{label}\n{about}\non {count}", xlabel=literal(option))
    figure.supylabel("Ratio to the default")
    return figure
