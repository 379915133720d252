"""What the options of a study's sweeps change."""

from matplotlib.figure import Figure

from dirspec.methods import METHODS, Task
from dirspec.options import OBJECTIVES
from dirspec.study.analysis.results import Results, geometric_mean, ratios
from dirspec.study.present.figures.style import grid, label, literal, look

_SHOWN = {
    Task.BIPARTITION: ("bipartition", ["cut", "con", "rmce", "wi"]),
    Task.ACYCLIC: ("acyclic", ["cut", "con", "wi"]),
    Task.ORDER: ("orders", list(OBJECTIVES[:5])),
}
_OFTEN_ZERO = "rmce", "wi"


def sweeps(results: Results) -> Figure | None:
    groups = {}
    for method in results.study.settings["sweeps"]:
        table, _ = _SHOWN[METHODS[method].task]
        solved = set(results.tables[table].query("status == 'ok'")["method"])
        swept = [v for v in results.variants.values() if v.method == method and v.swept]
        if method in solved and any(variant.name in solved for variant in swept):
            groups[method] = swept
    if not groups:
        return None
    heights = [len(variants) + 2.5 for variants in groups.values()]
    figure, axes = grid(
        len(groups), 5, 0.3 + 0.3 * sum(heights), sharey="row", height_ratios=heights
    )
    for row, (method, variants) in zip(axes, groups.items(), strict=True):
        (table, metrics), names = _SHOWN[METHODS[method].task], [v.name for v in variants]
        for panel, metric in zip(row, metrics, strict=False):
            values, usual = (results.pivot(table, metric, m) for m in (names, [method]))
            if metric in _OFTEN_ZERO:
                neutral, effect = 0, values.sub(usual[method], axis=0).mean()
            else:
                neutral, effect = 1, geometric_mean(ratios(values, usual[method]))
            panel.barh(
                range(len(names)), effect - neutral, 0.6, neutral, color=look(method)["color"]
            )
            panel.axvline(neutral, color="0.3", lw=1)
            panel.use_sticky_edges = False
            panel.set_title(metric)
            panel.locator_params("x", nbins=3)
        for unused in row[len(metrics) :]:
            unused.set_visible(False)
        row[0].set_yticks(range(len(names)), [literal(variant.setting) for variant in variants])
        row[0].set(ylabel=label(method), ylim=(len(names) - 0.5, -0.5))
    return figure
