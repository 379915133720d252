"""Appendix C."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dirspec.study.analysis.known import KNOWN
from dirspec.study.present.figures.style import grid, label, literal, look

_DISTRIBUTIONS = {
    "edge_length": "Edge length",
    "reuse_distance": "Reuse distance",
    "edge_cut": "Edge cut",
}


def distributions(graph: str, rows: list[dict[str, Any]]) -> Figure | None:
    """From the scored orders of one graph, at its first seed."""
    curves = {row["method"]: row["curves"] for row in reversed(rows) if "curves" in row}
    methods = [method for method in KNOWN if method in curves]
    if not methods:
        return None
    figure, (axes,) = grid(1, 3, 0.9 + 0.24 * len(methods), sharey=True)
    for panel, (name, title) in zip(axes, _DISTRIBUTIONS.items(), strict=True):
        worst = max(curves[method][name][-1] for method in methods) or 1
        for place, method in enumerate(methods):
            least, lower, median, upper, most = np.array(curves[method][name])[::25] / worst
            colour = look(method)["color"]
            panel.plot([least, most], [place] * 2, "|-", color=colour, lw=1)
            panel.barh(place, upper - lower, 0.65, lower, color=colour, alpha=0.45, lw=0)
            panel.plot(median, place, "|", color=colour, markersize=11, markeredgewidth=2)
        if name != "edge_cut" and worst > 30:  # lengths have long tails, and distances can be 0
            panel.set_xscale("symlog", linthresh=10 ** -np.floor(np.log10(worst)), linscale=0.5)
        panel.set(xlabel=title, xlim=(0, 1.05))
    axes[0].set_yticks(range(len(methods)), map(label, methods))
    axes[0].invert_yaxis()
    figure.suptitle(literal(graph))
    return figure
