import importlib

from dirspec.study.analysis.results import load_results
from dirspec.study.plan.contents import FIGURES
from dirspec.study.present.figures.style import placeholder, save_figure


def plot_figure(*, figure: str, plan: str, output: list[str], shown: list[str] = []) -> None:  # noqa: B006
    """Draw a figure of `dirspec.study.plan.contents`. Figure 1.1 needs files to be `shown`."""
    module, _, name = FIGURES[figure].function.partition(":")
    draw = getattr(importlib.import_module(f"dirspec.study.present.figures.{module}"), name)
    save_figure(draw(load_results(plan), *shown) or placeholder(), output)
