"""Deleting stored runs, so that the next build makes them again."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from dirspec.study.store.records import load


def forget_runs(study: str, graph: str, doomed: Callable[[dict[str, Any]], bool]) -> int:
    """Delete the records for which `doomed` holds, and count them. A name may be a pattern."""
    paths = Path("results").glob(f"{study}/runs/{graph}/[!.]*.json")
    forgotten = [path for path in paths if doomed(load(path))]
    for path in forgotten:
        path.unlink()
    return len(forgotten)
