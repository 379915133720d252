"""Each metric over a numeric option."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dirspec.study.analysis.curves import curve_table
from dirspec.study.analysis.results import Results
from dirspec.study.present.figures.style import DISTINCT, Style, literal
from dirspec.study.present.grids import header
from dirspec.support.errors import counted

_MOST_LINES = len(DISTINCT)  # in a panel, for the settings of a grid's other options


def _draw(panel: Any, points: pd.DataFrame, look: dict[str, Any]) -> None:
    panel.axhline(1, color="0.3", lw=0.8, ls=":")
    for default in points["default"].dropna()[:1]:
        panel.axvline(default, color="0.3", lw=0.8, ls=":")
    lines = list(points.sort_values("value").groupby("others"))[:_MOST_LINES]
    for colour, (others, line) in zip(DISTINCT, lines, strict=False):
        own = look | ({"color": colour} if len(lines) > 1 else {})
        x, label = line["value"].astype(float), literal(str(others)) or "default"
        panel.plot(x, line["ratio"], markersize=3, label=label, **own)
        panel.fill_between(
            x, line["ratio_low"], line["ratio_high"], color=own["color"], alpha=0.2, lw=0
        )
    if len(lines) > 1:
        panel.legend(frameon=False, fontsize="x-small")


def curves(results: Results, style: Style) -> Figure | None:
    table = curve_table(results).dropna(subset="ratio")
    groups = table.groupby(["table", "method", "option", "metric"], sort=False)
    if not len(groups):
        return None
    figure, axes = style.panels(len(groups), (13, 14), margin=2)
    room = (style.width - 2) / style.shape(len(groups), 13, 2)[1] - 1
    for panel, ((name, method, option, metric), points) in zip(axes, groups, strict=True):
        _draw(panel, points, style.look(method))
        label = style.wrapped(literal(results.labels(name).label(method)), room)
        about = style.wrapped(literal(header(metric, results.titles)), room)
        count = counted(points["graphs"].max(), "graph")
        panel.set(title=f"{label}\n{about}\non {count}", xlabel=literal(option))
    figure.supylabel("Ratio to the default")
    return figure
