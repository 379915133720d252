"""Some methods against the best of all the others, on each graph: ours, or a study's focus."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dirspec.methods import Origin
from dirspec.metrics.order import PAPER_ORDER_METRICS
from dirspec.study.analysis.benchmark import over_records, record_table
from dirspec.study.analysis.comparisons import compared_metrics
from dirspec.study.analysis.means import geometric_mean, ratios
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import (
    ACYCLIC,
    BIPARTITION,
    EXPERIMENTS,
    ORDERS,
    SYNTHETIC,
    TIGHT,
    Experiment,
)
from dirspec.study.present.figures.axes import ratio_axis
from dirspec.study.present.figures.style import Style, literal
from dirspec.study.present.grids import header

_PENALTY = 4  # refined-dir's default
_MOST_ROWS = 150  # with more graphs, their names are left out
_MEAN = "Mean"
_AIMED = "aimed at that metric"  # one entry of the legend, for all settings of an objective


def _dot_plot(style: Style, panels: dict[str, pd.DataFrame], against: str) -> Figure | None:
    """Draw a row for each graph, and in each panel a dot for each method."""
    every = pd.concat(panels.values(), axis=1)
    if not every.notna().any(axis=None):
        return None
    graphs = every.index[np.argsort(every.iloc[:, 0].to_numpy(), kind="stable")]
    labels = list(map(literal, graphs)) if len(graphs) <= _MOST_ROWS else []
    size = 13, 6 + 1.2 * min(len(graphs), _MOST_ROWS)
    legend = list(dict.fromkeys(every.columns))
    margin = style.margin_for([*labels, _MEAN])
    figure, axes = style.panels(len(panels), size, legend, margin, sharey=True)
    room = (style.width - margin) / style.shape(len(panels), size[0], margin)[1] - 1
    for panel, (title, factors) in zip(axes, panels.items(), strict=True):
        for name in factors.columns[::-1]:  # the first is drawn on top
            column = factors[name].reindex(graphs)
            look = style.look(name)
            panel.hlines(range(len(graphs)), 1, column, color=look["color"], lw=0.7, alpha=0.4)
            panel.scatter(column, range(len(graphs)), s=14, lw=0, zorder=3, **look)
            panel.scatter(geometric_mean(factors)[name], len(graphs), s=24, lw=0, zorder=3, **look)
        panel.axhline(len(graphs) - 0.5, color="0.6", lw=0.6)
        panel.set_title(style.wrapped(title, room))
        ratio_axis(panel, ticks=3)
    axes[0].set_yticks([*range(len(labels)), len(graphs)], [*labels, _MEAN])
    axes[0].set_ylim(len(graphs) + 0.6, -0.6)
    figure.supxlabel(style.wrapped(f"Ratio to {against}"))
    return figure


def _split(names: list[str], is_tested: Callable[[str], bool]) -> tuple[list[str], list[str]]:
    return list(filter(is_tested, names)), [name for name in names if not is_tested(name)]


def _ours_and_rivals(results: Results, names: list[str]) -> tuple[list[str], list[str]]:
    return _split(names, lambda name: results.method(name).origin is Origin.OURS)


def _title(results: Results, metric: str) -> str:
    return literal(header(metric, results.titles))


def focus(results: Results, style: Style) -> Figure | None:
    swept = [experiment for experiment in reversed(EXPERIMENTS) if experiment.sweeps]
    panels = {}
    for one, experiment in ((one, e) for e in swept for one in results.apart(e)):
        for metric in compared_metrics(one, experiment):
            tested = list(filter(one.in_focus, one.drawn(experiment, metric)))
            _, others = _split(one.competing(experiment, metric), one.in_focus)
            if tested and others:
                best = one.values(experiment, metric, others).min(axis=1)
                title = one.titled(_title(one, metric))
                title += f" ({experiment.name})" if title in panels else ""
                panels[title] = ratios(one.values(experiment, metric, tested), best)
    return _dot_plot(style, panels, "the best of the other methods") if panels else None


def records(results: Results, style: Style) -> Figure | None:
    table = record_table(results)
    if table.empty:
        return None
    panels = {
        f"{parts} parts": factors.droplevel("parts")
        for parts, factors in over_records(table).groupby("parts")
    }
    return _dot_plot(style, panels, "the best published cut")


def _directed_factors(results: Results, experiment: Experiment) -> pd.DataFrame:
    def cost(names: list[str]) -> pd.DataFrame:
        cut, backward = (
            results.values(experiment, metric, names) for metric in ("cut", "backward")
        )
        return cut + (_PENALTY - 1) * backward

    ours, rivals = _ours_and_rivals(results, results.drawn(experiment))
    return ratios(cost(ours), cost(rivals).min(axis=1))


def directed(results: Results, style: Style) -> Figure | None:
    planted = _directed_factors(results, SYNTHETIC)
    runs = results.runs(SYNTHETIC)
    family = runs.groupby("graph")["family"].first().map(lambda name: f"planted: {name.upper()}")
    means = {name: geometric_mean(rows) for name, rows in planted.groupby(family)}
    factors = pd.concat([_directed_factors(results, BIPARTITION), pd.DataFrame(means).T])
    bound = results.study.imbalance
    title = f"Forward + 4 × backward cut, at an imbalance of up to {bound:g}"
    return _dot_plot(style, {title: factors}, "the least of the other methods")


def cuts(results: Results, style: Style) -> Figure | None:
    panels = {}
    for experiment in ACYCLIC, TIGHT:
        aims = [
            n for n in ["con"] if n in (v.objective for v in experiment.variants(results.study))
        ]
        for metric in ["cut", *aims] if len(results.runs(experiment)) else []:
            ours, rivals = _ours_and_rivals(results, results.drawn(experiment, metric))
            best = results.values(experiment, metric, rivals).min(axis=1)
            title = (
                f"{_title(results, metric)}, imbalance up to {experiment.imbalance(results.study)}"
            )
            panels[title] = ratios(results.values(experiment, metric, ours), best)
    return _dot_plot(style, panels, "the best of the other methods that keep the bound")


def orders(results: Results, style: Style) -> Figure | None:
    panels = {}
    for metric in results.metrics(ORDERS, PAPER_ORDER_METRICS):
        ours, rivals = _ours_and_rivals(results, results.drawn(ORDERS, metric))
        best = results.pivot(ORDERS, metric, rivals).min(axis=1)
        factors = ratios(results.pivot(ORDERS, metric, ours), best)
        aimed = {}
        for variant in (v for v in map(results.variant, ours) if v.objective):
            any_aim = variant.with_setting({"objective": _AIMED})
            style.names.variants[any_aim.name] = any_aim
            aimed[variant.name] = any_aim.name
        style.names.failed = {
            *style.names.failed,
            *(aimed[n] for n in aimed.keys() & results.failed),
        }
        panels[_title(results, metric)] = factors.rename(columns=aimed)
    return _dot_plot(style, panels, "the best of the other methods")
