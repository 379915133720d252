"""The paper's own figures, from `paper.yaml`."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

from dirspec.study.plan.study import Source, Study

STAND_INS = {"dagp": "multilevel-acyc", "dagp-rec": "multilevel-rec"}


@cache
def paper() -> dict[str, Any]:
    return dict(yaml.safe_load(Path(__file__).with_suffix(".yaml").read_bytes()))


def is_in_paper(source: Source) -> bool:
    matrix = source.origin.get("suitesparse", "").rpartition("/")[2]
    return source.name in paper()["graphs"] and bool(matrix) and source.name.endswith(matrix)


def why_unjudged(study: Study) -> str:
    """Why this study says nothing on the paper's claims; empty if it does."""
    settings, compared = study.settings, {m for row in paper()["methods"].values() for m in row}
    if not settings.get("claims"):
        return "not a study of the paper's graphs"
    changed = (
        set(options) - {"executable", "timeout"}
        for m, options in settings["options"].items()
        if m in compared
    )
    if settings["imbalance"] != 0.8 or any(changed):
        return "not the paper's imbalance or options"
    return ""
