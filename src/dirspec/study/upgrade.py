"""What older releases stored: configs of version 1, and graphs and records of formats 1 to 5."""

import os
from functools import lru_cache
from pathlib import Path
from typing import Any

import yaml

from dirspec.datasets.planted import usual_parameters
from dirspec.study.instances import load_facts
from dirspec.study.jobs import Job, without_looks
from dirspec.study.own_methods import Entry
from dirspec.study.records import answered_request, load
from dirspec.study.study import Study, slug
from dirspec.study.user_files import file_checksum

_ASKED = "method", "instance", "seed", "parts", "imbalance", "options"
_ADDED_SINCE = "path", "attributes"  # to an entry, by its job and by `from_version_1`


def from_version_1(study: Study) -> None:
    """Give a study the defaults for its graphs and options that version 2 changed.

    A graph's weights counted only on request, and sending one unit of size took one of work.
    """
    for entry in study.graphs.values():
        if entry.keys() & {"file", "url", "function"} and not entry.get("weights"):
            entry.pop("weights", None)
            entry["attributes"] = False
    variants = study.variants(["refined-acyc"])
    if any(variant.options.get("objective") == "bottleneck" for variant in variants):
        given = study.options.get("refined-acyc", {})
        study.options["refined-acyc"] = {"transfer_cost": 1.0} | given


@lru_cache(maxsize=1)
def _saved_settings(folder: Path) -> dict[str, Any]:
    """The settings that were saved with a study's tables, or else with its report."""
    scores = load(folder / "scores.json") if (folder / "scores.json").is_file() else {}
    if settings := scores.get("study") or scores.get("settings"):
        return dict(settings)
    path = folder / "config.yaml"
    config = yaml.safe_load(path.read_bytes()) if path.is_file() else {}
    return dict(config.get("studies", {}).get(folder.name, {}))


def _files_fit(stored: Path, job: Job, checksums: dict[str, str]) -> bool:
    """Go by the checksums where the output has them, and otherwise by the dates."""
    if any(file_checksum(path) != checksum for path, checksum in checksums.items()):
        return False
    unknown = [path for path in job.files if path not in checksums and os.path.exists(path)]
    return all(os.path.getmtime(path) <= stored.stat().st_mtime for path in unknown)


def _essence(entry: Entry) -> Entry:
    entry = without_looks(entry)
    return {key: value for key, value in entry.items() if value and key not in _ADDED_SINCE}


def _graph_fits(stored: Path, source: Job, saved: dict[str, Any]) -> bool:
    """Whether a stored graph is the one that the job `source` would read or draw."""
    if source.step == "generate_planted":
        sizes = saved.get("synthetic", {}).get("vertices", source.settings["vertices"])
        usual = usual_parameters(source.settings["planted"], source.settings["vertices"])
        if source.settings["parameters"] != usual:  # which were the only ones
            return False
        return source.settings["vertices"] in (sizes if isinstance(sizes, list) else [sizes])
    facts = load_facts(stored)
    entry = source.settings["entry"]
    entries = {slug(name): old for name, old in saved.get("graphs", {}).items()}
    if "failure" in facts or _essence(entries.get(stored.stem) or entry) != _essence(entry):
        return False
    return _files_fit(stored, source, facts.get("watched", {}))


def still_holds(job: Job, folder: Path) -> bool:
    """Whether a job's output, which names no request, is of the same graph or run.

    Scores, tables and figures never count as such, and are simply made again.
    """
    stored = folder / job.output
    if answered_request(stored) != "":
        return False
    if job.step in ("import_graph", "generate_planted"):
        return _graph_fits(stored, job, _saved_settings(folder.absolute()))
    if job.step == "build_instances":  # the formats 1 to 4 stored nothing before it
        return _graph_fits(stored, job.after[0], _saved_settings(folder.absolute()))
    if job.step != "run_method" or not still_holds(job.after[0], folder):
        return False
    record = load(stored)
    shared = [key for key in _ASKED if key in record and key in job.settings]
    return (
        all(record[key] == job.settings[key] for key in shared)
        and record.get("entry") == job.settings.get("entry")
        and _files_fit(stored, job, record.get("watched", {}))
    )
