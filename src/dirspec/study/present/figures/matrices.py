"""Figure 1.1."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from dirspec.formats.plots import spy
from dirspec.study.analysis.results import Results
from dirspec.study.present.figures.style import Style, literal
from dirspec.study.store.instances import load_instance
from dirspec.study.store.records import load


def spy_plots(results: Results, style: Style, *paths: str) -> Figure | None:
    """Draw a graph's matrix under each order. `paths` are its instances, and then the records."""
    runs = results.study.runs(str(results.study.spied))
    loaded = {runs[Path(path).stem].variant.name: load(path) for path in paths[1:]}
    records = {name: record for name, record in loaded.items() if record["status"] == "ok"}
    if not records:
        return None
    graph = load_instance(paths[0], "layout")
    name = results.study.sources[str(results.study.spied)].name
    panels = [("As given", "#555555", np.arange(graph.n))]
    panels += [(style.label(n), style.look(n)["color"], r["result"]) for n, r in records.items()]
    side = (style.width - 4) / style.shape(len(panels), 12, 4)[1]
    figure, axes = style.panels(len(panels), (12, side + 3), margin=4, sharey=True)
    for panel, (title, colour, order) in zip(axes, panels, strict=True):
        spy(panel, graph, np.asarray(order, int), title, colour)
        panel.grid(False)
        panel.label_outer()
    figure.suptitle(f"{literal(name)}: {graph.n:,} vertices, {graph.m:,} edges")
    return figure
