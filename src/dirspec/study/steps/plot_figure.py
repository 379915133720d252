import importlib

from dirspec.study.analysis.loading import load_results
from dirspec.study.plan.exhibits import FIGURES
from dirspec.study.present.captions import tables_behind
from dirspec.study.present.figures.style import Style


def plot_figure(
    *, figure: str, scores: str, output: list[str], shown: list[str] | None = None
) -> None:
    """Draw one of the `FIGURES` of a study. `shown` are the files that figure 1.1 reads."""
    module, _, name = FIGURES[figure].function.partition(":")
    draw = getattr(importlib.import_module(f"dirspec.study.present.figures.{module}"), name)
    results = load_results(scores)
    style = Style(results.study.settings, results.labels(*tables_behind(results, figure)))
    has_content = FIGURES[figure].has_content(results.study)
    style.save(draw(results, style, *shown or []) if has_content else None, output)
