"""Appendix C."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dirspec.study.present.figures.style import Style, literal

_MOST_SETTINGS = 8  # of the methods that run only with settings
_DISTRIBUTIONS = {
    "edge_length": "Edge length",
    "reuse_distance": "Reuse distance",
    "edge_cut": "Edge cut",
}


def distributions(style: Style, graph: str, rows: list[dict[str, Any]]) -> Figure | None:
    """Draw the distributions of one graph's orders, each at its first seed."""
    curves = {row["method"]: row["curves"] for row in reversed(rows) if "curves" in row}
    ran = {row["method"] for row in rows if row["status"] != "absent"}
    methods = [method for method in style.names.known if method in ran]
    methods += sorted(name for name in ran if name.partition(".")[0] not in ran)[:_MOST_SETTINGS]
    if not curves.keys() & methods:
        return None
    labels = list(map(style.label, methods))
    size, margin = (12, 3.5 + 1.3 * len(methods)), style.margin_for(labels)
    figure, axes = style.panels(3, size, margin=margin, sharey=True)
    for panel, (name, title) in zip(axes, _DISTRIBUTIONS.items(), strict=True):
        worst = max(curves[method][name][-1] for method in curves.keys() & methods) or 1
        for place, method in (pair for pair in enumerate(methods) if pair[1] in curves):
            least, lower, median, upper, most = np.array(curves[method][name])[::25] / worst
            colour = style.look(method)["color"]
            panel.plot([least, most], [place] * 2, "|-", color=colour, lw=1)
            panel.barh(place, upper - lower, 0.65, lower, color=colour, alpha=0.45, lw=0)
            panel.plot(median, place, "|", color=colour, markersize=7, markeredgewidth=1.5)
        if name != "edge_cut" and worst > 30:  # lengths have long tails, and distances can be 0
            panel.set_xscale("symlog", linthresh=10 ** -np.floor(np.log10(worst)), linscale=0.5)
        panel.set(xlabel=title, xlim=(0, 1.05))
    axes[0].set_yticks(range(len(methods)), labels)
    axes[0].set_ylim(len(methods) - 0.4, -0.6)
    figure.suptitle(literal(graph))
    return figure
