"""The table of runs: a job for each graph, method, setting and seed."""

import json
import os
from functools import cache

from dirspec.methods import Task
from dirspec.study.plan.config import Config
from dirspec.study.plan.own_methods import SHIPPED, fill, runner_of
from dirspec.study.plan.rows import LIBRARY, Row, Table, for_a_job
from dirspec.study.plan.study import Run, Study
from dirspec.study.plan.watched import watched_files
from dirspec.study.store.own_files import short_path


def _request(run: Run) -> Config:
    options = {**run.method.presets, **run.variant.options}
    request = {"method": run.method.name, "instance": run.instance, "seed": run.seed}
    shape = {"parts": run.parts, "imbalance": run.imbalance}
    return request | {"options": options} | ({} if run.method.task is Task.ORDER else shape)


def _ours(run: Run) -> Row:
    executable = run.variant.options.get("executable")
    watched = [short_path(executable)] if executable else []
    return Row("run_method", _request(run) | {"watched": watched}, modules=[run.method.module])


def run_rows(study: Study) -> Table:
    @cache  # since most graphs share the answer
    def watched(question: str) -> list[str]:
        return watched_files(*json.loads(question))

    def added(run: Run, graph: str) -> Row:
        """The row of a method that the config adds."""
        request, entry = _request(run), dict(run.method.entry)
        values = {key: request.get(key) for key in ("seed", "parts", "imbalance")}
        values = request["options"] | ({} if "function" in entry else values)
        if "results" in entry:
            entry["results"] = fill(os.path.expanduser(entry["results"]), values | {"graph": graph})
        if "{name}" in entry.get("command", ""):
            values["name"] = graph
        files = [] if entry.get("results") == SHIPPED else watched(json.dumps([entry, values]))
        entry = for_a_job(entry) | ({"name": graph} if "command" in entry else {})
        modules = [runner_of(entry), *(LIBRARY if "function" in entry else ())]
        return Row("run_method", request | {"entry": entry, "watched": files}, modules=modules)

    return {
        study.record(graph, key): added(run, source.name) if run.method.entry else _ours(run)
        for graph, source in study.sources.items()
        for key, run in study.runs(graph).items()
    }
