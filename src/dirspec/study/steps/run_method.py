from typing import Any

from dirspec.study.instances import load_all_names, load_facts, load_instance
from dirspec.study.records import Request, save, storable
from dirspec.study.runner.calling import call_method
from dirspec.study.runner.isolation import Outcome
from dirspec.study.runner.limits import Limits
from dirspec.study.user_files import file_checksums


def run_method(
    request: Request,
    *,
    method: str,
    function: str,
    options: dict[str, Any],
    instance: str,
    seed: int,
    graph: str,
    output: str,
    entry: dict[str, Any] | None = None,
    parts: int = 2,
    imbalance: float | str | None = None,
    time_limit: float = 3600,
    memory_limit: int = 0,
    attempt: int = 1,
    granted: int = 0,
) -> None:
    """Run a method in a child process, and record its result or its failure.

    `entry` describes a method that the config adds.
    """
    asked: dict[str, Any] = {"method": method, "function": function, "options": options}
    asked |= {"instance": instance, "seed": seed}
    if entry:
        asked["entry"] = entry
    if imbalance is not None:
        asked |= {"parts": parts, "imbalance": imbalance}
    is_stored = entry is not None and "results" in entry
    files = file_checksums(request.files)

    if failure := load_facts(graph).get("failure"):
        outcome = Outcome("skipped", 0.0, message=f"there is no graph to run on: {failure}")
    else:
        given = load_instance(graph, instance, names=bool(entry))
        names = {"all_names": load_all_names(graph)} if is_stored else {}
        limits = Limits(time_limit, memory_limit, attempt, granted)
        outcome = call_method(given, asked | names, limits)

    record = asked | outcome._asdict()
    record["message"] = storable(outcome.message)
    record["watched"] = file_checksums(record.pop("modules")) | files
    if is_stored:  # whoever made the result took the time and the memory
        record["seconds"] = None
        record["megabytes"] = None
    save(output, record, request)
