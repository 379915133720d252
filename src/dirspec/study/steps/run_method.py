import os
from typing import Any

from dirspec.methods import find_method
from dirspec.study.plan.own_methods import own_method
from dirspec.study.plan.resources import LARGEST_ATTEMPT
from dirspec.study.runner import calling
from dirspec.study.runner.isolation import KILLED, Outcome
from dirspec.study.runner.retrying import Attempts
from dirspec.study.store.instances import load_facts, load_instance
from dirspec.study.store.records import save
from dirspec.study.store.usage import Usage
from dirspec.support.errors import MethodError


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
    imbalance: str = "",
    time_limit: float = 3600,
    memory_limit: int = 0,
    watched: dict[str, Any] | None = None,
    code: str = "",
    attempt: int = 1,
) -> None:
    """Run a method in a child process, and record its result or its failure.

    `entry` describes a method that the config adds, and `watched` has the hashes of its files.
    `code` names the version of the method, so that no other's spare record is taken for this one's.
    `attempt` is Snakemake's count, with which the job's memory and time grow.
    """
    chosen = own_method(method, entry) if entry else find_method(method)
    request: dict[str, Any] = {"method": method, "function": chosen.function}
    request |= {"entry": entry} if entry else {}
    request |= {"options": options or {}, "instance": instance, "seed": seed}
    if imbalance:
        request["parts"] = parts
        request["imbalance"] = imbalance if imbalance == "least" else float(imbalance)
    usage = Usage(output, watched or {})
    identity = [request, code, os.stat(graph).st_mtime_ns, usage.given, usage.revisions]
    attempts = Attempts(output, identity, attempt)
    if attempts.record:
        save(output, attempts.record)
        return
    if failure := load_facts(graph).get("failure"):
        outcome = Outcome("skipped", 0.0, message=f"there is no graph to run on: {failure}")
    elif attempts.reason_to_give_up:
        outcome = Outcome("crashed", 0.0, message=attempts.reason_to_give_up)
    else:
        with attempts.under_way():
            given = load_instance(graph, instance, names=bool(entry))
            outcome = calling.call_method(given, request, time_limit, memory_limit)
            if outcome.message == KILLED and attempt < LARGEST_ATTEMPT:
                raise MethodError(f"{method} was {KILLED}")
    if entry or usage.files:
        usage.add(outcome.modules)
        usage.save()
    record = {**request, **outcome._asdict(), "watched": usage.files}
    del record["modules"]
    if entry and "results" in entry:  # whoever made them took the time and the memory
        record["seconds"] = record["megabytes"] = None
    attempts.finish(record)
    save(output, record)
