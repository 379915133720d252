import os
from typing import Any

from dirspec.methods import find_method
from dirspec.study import attempts
from dirspec.study.isolation import KILLED, Outcome
from dirspec.study.plan.own_methods import own_method
from dirspec.study.plan.resources import TRIES
from dirspec.study.store.instances import load_facts, load_instance
from dirspec.study.store.records import save
from dirspec.study.store.spares import load_spare, save_spare
from dirspec.study.tries import counted_try, reason_to_give_up
from dirspec.support.errors import MethodError


def run_method(
    *,
    graph: str,
    method: str,
    instance: str,
    output: str,
    seed: int = 1,
    options: dict[str, Any] = {},  # noqa: B006 - it is only read, and its type makes the flag
    entry: dict[str, Any] = {},  # noqa: B006
    parts: int = 2,
    imbalance: str = "",
    time_limit: float = 3600,
    memory_limit: int = 0,
    code: str = "",
    attempt: int = 1,
) -> None:
    """Run a method in a child process, and record its result or its failure.

    `entry` describes a method that the config adds.
    `code` names the version of the method, so that no other's spare record is taken for this one's.
    `attempt` is Snakemake's count, with which the job's memory and time grow.
    """
    chosen = own_method(method, entry) if entry else find_method(method)
    request: dict[str, Any] = {"method": method, "function": chosen.function}
    request |= {"entry": entry} if entry else {}
    request |= {"options": options, "instance": instance, "seed": seed}
    if imbalance:
        request["parts"] = parts
        request["imbalance"] = imbalance if imbalance == "least" else float(imbalance)
    identity = [request, code, os.stat(graph).st_mtime_ns]
    spare = load_spare(output, identity)
    obstacle = load_facts(graph).get("failure") or reason_to_give_up(spare, attempt)
    outcome = Outcome("crashed", 0.0, message=obstacle)
    if "record" not in spare and not obstacle:
        with counted_try(output, identity, attempt):
            given = load_instance(graph, instance, names=bool(entry))
            outcome = attempts.attempt(given, request, time_limit, memory_limit)
        if outcome.message == KILLED and max(attempt, spare.get("tries", 0) + 1) < TRIES:
            raise MethodError(f"{method} was {KILLED}")
    record = spare.get("record") or {**request, **outcome._asdict()}
    if "results" in entry:  # whoever made them took the time
        record["seconds"] = None
    save_spare(output, identity, record=record)
    save(output, record)
