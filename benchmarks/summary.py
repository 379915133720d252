"""The job that turns the measurements into tables and the scaling plot."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from benchmarks.subjects import YARDSTICK
from dirspec.options import OBJECTIVES
from dirspec.study.analysis.names import Names
from dirspec.study.present.figures.axes import log_axis
from dirspec.study.present.figures.style import Style, literal
from dirspec.study.present.markup import as_csv, as_markdown
from dirspec.study.present.provenance import provenance
from dirspec.study.records import load
from dirspec.study.study import Look
from dirspec.support.files import write_text

_SHOWN = "size", "vertices", "group", *OBJECTIVES, "cut", "solve_seconds", "eigenvalue", "residual"
_VARIANT = {"linestyle": ":", "markerfacecolor": "none"}


def _curves(style: Style) -> dict[str, dict[str, Any]]:
    return {
        YARDSTICK: {"color": "#d62728", "marker": "x", "linestyle": "--"},
        **{name: style.look(name) for name in ("gorder", "spectral-dir-top", "refined-top")},
        "refined-top effort=0": style.look("refined-top") | _VARIANT,
        "refined-acyc": style.look("refined-acyc") | {"color": "0.5"},
    }


def _of(runs: pd.DataFrame, subject: str, column: str) -> pd.Series:
    """For each row, the value that `subject` has on the same graph."""
    rows = runs[(runs["subject"] == subject) & (runs["status"] == "ok")]
    return runs["graph"].map(rows.set_index("graph")[column])


def _objective_over_given(runs: pd.DataFrame) -> pd.Series:
    """Divide each order's objective by that of the input's own order.

    This stands beside the times, so that a faster but worse search does not pass for a gain.
    """
    ratios = pd.Series(np.nan, runs.index)
    for name in OBJECTIVES:
        aimed = runs["subject"] == f"refined-top objective={name}"
        ratios[aimed] = (runs[name] / _of(runs, "as given", name))[aimed]
    return ratios


def _with_ratios(runs: pd.DataFrame) -> pd.DataFrame:
    saved = _of(runs, "as given", "solve_seconds") - runs["solve_seconds"]
    speedup = _of(runs, "as given", "solve_seconds") / runs["solve_seconds"]
    return runs.assign(
        over_metis=runs["seconds"] / _of(runs, YARDSTICK, "seconds"),
        mla_over_given=runs["mla"] / _of(runs, "as given", "mla"),
        objective_over_given=_objective_over_given(runs),
        solve_speedup=speedup,
        solves_to_repay=np.ceil(runs["seconds"] / saved).where(speedup > 1.05),
        peak_live_over_dask=runs["peak_live"] / _of(runs, "dask.order", "peak_live"),
    )


def _by_group(runs: pd.DataFrame, column: str) -> pd.DataFrame:
    """Tabulate the geometric mean of a column, for each thing timed and each group of graphs.

    A group is a study's graphs, or one family at one size of at least 10⁵ vertices.
    """
    kept = runs[(runs["status"] == "ok") & ~(runs["size"] < 100_000) & (runs[column] > 0)]
    sizes = kept["size"].map(lambda size: "" if pd.isna(size) else f" {size:,.0f}")
    logs = np.log(kept[column]).groupby([kept["subject"], kept["group"] + sizes], sort=False).mean()
    return np.exp(logs).unstack(sort=False).rename_axis("subject").reset_index()


def _page(runs: pd.DataFrame) -> str:
    large = runs[runs["size"] >= 100_000]
    largest = runs[runs["size"] == runs["size"].max()]
    solves = ["seconds", "peak_mb", "solve_seconds", "solve_speedup", "solves_to_repay"]
    sections = {
        "Whole commands": runs.query("kind == 'command'")[
            ["graph", "subject", "seconds", "peak_mb"]
        ],
        f"Time over that of {YARDSTICK}": _by_group(
            runs[~runs["kind"].isin(["bisection", "command"])], "over_metis"
        ),
        "Total edge length over that of the given order": _by_group(runs, "mla_over_given"),
        "The objective of refined-top over the given order's": _by_group(
            runs, "objective_over_given"
        ),
        "Edges that a partition cuts": _by_group(runs, "cut"),
        "One classic bisection; a peer is stopped once it has clearly lost": large.query(
            "kind == 'bisection'"
        )[["graph", "subject", "status", "seconds", "eigenvalue", "residual"]],
        "A triangular solve; no count of solves means no gain": largest.query("kind == 'order'")[
            ["graph", "subject", *solves]
        ],
        "Peak live values over those of dask.order": _by_group(runs, "peak_live_over_dask"),
    }
    facts = provenance()
    body = "".join(f"\n## {title}\n\n{as_markdown(table)}" for title, table in sections.items())
    return f"# Speed\n\nOn {facts['machine']}; one thread unless stated.\n{body}"


def _scaling_plot(runs: pd.DataFrame, style: Style) -> Figure:
    broad = runs["graph"].isin(runs["graph"][runs["subject"] == "gorder"])
    groups = runs[broad & (runs["status"] == "ok")].sort_values("vertices").groupby("group")
    figure, axes = style.panels(max(len(groups), 1), (18, 16))
    for panel, (group, family) in zip(axes, groups, strict=False):
        for subject, look in _curves(style).items():
            curve = family[family["subject"] == subject]
            line = look | ({"linestyle": ""} if family["size"].isna().all() else {})
            panel.plot(curve["vertices"], curve["seconds"], label=subject, markersize=4, **line)
        panel.set(title=literal(str(group)), xlabel="Vertices", ylabel="Seconds")
        log_axis(panel, "x")
        log_axis(panel, "y")
    figure.legend(handles=axes[0].lines, loc="outside upper center", ncols=3, frameon=False)
    return figure


def summarise_speed(*, measurements: list[str], output: list[str]) -> None:
    """Write the benchmark's CSV file, its page, and its plot in each form."""
    runs = pd.DataFrame([row for path in measurements for row in load(path)["rows"]])
    runs = runs.reindex(columns=[*dict.fromkeys([*runs, *_SHOWN])])
    runs = _with_ratios(runs.astype({"size": float, "group": object}))
    write_text(output[0], as_csv(runs))
    write_text(output[1], _page(runs))
    style = Style(Look(), Names(None))
    style.save(_scaling_plot(runs, style), output[2:])
