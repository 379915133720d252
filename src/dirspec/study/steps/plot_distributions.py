from typing import Any

from dirspec.study.present.figures.distributions import distributions
from dirspec.study.present.figures.style import Style
from dirspec.study.store.records import load


def plot_distributions(
    *, scores: str, name: str, output: list[str], looks: dict[str, Any] | None = None
) -> None:
    """Draw one graph's part of appendix C. `looks` are the study's settings for figures."""
    rows = load(scores)["tables"].get("orders", [])
    style = Style(looks or {}, {row["method"] for row in rows if row["status"] != "ok"})
    style.save(distributions(style, name, rows), output)
