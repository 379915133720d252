from typing import Any

from dirspec.study.analysis.known import introduce
from dirspec.study.present.figures.distributions import distributions
from dirspec.study.present.figures.style import placeholder, save_figure
from dirspec.study.store.records import load


def plot_distributions(
    *,
    scores: str,
    name: str,
    output: list[str],
    methods: dict[str, Any] = {},  # noqa: B006
) -> None:
    """Draw one graph's part of appendix C. `methods` are those that the config adds."""
    introduce(methods)
    rows = load(scores)["tables"].get("orders", [])
    save_figure(distributions(name, rows) or placeholder(), output)
