"""The job that draws one figure."""

import importlib
from typing import Any

from dirspec.study.analysis.results import load_results
from dirspec.study.present.figures.style import placeholder, save_figure


def plot_figure(spec: dict[str, Any], inputs: list[str], outputs: list[str]) -> None:
    """Inputs after the scores go to the figure's function, which returns None if it has no data."""
    module, _, name = spec["figure"].partition(":")
    draw = getattr(importlib.import_module(f"dirspec.study.present.figures.{module}"), name)
    results = load_results(spec, inputs)
    save_figure(draw(results, *inputs[len(results.study.sources) :]) or placeholder(), outputs)
