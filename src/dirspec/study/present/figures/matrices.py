"""Figure 1.1."""

import numpy as np
from matplotlib.figure import Figure

from dirspec.formats.plots import spy
from dirspec.study.analysis.known import KNOWN
from dirspec.study.analysis.results import Results
from dirspec.study.present.figures.style import WIDTH, grid, label, literal
from dirspec.study.store.instances import load_instance
from dirspec.study.store.records import load


def spy_plots(results: Results, *paths: str) -> Figure | None:
    """`paths` are the one graph's instances, and the records of the orders to show."""
    records = [record for record in map(load, paths[1:]) if record["status"] == "ok"]
    if not records:
        return None
    graph = load_instance(paths[0], "layout")
    name = results.study.sources[str(results.study.spied)].name
    panels = [("As given", "#555555", np.arange(graph.n))]
    panels += [(label(r["method"]), KNOWN[r["method"]].colour, r["result"]) for r in records]
    figure, axes = grid(1, len(panels), WIDTH / len(panels) + 0.6, sharey=True)
    for panel, (title, colour, order) in zip(axes.flat, panels, strict=True):
        spy(panel, graph, np.asarray(order, int), title, colour)
        panel.grid(False)
        panel.label_outer()
    figure.suptitle(f"{literal(name)}: {graph.n:,} vertices, {graph.m:,} edges")
    return figure
