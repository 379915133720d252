"""The picture that opens a report."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dirspec.study.analysis.intervals import estimate, geometric
from dirspec.study.analysis.means import geometric_mean
from dirspec.study.analysis.names import in_a_sentence
from dirspec.study.analysis.results import Results
from dirspec.study.analysis.scheduling import kway_factors
from dirspec.study.experiments import (
    EXPERIMENTS,
    KWAY,
    MEMORY,
    Experiment,
)
from dirspec.study.present.figures.axes import ratio_axis
from dirspec.study.present.figures.style import Style


def _factors(results: Results, experiment: Experiment, metric: str) -> pd.DataFrame:
    if experiment is KWAY:
        return kway_factors(results, metric)
    return results.over_baseline(experiment, metric)


def _means(results: Results, style: Style, experiment: Experiment, metric: str) -> pd.DataFrame:
    """Tabulate one panel of the overview, with the best method first.

    A row has the mean ratio, its interval, the label, and the reason to show if there is no mean.
    """
    names = results.drawn(experiment, metric)
    style.names = results.labels(experiment)
    factors = _factors(results, experiment, metric)[names]
    partial = results.partial(experiment)
    means = estimate(factors, geometric, partial)
    seeds = [
        geometric_mean(_factors(one, experiment, metric), partial)
        for one in results.at_each_seed(experiment)
    ]
    means["seeds"] = [[one[name] for one in seeds] for name in names]
    failed = means.index.isin(results.failed_in(experiment))
    means.loc[failed, "value"] = np.nan
    means["name"] = list(map(style.label, names))
    means["partial"] = means.index.isin(partial)
    if "wi" in results.runs(experiment):
        imbalance = results.pivot(experiment, "wi", names).median().map(" [{:.2f}]".format)
        means["name"] += imbalance.astype(str).mask(failed, "")
    covered = factors.count().map(f", {{}}/{len(factors)}".format).astype(str)
    means["name"] += covered.where(means["partial"], "")
    uneven = means.index.isin(results.unbalanced_in(experiment))
    means["excuse"] = np.select([failed, uneven], ["failed runs", "not balanced"], "values missing")
    return means.assign(last=uneven | failed).sort_values(["last", "value"], kind="stable")


def _panels(results: Results, style: Style) -> dict[str, pd.DataFrame]:
    ranked = [e for e in EXPERIMENTS if e.headline and len(results.names(e)) > 1]
    ranked.sort(key=lambda experiment: not experiment.compared or experiment in (KWAY, MEMORY))
    panels = {}
    for one, experiment in ((one, e) for e in ranked for one in results.apart(e)):
        for metric in one.metrics(experiment, [experiment.ranked_by(one.study)]):
            title = f"Partitions into {one.parts} parts" if one.parts else experiment.title
            allowed = experiment.imbalance(one.study)
            if allowed is not None:
                title += f", imbalance {allowed}"
            title += ": " + in_a_sentence(one.titles[metric]).replace("$", r"\$")
            panels[title] = _means(one, style, experiment, metric)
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
        ratio_axis(panel, 3, means["value"].min() if means["value"].notna().any() else None)
    figure.supxlabel("Ratio, in geometric mean; lower is better")
    return figure
