from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from dirspec.datasets.planted import planted_partition
from dirspec.graph.digraph import Graph
from dirspec.methods import Task
from dirspec.metrics.partition import score_partition
from dirspec.refined.bounds import bound_on
from dirspec.study.experiments import ACYCLIC_FIX, BY_NAME, Experiment
from dirspec.study.instances import load_facts, load_instance
from dirspec.study.records import Request, load_answer, save
from dirspec.study.scoring import Row, fix_row, mark_uneven, score_record

Scored = tuple[Row, Any]


def _planted_rows(graph: Graph, scored: list[Scored]) -> list[Row]:
    planted = planted_partition(graph.n)
    exact: Row = {"method": "reference", "seed": 1, "status": "ok", "seconds": 0.0, "message": ""}
    exact |= {"balanced": True}
    scored = [*scored, (exact | score_partition(graph, planted), planted)]
    for row, part in scored:
        if part is not None:
            row["recovered"] = max(np.mean(part == planted), np.mean(part != planted))
    return [row for row, _ in scored]


def _add_bound(graph: Graph, scored: list[Scored]) -> None:
    if solved := [pair for pair in scored if "peak_memory" in pair[0]]:
        _, best = min(solved, key=lambda pair: pair[0]["peak_memory"])
        bound = bound_on(graph, "peak_memory", best)
        for row, _ in solved:
            proved = row["peak_memory"] <= bound and not graph.doubts.rough_sizes
            row |= {"lower_bound": bound, "proved": proved, "curves": None}


def _rows(
    experiment: Experiment,
    keys: list[str],
    scored: dict[str, Scored],
    unfixed: dict[str, str],
    instance: Callable[[str], Graph],
) -> list[Row]:
    """An experiment's rows for one graph, from the runs with these keys."""
    own = [scored[key] for key in keys]
    if experiment is ACYCLIC_FIX:
        return [fix_row(instance("acyclic"), scored[unfixed[key]], scored[key]) for key in keys]
    if experiment.planted:
        return _planted_rows(instance("directed"), own)
    if experiment.bounded == "peak_memory":
        _add_bound(instance("layout"), own)
    rows = [row for row, _ in own]
    mark_uneven(rows)
    return rows


def score_graph(
    request: Request,
    *,
    name: str,
    runs: dict[str, Any],
    tables: dict[str, list[str]],
    unfixed: dict[str, str],
    graph: str,
    records: list[str],
    requests: list[str],
    output: str,
) -> None:
    """Check each record against its request, verify its result, and score it.

    `runs` describes each of the `records` in turn, and `tables` lists each experiment's runs.
    """
    facts = load_facts(graph)
    rows = {}
    if "failure" not in facts:
        instance = cache(partial(load_instance, graph))
        scored = {}
        for (key, run), path, request_path in zip(runs.items(), records, requests, strict=True):
            record = load_answer(path, request_path)
            row, result = score_record(instance(record["instance"]), Task(run["task"]), record)
            scored[key] = {"method": run["name"], "run": key, **row}, result
        for table, keys in tables.items():
            rows[table] = _rows(BY_NAME[table], keys, scored, unfixed, instance)
    save(output, {"name": name, "facts": facts, "tables": rows}, request)
