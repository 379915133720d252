from typing import Any

from dirspec.study.analysis.names import Names
from dirspec.study.present.figures.distributions import distributions
from dirspec.study.present.figures.style import Style
from dirspec.study.store.records import load


def plot_distributions(
    *, scores: str, name: str, output: list[str], looks: dict[str, Any] | None = None
) -> None:
    """Draw one graph's part of appendix C. `looks` are the study's settings for figures."""
    rows = load(scores)["tables"].get("orders", [])
    failed = {row["method"] for row in rows if row["status"] != "ok"}
    style = Style(looks or {}, Names(looks or {}, failed))
    style.save(distributions(style, name, rows), output)
