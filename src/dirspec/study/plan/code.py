"""Hashes of the code that each job runs. They are parameters, so an edit reruns what it affects."""

import hashlib
from functools import cache
from pathlib import Path

from dirspec.study.store.usage import WITHOUT_EFFECT
from dirspec.support.fingerprint import code_hash


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


@cache
def code(step: str, *also: str) -> str:
    """Hash the code of a step that works on one graph, with its imports and the modules `also`."""
    return code_hash(f"dirspec.study.steps.{step}", *also, without=WITHOUT_EFFECT)


@cache
def summary_code(step: str, *also: str) -> str:
    """A hash of the code of a step that presents results, with the registry and the templates."""
    files = "analysis/paper.yaml", "present/report.html"
    data = b"".join((Path(__file__).parents[1] / name).read_bytes() for name in files)
    return code_hash(f"dirspec.study.steps.{step}", *also) + digest(data)
