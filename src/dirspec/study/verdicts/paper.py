"""The paper's own figures, from `paper.yaml`."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

from dirspec.study.study import Source, Study


@cache
def paper() -> dict[str, Any]:
    return dict(yaml.safe_load(Path(__file__).with_suffix(".yaml").read_bytes()))


def is_in_paper(source: Source) -> bool:
    matrix = source.origin.get("suitesparse", "").rpartition("/")[2]
    return source.name in paper()["graphs"] and bool(matrix) and source.name.endswith(matrix)


def why_unjudged(study: Study) -> str:
    """Why this study says nothing on the paper's claims; empty if it does."""
    compared = {method for methods in paper()["methods"].values() for method in methods}
    if not study.claims:
        return "not a study of the paper's graphs"
    changed = (
        set(options) - {"executable", "timeout"}
        for m, options in study.options.items()
        if m in compared
    )
    if study.imbalance != 0.8 or any(changed):
        return "not the paper's imbalance or options"
    return ""
