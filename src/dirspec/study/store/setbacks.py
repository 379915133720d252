"""A note beside the output of a download or a graph that failed for a cause that may pass.

Such a job still writes its output, so that all else is built. The count of its failures is one of
its parameters, so Snakemake runs it again after each failure, and leaves it alone after a success.
"""

from pathlib import Path
from typing import Any

from dirspec.study.store.records import load, save
from dirspec.support.files import PathLike


def _note_of(output: PathLike) -> Path:
    return Path(output).with_name(f".{Path(output).name}.failed")


def last_setback(output: PathLike) -> dict[str, Any]:
    return load(_note_of(output)) if _note_of(output).is_file() else {"count": 0, "cause": ""}


def note_setback(output: PathLike, cause: str) -> None:
    save(_note_of(output), {"count": last_setback(output)["count"] + 1, "cause": cause})


def download_failure(path: PathLike) -> str:
    """Why the download that should be at `path` failed; empty if it did not."""
    empty = Path(path).is_file() and not Path(path).stat().st_size
    return str(last_setback(path)["cause"]) if empty else ""
