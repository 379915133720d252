from dirspec.study.present.figures.distributions import distributions
from dirspec.study.present.figures.style import placeholder, save_figure
from dirspec.study.store.records import load


def plot_distributions(*, scores: str, name: str, output: list[str]) -> None:
    """Draw one graph's part of appendix C."""
    rows = load(scores)["tables"].get("orders", [])
    save_figure(distributions(name, rows) or placeholder(), output)
