"""Pictures of an order's matrix and its memory, and of parts over time."""

from pathlib import Path
from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.metrics.memory import memory
from dirspec.metrics.partition import part_starts, part_times
from dirspec.pictures.drawing import draw_partition
from dirspec.support.arrays import Ints, inverse
from dirspec.support.errors import InputError, optional_import
from dirspec.support.files import PathLike

_CELLS = 1500  # a larger matrix shows one dot for each occupied cell of this grid


def spy(axes: Any, graph: Graph, order: Ints, title: str, colour: str) -> None:
    """Draw the adjacency matrix under an order.

    An edge is a dot in its head's row, so that a topological order gives a lower triangle.
    """
    n = max(graph.n, 1)
    position = inverse(order).astype(np.int64)
    step = -(-n // _CELLS)
    cells = np.unique(position[graph.head] // step * _CELLS + position[graph.tail] // step)
    rows, columns = np.multiply(np.divmod(cells, _CELLS), step)
    side = max(170 / n, 0.8)
    axes.scatter(columns, rows, s=side**2, c=colour, marker="s", lw=0, snap=False, rasterized=True)
    axes.set(xlim=(-0.5, n - 0.5), ylim=(n - 0.5, -0.5), aspect="equal", title=title)
    axes.set(xlabel="Position of the tail", ylabel="Position of the head")
    axes.locator_params(nbins=5, integer=True)


def check_plot(path: PathLike) -> None:
    if Path(path).suffix.lower() not in (".png", ".pdf", ".svg", ".jpg", ".jpeg"):
        raise InputError(f"{path}: the name of a plot must end in .png, .pdf, .svg or .jpg")
    optional_import("matplotlib.figure", "a plot")


def plot_before_and_after(
    graph: Graph, order: Ints, part: Ints | None, title: str, path: PathLike
) -> None:
    """The adjacency matrix in both orders, under a drawing of the partition if there is one."""
    rows = [["before", "after"]] if part is None else [["parts"] * 2, ["before", "after"]]
    size = 9, 0.7 + 3.9 * len(rows)
    figure = optional_import("matplotlib.figure", "a plot").Figure(size, layout="constrained")
    panels = figure.subplot_mosaic(rows)
    before, after = panels["before"], panels["after"]
    if part is not None:
        draw_partition(panels["parts"], graph, order, part)
        panels["parts"].set_title("The parts, with the cut edges in red")
    spy(before, graph, np.arange(graph.n), "As given", "#555555")
    spy(after, graph, order, title, "#1f77b4")
    for border in [] if part is None else np.flatnonzero(np.diff(part[order])) + 0.5:
        after.axhline(border, color="#d62728", linewidth=0.6)
        after.axvline(border, color="#d62728", linewidth=0.6)
    figure.savefig(path, dpi=200)


def plot_memory(graph: Graph, before: Ints, after: Ints, title: str, path: PathLike) -> None:
    figure = optional_import("matplotlib.figure", "a plot").Figure((9, 3.6), layout="constrained")
    axes = figure.subplots()
    amount = optional_import("matplotlib.ticker", "a plot").EngFormatter()
    for order, name, colour in (before, "As given", "#8a8a8a"), (after, title, "#1f77b4"):
        held = memory(graph, order)
        peak = held.max(initial=0)
        label = f"{name}: peak {amount(float(f'{peak:.4g}'))}"
        axes.stairs(held, color=colour, fill=True, alpha=0.25)
        axes.stairs(held, color=colour, label=label, baseline=None, linewidth=1.2)
        axes.axhline(peak, color=colour, linestyle=":", linewidth=1)
    axes.set(xlabel="Step", ylabel="Memory held", xlim=(0, max(graph.n, 1)), ylim=(0, None))
    axes.yaxis.set_major_formatter(amount)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(path, dpi=130)


def plot_jobs(graph: Graph, part: Ints, transfer_cost: float, path: PathLike) -> None:
    """A bar for each part, from when all that it needs have ended."""
    times = part_times(graph, part, transfer_cost)
    starts = part_starts(graph, part, times)
    if starts is None:
        raise InputError("the parts have a cycle, so they cannot be drawn over time")
    size = (9, 1.6 + min(0.2 * len(times), 7))
    span = (starts + times).max()
    figure = optional_import("matplotlib.figure", "a plot").Figure(size, layout="constrained")
    axes = figure.subplots()
    axes.barh(np.arange(len(times)), times, left=starts, color="#1f77b4", edgecolor="#1f77b4")
    axes.axvline(span, color="#d62728", linestyle=":")
    title = f"As jobs, the parts take {span:.4g}; one job takes {graph.vertex_weight.sum():.4g}"
    axes.set(xlabel="Time, in units of work", ylabel="Part", title=title)
    axes.set(xlim=(0, 1.02 * span or 1), ylim=(len(times) - 0.4, -0.6))
    axes.locator_params(axis="y", integer=True)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=130)
