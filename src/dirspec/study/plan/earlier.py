"""Whether a graph or a run that was stored in the formats 1 to 4, without a note, still holds.

A run's record says what it was asked. For a graph, the config that was saved with its study does.
"""

import os
from functools import cache
from pathlib import Path

import yaml

from dirspec.study.plan.config import Config
from dirspec.study.plan.rows import Row, for_a_job
from dirspec.study.plan.study import slug
from dirspec.study.store.checksums import file_checksum
from dirspec.study.store.notes import note_path
from dirspec.study.store.records import load

_ASKED = "method", "instance", "seed", "parts", "imbalance", "options"
_ADDED_SINCE = "path", "attributes"  # to an entry, by the plan and by the migration


@cache
def _saved(folder: Path) -> Config:
    """The settings that were saved with the study in this folder; none if it has no report."""
    path = folder / "config.yaml"
    config = yaml.safe_load(path.read_bytes()) if path.is_file() else {}
    return dict(config.get("studies", {}).get(folder.name, {}))


def _files_fit(stored: Path, paths: list[str], saved: Config) -> bool:
    """Go by the checksums where they were saved, and otherwise by the dates."""
    known = saved.get("checksums", {}).get("files", {})
    return all(
        known[path] == file_checksum(path)
        if path in known
        else not os.path.exists(path) or os.path.getmtime(path) <= stored.stat().st_mtime
        for path in paths
    )


def _essence(entry: Config) -> Config:
    return {
        key: value for key, value in for_a_job(entry).items() if value and key not in _ADDED_SINCE
    }


def _source_fits(stored: Path, row: Row, saved: Config) -> bool:
    if row.step == "generate_planted":
        sizes = saved.get("synthetic", {}).get("vertices", row.request["vertices"])
        return isinstance(sizes, list) or sizes == row.request["vertices"]
    entries = {slug(name): entry for name, entry in saved.get("graphs", {}).items()}
    entry: Config = row.request["entry"]
    same = _essence(entries.get(stored.stem) or entry) == _essence(entry)
    return same and _files_fit(stored, row.request["watched"], saved)


def _record_fits(stored: Path, row: Row, saved: Config) -> bool:
    record, request = load(stored), row.request
    same = all(record[key] == request[key] for key in _ASKED if key in record and key in request)
    same &= record.get("entry") == request.get("entry")
    return same and _files_fit(stored, request["watched"], saved)


def fits_without_note(output: str, row: Row) -> bool:
    """Scores, tables and figures never do, and are simply made again."""
    stored = Path(output)
    folder = Path(*stored.parts[:2]).absolute()
    if row.step in ("import_graph", "generate_planted"):  # only its instances were stored
        stored = folder / "graphs" / stored.name
        without = stored.exists() and not note_path(stored).exists()
        return without and _source_fits(stored, row, _saved(folder))
    if row.step == "run_method":
        return stored.exists() and _record_fits(stored, row, _saved(folder))
    return row.step == "build_instances" and stored.exists()
