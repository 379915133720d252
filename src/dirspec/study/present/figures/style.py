"""What all figures share: sizes, labels, colours, the legend and the files."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from dirspec.methods import METHODS
from dirspec.support.files import atomic

WIDTH = 10  # inches
_MARKERS = "os^DvPX*<>"


def grid(rows: int, columns: int, height: float, **sharing: Any) -> tuple[Figure, Any]:
    sns.set_theme(
        "paper", "whitegrid", font_scale=1.15, rc={"grid.color": "0.92", "pdf.fonttype": 42}
    )
    figure = Figure((WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing)


def placeholder() -> Figure:
    figure = Figure((WIDTH, 0.6))
    figure.text(0.5, 0.5, "This study has no result for this figure.", ha="center", va="center")
    return figure


def literal(text: str) -> str:
    """Keep Matplotlib from reading a name as mathematics."""
    short = text if len(text) <= 40 else f"{text[:39]}…"
    return " ".join(short.split()).replace("$", r"\$")


def label(method: str) -> str:
    return "Reference" if method == "reference" else literal(METHODS[method].label)


def look(method: str) -> dict[str, Any]:
    """A method's colour, and a marker that tells it apart in greyscale."""
    if method == "reference":
        return {"color": "#d62728", "marker": "x"}
    peers = [name for name, other in METHODS.items() if other.task is METHODS[method].task]
    return {
        "color": METHODS[method].colour,
        "marker": _MARKERS[peers.index(method) % len(_MARKERS)],
    }


def legend(figure: Figure, methods: Iterable[str]) -> None:
    lines = [Line2D([], [], label=label(method), **look(method)) for method in methods]
    columns = len(lines) if len(lines) <= 5 else 4
    figure.legend(handles=lines, loc="outside upper center", ncols=columns, frameon=False)


def log_axis(axes: Any, which: str) -> None:
    """A logarithmic axis with plain numbers. Call it once the data is drawn."""
    axes.set(**{f"{which}scale": "log"})
    axis = getattr(axes, f"{which}axis")
    low, high = sorted(axis.get_view_interval())
    if high > 4 * low:
        axis.set_major_locator(LogLocator(subs=(1,) if high > 60 * low else (1, 2, 5), numticks=6))
    else:
        axis.set_major_locator(MaxNLocator(4))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.7g}"))
    axis.set_minor_formatter(NullFormatter())


def save_figure(figure: Figure, paths: list[str]) -> None:
    for path in paths:
        timeless = {"CreationDate": None} if Path(path).suffix == ".pdf" else {}
        with atomic(path) as draft:
            figure.savefig(draft, dpi=300 if timeless else 130, metadata=timeless)
