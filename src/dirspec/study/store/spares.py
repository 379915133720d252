"""What a job keeps beside its output: how often it has begun, and for a run a spare record.

When one job of a cluster submission is killed, Snakemake deletes the outputs of all of them. The
spare is no output, so it survives.
"""

import os
from pathlib import Path
from typing import Any

from dirspec.study.store.records import load, save
from dirspec.support.files import PathLike


def spare_of(output: PathLike) -> Path:
    return Path(output).with_name(f".{Path(output).name}.spare")


def _kept(output: PathLike) -> dict[str, Any]:
    return load(spare_of(output)) if spare_of(output).is_file() else {}


def load_spare(output: PathLike, identity: list[Any]) -> dict[str, Any]:
    """What an earlier try of the very same job left."""
    kept = _kept(output)
    return kept if kept.get("identity") == identity else {}


def save_spare(output: PathLike, identity: list[Any], **content: Any) -> None:
    submission = os.environ.get("SLURM_JOB_ID", "")
    save(spare_of(output), {"identity": identity, "submission": submission, **content})


def under_way(output: PathLike, submission: str) -> bool:
    """Whether this submission began the job and did not finish it."""
    kept = _kept(output)
    return "tries" in kept and kept.get("submission") == submission
