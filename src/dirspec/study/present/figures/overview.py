"""The picture that opens a report."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dirspec.study.analysis.intervals import estimate, geometric
from dirspec.study.analysis.means import geometric_mean
from dirspec.study.analysis.names import in_a_sentence
from dirspec.study.analysis.results import Results
from dirspec.study.analysis.scheduling import kway_factors
from dirspec.study.present.figures.axes import ratio_axis
from dirspec.study.present.figures.style import Style

_PANELS = {  # each table's title, and its usual metric
    "orders": ("Orders", "mla"),
    "acyclic": ("Acyclic bi-partitions, imbalance up to {imbalance}", "cut"),
    "tight": ("The same up to {tight_imbalance}, over the best that keeps it", "cut"),
    "bipartition": ("Directed bi-partitions", "backward"),
    "memory": ("Orders for memory", "peak_memory"),
    "synthetic": ("Planted partitions", "backward"),
    "kway": ("k parts, over the best balanced", "volume"),
}
_MOST = 4  # tables; with more it is no overview


def _factors(results: Results, table: str, metric: str) -> pd.DataFrame:
    if table == "kway":
        return kway_factors(results, metric)
    return results.over_baseline(table, metric)


def _means(results: Results, style: Style, table: str, metric: str) -> pd.DataFrame:
    """Tabulate one panel of the overview, with the best contender first.

    A row has the mean ratio, its interval, the label, and the reason to show if there is no mean.
    """
    names, style.names = results.drawn(table, metric), results.labels(table)
    factors = _factors(results, table, metric)[names]
    partial = results.partial(table) if table != "kway" else set()
    means = estimate(factors, geometric, partial)
    seeds = [
        geometric_mean(_factors(one, table, metric), partial) for one in results.at_each_seed(table)
    ]
    means["seeds"] = [[one[name] for one in seeds] for name in names]
    failed = means.index.isin(results.failed_in(table))
    means.loc[failed, "value"] = np.nan
    means["name"], means["partial"] = list(map(style.label, names)), means.index.isin(partial)
    if "wi" in results.tables[table]:
        imbalance = results.pivot(table, "wi", names).median().map(" [{:.2f}]".format)
        means["name"] += imbalance.astype(str).mask(failed, "")
    covered = factors.count().map(f", {{}}/{len(factors)}".format).astype(str)
    means["name"] += covered.where(means["partial"], "")
    uneven = means.index.isin(results.unbalanced_in(table))
    means["excuse"] = np.select([failed, uneven], ["failed runs", "not balanced"], "values missing")
    return means.assign(last=uneven | failed).sort_values(["last", "value"], kind="stable")


def _panels(results: Results, style: Style) -> dict[str, pd.DataFrame]:
    panels = {}
    for table in [table for table in _PANELS if len(results.tables[table])][:_MOST]:
        subject, usual = _PANELS[table]
        for metric in results.metrics(table, [usual]):
            title = subject.format(**results.study.settings)
            title += ": " + in_a_sentence(results.titles[metric]).replace("$", r"\$")
            panels[title] = _means(results, style, table, metric)
    return panels


def overview(results: Results, style: Style) -> Figure | None:
    panels = _panels(results, style)
    if not any(means["value"].notna().any() for means in panels.values()):
        return None
    width = 11 + style.margin_for(name for means in panels.values() for name in means["name"])
    figure, axes = style.panels(len(panels), (width, 5 + 1.35 * max(map(len, panels.values()))))
    room = style.width / style.shape(len(panels), width)[1] - 2
    for panel, (title, means) in zip(axes, panels.items(), strict=True):
        for place, row in enumerate(means.itertuples()):
            look = style.look(row.Index)
            if np.isnan(row.value):
                beside = {"transform": panel.get_yaxis_transform(), "va": "center", "size": "small"}
                panel.text(0.97, place, row.excuse, ha="right", color="0.4", **beside)
                continue
            ends = np.fmin(row.low, row.value), np.fmax(row.high, row.value)
            panel.hlines(place, *ends, look["color"], lw=1.5, alpha=0.5)
            panel.plot(row.seeds, [place] * len(row.seeds), "|", color=look["color"], markersize=7)
            panel.plot(row.value, place, markersize=5, mfc="white" if row.partial else None, **look)
        panel.set_yticks(range(len(means)), means["name"])
        panel.set_title(style.wrapped(title, room), loc="right")
        panel.set(ylim=(len(means) - 0.5, -0.5))
        ratio_axis(panel, ticks=3)
    figure.supxlabel("Ratio, in geometric mean; lower is better")
    return figure
