"""The note beside each output: what its job was asked, and which of the user's files it read.

Snakemake remembers a job's parameters only in `.snakemake/`, and goes by the dates of files. A
note travels with the results, so a change is seen also where they were copied to.
"""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dirspec.study.store.checksums import file_checksum
from dirspec.study.store.records import load, save
from dirspec.support.files import PathLike


def digest(request: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(request).encode()).hexdigest()[:16]


def note_path(output: PathLike) -> Path:
    return Path(output).with_name(f".{Path(output).name}.note")


def read_note(output: PathLike) -> dict[str, Any]:
    return load(note_path(output)) if note_path(output).is_file() else {}


def begin_note(output: PathLike, request: Mapping[str, Any]) -> None:
    save(note_path(output), {"request": digest(request)})


def add_to_note(output: PathLike, **more: Any) -> None:
    """Note `files` with their checksums, a `failure`, or that the next build should `retry`.

    Call it before the output is written, so that no kill leaves an output without its note.
    """
    save(note_path(output), read_note(output) | more)


def still_holds(note: Mapping[str, Any], request: Mapping[str, Any]) -> bool:
    """Whether the job that left this note would be given the same again."""
    files = note.get("files", {})
    return (
        note.get("request") == digest(request)
        and not note.get("retry")
        and all(file_checksum(path) == checksum for path, checksum in files.items())
    )
