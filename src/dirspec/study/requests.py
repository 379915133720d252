"""Writing each job's request, which is how Snakemake learns that the job must run.

A request holds a job's settings and the checksums of the user's files. Its id is a hash of those,
and of the ids of the jobs before it. An output names the id that it answers, so one rule decides
what is out of date: a request that its output does not answer is dated now, and any other long ago.
"""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from dirspec.study.instances import load_facts
from dirspec.study.jobs import Job
from dirspec.study.records import FORMAT, answered_request, load
from dirspec.study.upgrade import still_holds
from dirspec.study.user_files import file_checksum, file_checksums
from dirspec.support.files import atomic

_LONG_AGO = 1  # seconds since 1970
_FORGETTABLE = "build_instances", "run_method", "measure_graph"  # their outputs may be deleted


def request_path(folder: Path, job: Job) -> Path:
    return folder / "requests" / f"{job.name}.json"


def _read(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError):
        return dict(json.loads(path.read_bytes()))
    return {}


def _is_spoilt(job: Job, folder: Path, is_made: Callable[[str], bool]) -> bool:
    """Whether an answer no longer holds, for a reason that only its job could find.

    A download may have failed, or a function may have imported a module that has changed since.
    """
    if job.step == "import_graph":
        stored = load_facts(folder / job.output)
    elif job.files:
        stored = load(folder / job.output)
    else:
        return False
    seen = stored.get("watched", {}).items()
    changed = any(not is_made(path) and file_checksum(path) != old for path, old in seen)
    return changed or stored.get("retry", False)


def _identified(content: dict[str, Any], earlier: list[str]) -> dict[str, Any]:
    text = json.dumps([content, earlier], sort_keys=True)
    digest = hashlib.sha256(text.encode()).hexdigest()[:20]
    return {"format": FORMAT, "id": f"request-{digest}", **content}


def _request(
    job: Job, folder: Path, earlier: list[str], is_made: Callable[[str], bool], touch: bool
) -> dict[str, Any]:
    """The content of a job's request. `earlier` are the ids of the jobs before it."""
    previous = _read(request_path(folder, job))
    answered = answered_request(folder / job.output)
    # A file that a rule makes is an input of its own, and may not exist yet.
    files = file_checksums(path for path in job.files if not is_made(path))
    content = {"settings": job.settings, "files": files, "repeat": previous.get("repeat", 0)}
    request = _identified(content, earlier)
    unchanged = request["id"] == previous.get("id")

    if answered is None:
        was_built = unchanged and (folder / "scores.json").exists()
        repeat = was_built and job.step in _FORGETTABLE
    else:
        repeat = answered == request["id"] and not touch and _is_spoilt(job, folder, is_made)
    if repeat:  # the new id also puts the jobs after it out of date
        return _identified(content | {"repeat": content["repeat"] + 1}, earlier)

    if answered is not None and answered != request["id"]:
        was_touched = answered and unchanged and previous.get("accepts") == answered
        if touch or was_touched or still_holds(job, folder):
            request["accepts"] = answered
    return request


def write_requests(
    jobs: Mapping[str, Job],
    folder: Path,
    is_made: Callable[[str], bool] = lambda path: False,
    touch: bool = False,
) -> None:
    """Bring the requests in a study's folder up to date.

    With `touch`, which is Snakemake's flag, the outputs that are there count as the answers.
    """
    ids: dict[Job, str] = {}
    for job in jobs.values():
        request = _request(job, folder, [ids[other] for other in job.after], is_made, touch)
        ids[job] = request["id"]
        path = request_path(folder, job)
        text = json.dumps(request) + "\n"
        if not path.is_file() or path.read_text() != text:
            path.parent.mkdir(parents=True, exist_ok=True)
            with atomic(path, durable=False) as draft:
                draft.write_text(text)
        # Snakemake makes a missing output if a later job is out of date, and only then.
        answered = answered_request(folder / job.output)
        if answered in (None, request["id"], request.get("accepts")):
            os.utime(path, (_LONG_AGO, _LONG_AGO))
        else:
            os.utime(path)
