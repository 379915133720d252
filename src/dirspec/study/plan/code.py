"""Hashes of the code that each job runs. They are parameters, so an edit reruns what it affects."""

import hashlib
from functools import cache
from pathlib import Path

from dirspec.support.fingerprint import code_hash

# These decide which jobs run and how they are reported, and never what a run computes.
_WITHOUT_EFFECT = (
    *("dirspec.methods", "dirspec.options", "dirspec.study.plan"),
    *("dirspec.study.store.notes", "dirspec.study.store.checksums"),
)
_SUMMARIES = "make_tables", "tabulate_metric", "plot_", "write_report", "publish"
_TEMPLATES = "analysis/paper.yaml", "present/report.html"


@cache
def step_code(step: str, *also: str) -> str:
    """Hash the code of a step, of the modules `also`, and of all that they import."""
    module = f"dirspec.study.steps.{step}"
    if not step.startswith(_SUMMARIES):
        return code_hash(module, *also, without=_WITHOUT_EFFECT)
    data = b"".join((Path(__file__).parents[1] / name).read_bytes() for name in _TEMPLATES)
    return code_hash(module, *also) + hashlib.sha256(data).hexdigest()[:16]
