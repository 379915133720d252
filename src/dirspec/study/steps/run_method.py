from typing import Any

from dirspec.methods import find_method
from dirspec.study.plan.own_methods import own_method
from dirspec.study.runner.calling import call_method
from dirspec.study.runner.isolation import Outcome
from dirspec.study.runner.limits import Limits
from dirspec.study.store.checksums import file_checksums
from dirspec.study.store.instances import load_facts, load_instance
from dirspec.study.store.notes import add_to_note
from dirspec.study.store.records import save


def run_method(
    *,
    graph: str,
    method: str,
    instance: str,
    output: str,
    seed: int = 1,
    options: dict[str, Any] | None = None,
    entry: dict[str, Any] | None = None,
    parts: int = 2,
    imbalance: float | str | None = None,
    watched: list[str] | None = None,
    time_limit: float = 3600,
    memory_limit: int = 0,
    attempt: int = 1,
    granted: int = 0,
) -> None:
    """Run a method in a child process, and record its result or its failure.

    `entry` describes a method that the config adds, and `watched` lists its files.
    """
    chosen = own_method(method, entry) if entry else find_method(method)
    request: dict[str, Any] = {"method": method, "function": chosen.function}
    request |= {"entry": entry} if entry else {}
    request |= {"options": options or {}, "instance": instance, "seed": seed}
    request |= {} if imbalance is None else {"parts": parts, "imbalance": imbalance}
    files = file_checksums(watched or [])
    if failure := load_facts(graph).get("failure"):
        outcome = Outcome("skipped", 0.0, message=f"there is no graph to run on: {failure}")
    else:
        given = load_instance(graph, instance, names=bool(entry))
        outcome = call_method(given, request, Limits(time_limit, memory_limit, attempt, granted))
    record = request | outcome._asdict()
    record["watched"] = file_checksums(record.pop("modules")) | files
    if entry and "results" in entry:  # whoever made them took the time and the memory
        record["seconds"] = record["megabytes"] = None
    if record["watched"]:
        add_to_note(output, files=record["watched"])
    save(output, record)
