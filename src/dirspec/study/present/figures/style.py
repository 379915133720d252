"""What all figures share: sizes, labels, colours, the legend and the files."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from dirspec.study.analysis.known import KNOWN
from dirspec.support.files import atomic

WIDTH = 10  # inches
_MARKERS = "os^DvPX*<>pd"
_WIDEST = 20  # in a profile, a few huge factors would squeeze all the others


def grid(rows: int, columns: int, height: float, **sharing: Any) -> tuple[Figure, Any]:
    sns.set_theme(
        "paper", "whitegrid", font_scale=1.15, rc={"grid.color": "0.92", "pdf.fonttype": 42}
    )
    figure = Figure((WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing) if rows else None


def placeholder() -> Figure:
    figure = Figure((WIDTH, 0.6))
    figure.text(0.5, 0.5, "This study has no result for this figure.", ha="center", va="center")
    return figure


def literal(text: str) -> str:
    """Keep Matplotlib from reading a name as mathematics."""
    short = text if len(text) <= 40 else f"{text[:39]}…"
    return " ".join(short.split()).replace("$", r"\$")


def label(method: str) -> str:
    name, _, setting = method.partition(".")
    own = "Reference" if name == "reference" else literal(KNOWN[name].label)
    return own + f", {setting.removeprefix('objective=')}" * bool(setting)


def look(method: str) -> dict[str, Any]:
    """A method's colour, and a marker that tells it apart in greyscale."""
    if method == "reference":
        return {"color": "#d62728", "marker": "x"}
    if "." in method:  # a variant
        return look(method.partition(".")[0]) | {"color": "#b03060", "marker": "h"}
    peers = [name for name, other in KNOWN.items() if other.task is KNOWN[method].task]
    return {
        "color": KNOWN[method].colour,
        "marker": _MARKERS[peers.index(method) % len(_MARKERS)],
    }


def legend(figure: Figure, methods: Iterable[str]) -> None:
    lines = [Line2D([], [], label=label(method), **look(method)) for method in methods]
    columns = len(lines) if len(lines) <= 5 else 4
    figure.legend(handles=lines, loc="outside upper center", ncols=columns, frameon=False)


def log_axis(axes: Any, which: str, ticks: int = 4) -> None:
    """A logarithmic axis with plain numbers. Call it once the data is drawn."""
    axes.set(**{f"{which}scale": "log"})
    axis = getattr(axes, f"{which}axis")
    low, high = sorted(axis.get_view_interval())
    if high > 4 * low:
        steps = (1,) if high > 64 * low else (1, 2, 5) if ticks > 3 or high < 8 * low else (1, 3)
        axis.set_major_locator(LogLocator(subs=steps, numticks=6))
    else:
        axis.set_major_locator(MaxNLocator(ticks))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.7g}"))
    axis.set_minor_formatter(NullFormatter())


def ratio_axis(panel: Any, ticks: int = 4) -> None:
    """A logarithmic x axis that always names 1."""
    log_axis(panel, "x", ticks)
    low, high = panel.get_xlim()
    panel.set_xticks([1, *(x for x in panel.get_xticks() if low < x < 0.9 or 1.1 < x < high)])


def profile(panel: Any, factors: pd.DataFrame, title: str) -> None:
    """A performance profile. A failed run is within no factor."""
    end = 1.15 * np.clip(np.nan_to_num(factors.max(axis=None), nan=1), 1.1, _WIDEST)
    for method in list(factors)[::-1]:
        steps = np.concatenate([[1], np.sort(factors[method].dropna().clip(upper=end)), [end]])
        share = [100 * (factors[method] <= step * (1 + 1e-9)).mean() for step in steps]
        panel.step(steps, share, where="post", markevery=0.3, markersize=4, **look(method))
    panel.set(title=title, xlim=(1, end), ylim=(-2, 102))
    log_axis(panel, "x")


def save_figure(figure: Figure, paths: list[str]) -> None:
    for path in paths:
        timeless = {"CreationDate": None} if Path(path).suffix == ".pdf" else {}
        with atomic(path) as draft:
            figure.savefig(draft, dpi=300 if timeless else 130, metadata=timeless)
