"""Our methods against the best of all the others."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dirspec.methods import Origin
from dirspec.metrics.order import ORDER_METRICS
from dirspec.options import OBJECTIVES
from dirspec.study.analysis.known import KNOWN
from dirspec.study.analysis.results import Results, geometric_mean, ratios
from dirspec.study.present.figures.style import grid, legend, literal, look, ratio_axis

_PENALTY = 4  # refined-dir's default


def _ours(results: Results, table: str) -> list[str]:
    return [m for m in results.methods(table, ours=True) if KNOWN[m].origin is Origin.OURS]


def _dot_plot(panels: dict[str, pd.DataFrame], against: str) -> Figure | None:
    """A row for each graph, and in each panel a dot for each of our methods."""
    first = next(iter(panels.values()))
    if not first.notna().any(axis=None):
        return None
    graphs = first.mean(axis=1).sort_values().index
    figure, (axes,) = grid(1, len(panels), min(1.7 + 0.2 * len(graphs), 40), sharey=True)
    for panel, (title, factors) in zip(axes, panels.items(), strict=True):
        panel.axvline(1, color="0.3", lw=1)
        for method in factors:
            own, style = factors[method][graphs], look(method)
            panel.hlines(np.arange(len(graphs)), 1, own, color=style["color"], lw=1, alpha=0.4)
            panel.scatter(own, np.arange(len(graphs)), s=30, **style)
        means = ", ".join(f"{mean:.2f}" for mean in geometric_mean(factors))
        panel.set(title=f"{title}\nmean {means}")
        ratio_axis(panel)
    axes[0].set_yticks(range(len(graphs)), map(literal, graphs))
    axes[0].set_ylim(len(graphs) - 0.4, -0.6)
    figure.supxlabel(f"Ratio to {against}", fontsize="medium")
    legend(figure, first.columns)
    return figure


def _directed_factors(results: Results, table: str) -> pd.DataFrame:
    def cost(methods: list[str]) -> pd.DataFrame:
        return results.pivot(table, "cut", methods) + (_PENALTY - 1) * results.pivot(
            table, "backward", methods
        )

    rivals = results.methods(table, ours=False)
    balanced = results.pivot(table, "wi", rivals) <= results.study.settings["imbalance"] + 1e-9
    return ratios(cost(_ours(results, table)), cost(rivals)[balanced].min(axis=1))


def directed(results: Results) -> Figure | None:
    planted, runs = _directed_factors(results, "synthetic"), results.tables["synthetic"]
    family = runs.groupby("graph")["family"].first().map(lambda name: f"planted: {name.upper()}")
    factors = pd.concat(
        [_directed_factors(results, "bipartition"), np.exp(np.log(planted).groupby(family).mean())]
    )
    bound = results.study.settings["imbalance"]
    title = f"Forward + 4 × backward cut, at an imbalance of up to {bound:g}"
    return _dot_plot({title: factors}, "the least of the other methods")


def _cut_factors(results: Results, table: str) -> pd.DataFrame:
    rivals = results.methods(table, ours=False)
    best = results.pivot(table, "cut", rivals)[results.pivot(table, "balanced", rivals) == 1]
    return ratios(results.pivot(table, "cut", _ours(results, table)), best.min(axis=1))


def cuts(results: Results) -> Figure | None:
    settings, tables = results.study.settings, {"acyclic": "imbalance", "tight": "tight_imbalance"}
    panels = {
        f"Cut edges at an imbalance of up to {settings[key]:g}": _cut_factors(results, table)
        for table, key in tables.items()
        if table == "acyclic" or len(results.tables[table])
    }
    return _dot_plot(panels, "the least balanced cut of the other methods")


def orders(results: Results) -> Figure | None:
    ours, ran, panels = _ours(results, "orders"), set(results.tables["orders"]["method"]), {}
    for metric in OBJECTIVES[:5]:  # the memory has a figure of its own
        aimed = [name if (name := f"{m}.objective={metric}") in ran else m for m in ours]
        best = results.pivot("orders", metric, results.methods("orders", ours=False)).min(axis=1)
        values = results.pivot("orders", metric, aimed).set_axis(ours, axis=1)
        panels[ORDER_METRICS[metric].removeprefix("Linear arrangement (").rstrip(")")] = ratios(
            values, best
        )
    return _dot_plot(panels, "the best of the other methods")
