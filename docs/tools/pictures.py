"""Draws the pictures that no command of the docs makes: `./run python -m docs.tools.pictures`."""

import subprocess
from pathlib import Path

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from scipy.spatial import Delaunay

import dirspec
from benchmarks.dask_memory import resident_memory
from dirspec.partitioning.balance import make_balance
from dirspec.partitioning.kway import best_prefix
from dirspec.refined.moves.flow import cut_window

FOLDER = Path(__file__).parents[1] / "pictures"


def dask_memory():
    figure = Figure((9, 3.4), layout="constrained")
    axes = figure.subplots()
    for scheduler, name, colour in (
        ("dask", "dask's own order", "#8a8a8a"),
        ("dirspec", "dirspec.dask.get", "#1f77b4"),
    ):
        held = resident_memory("Cholesky factor", 1200, scheduler)
        axes.fill_between(held.index, held, color=colour, alpha=0.2, lw=0)
        axes.plot(held, color=colour, label=f"{name}: peak {held.max():.0f} MB")
    axes.set(xlabel="Seconds", ylabel="Resident MB, with child processes", xlim=0, ylim=0)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(FOLDER / "dask.png", dpi=120)


def rule_graph():
    """It needs Graphviz."""
    rules = subprocess.check_output(["snakemake", "paper", "--rulegraph", "--quiet", "all"])
    subprocess.run(
        ["dot", "-Tpng", "-Gdpi=70", "-o", FOLDER / "rules.png"], input=rules, check=True
    )


def mesh_with_a_neck():
    """Its edges run from left to right, and its narrowest place is slanted."""
    points = np.random.default_rng(3).random((900, 2)) * [3, 1.6]
    x, y = points.T
    points = points[(abs(x - 1.5 - 0.9 * (y - 0.8)) > 0.17) | (abs(y - 0.8) < 0.3)]
    points = points[np.argsort(points[:, 0])]
    triangles = Delaunay(points).simplices
    ends = np.sort(np.vstack([triangles[:, [i, i - 1]] for i in range(3)]))
    ends = ends[np.hypot(*(points[ends[:, 0]] - points[ends[:, 1]]).T) < 0.2]
    return points, dirspec.Graph.from_edges(len(points), *ends.T)


def flow():
    points, graph = mesh_with_a_neck()
    order = np.arange(graph.n)
    bounds = make_balance(graph, imbalance=0.1).bounds(graph)
    start, stop = graph.n // 6, graph.n - graph.n // 6
    panels = {
        "The best cut of a start order": 2 * ~best_prefix(graph, order, bounds),
        "Its ends become terminals": np.digitize(order, [start, stop]),
        "The flow's cut": 2 * ~cut_window(graph, order, start, stop, bounds, np.inf, 10**9)[0],
    }
    figure = Figure((11, 2.4), layout="constrained")
    for axes, (title, side) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        cut = side[graph.head] - side[graph.tail] == 2
        lines = np.stack([points[graph.tail], points[graph.head]], axis=1)
        axes.add_collection(LineCollection(lines[~cut], colors="#cccccc", linewidths=0.5))
        axes.add_collection(LineCollection(lines[cut], colors="#d62728", linewidths=1.4))
        axes.scatter(*points.T, s=6, c=np.array(["#1f77b4", "#999999", "#2ca02c"])[side], zorder=3)
        axes.set(title=title + f": {cut.sum()} edges" * bool(cut.any()), aspect="equal")
        axes.set_axis_off()
    figure.savefig(FOLDER / "flow.png", dpi=120)


if __name__ == "__main__":
    dask_memory()
    rule_graph()
    flow()
