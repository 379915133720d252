"""A spare copy of a run's record, until the run has been scored.

When one job of a cluster submission is killed, Snakemake deletes the outputs of all of them. The
spare is no output, so it survives. While a run is under way, it counts how often that has begun.
"""

from pathlib import Path
from typing import Any

from dirspec.study.store.records import load, save
from dirspec.support.files import PathLike


def spare_of(output: PathLike) -> Path:
    return Path(output).with_name(f".{Path(output).name}.spare")


def load_spare(output: PathLike, identity: list[Any]) -> dict[str, Any]:
    """What an earlier try of the very same run left."""
    kept = load(spare_of(output)) if spare_of(output).is_file() else {}
    return kept if kept.get("identity") == identity else {}


def save_spare(output: PathLike, identity: list[Any], **content: Any) -> None:
    save(spare_of(output), {"identity": identity, **content})
