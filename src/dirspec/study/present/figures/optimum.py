"""Each acyclic bisection against the least possible cut."""

import numpy as np
from matplotlib.figure import Figure

from dirspec.study.analysis.optimum import main_bounds, mean_over_optimum, over_bound, solved_graphs
from dirspec.study.analysis.results import Results
from dirspec.study.present.figures.axes import ratio_axis
from dirspec.study.present.figures.style import Style


def optimum(results: Results, style: Style) -> Figure | None:
    tables = {t: bound for t, bound in main_bounds(results).items() if len(results.bounds[t])}
    if not tables:
        return None
    rows = max(len(results.drawn(table, "cut")) for table in tables)
    figure, axes = style.panels(len(tables), (style.width, 3.5 + 1.9 * rows), sharex=True)
    for panel, (table, imbalance) in zip(axes, tables.items(), strict=True):
        factors, means = over_bound(results, table), mean_over_optimum(results, table)
        style.names = results.labels(table)
        solved = factors.index.isin(solved_graphs(results, table))
        names, labels = [*means.index, *factors.columns.difference(means.index, sort=False)], []
        spread = np.linspace(-0.3, 0.3, len(factors) + 2)[1:-1]  # so that equal values all show
        for place, name in enumerate(names):
            colour, values = style.look(name)["color"], factors[name]
            fill = [colour if known else "white" for known in solved]
            panel.scatter(values, place + spread, 9, fill, edgecolors=colour, lw=0.6, zorder=3)
            kept = f"{values.count()} of {len(values)} kept"
            labels.append(
                f"{style.label(name)} [{f'{means[name]:.2f}' if name in means else kept}]"
            )
        panel.set_yticks(range(len(names)), labels)
        panel.set_ylim(len(names) - 0.5, -0.5)
        title = f"Imbalance up to {imbalance:g}: {solved.sum()} of {len(solved)} optima proved"
        panel.set_title(style.wrapped(title), loc="right")
    ratio_axis(axes[-1])
    figure.supxlabel("Cut over the lower bound")
    return figure
