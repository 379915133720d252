from collections import defaultdict
from functools import cache, partial
from typing import Any

import numpy as np

from dirspec.datasets.planted import planted_partition
from dirspec.graph.digraph import Graph
from dirspec.methods import Task
from dirspec.metrics.partition import score_partition
from dirspec.refined.bounds import bound_on
from dirspec.study.scoring import Row, fix_row, mark_uneven, score_record
from dirspec.study.store.instances import load_facts, load_instance
from dirspec.study.store.records import load, save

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


def _tables(graph: str, records: list[str], roles: dict[str, Any]) -> dict[str, list[Row]]:
    instance, scored = cache(partial(load_instance, graph)), {}
    tables: dict[str, list[Row]] = defaultdict(list)
    for (key, role), record in zip(roles.items(), map(load, records), strict=True):
        row, result = score_record(instance(record["instance"]), Task(role["task"]), record)
        scored[key] = {"method": role["name"], "run": key, **row}, result
        for table in role["tables"]:
            tables[table].append(scored[key][0])
    for key, role in roles.items():
        if role["before_fix"]:
            pair = scored[role["before_fix"]], scored[key]
            tables["acyclic_fix"].append(fix_row(instance("acyclic"), *pair))
    mark_uneven(tables.get("kway", []))
    if "memory" in tables:
        _add_bound(instance("layout"), [scored[row["run"]] for row in tables["memory"]])
    if "layout_edges" not in load_facts(graph):
        return {"synthetic": _planted_rows(instance("directed"), list(scored.values()))}
    return tables


def score_graph(*, graph: str, records: list[str], roles: dict[str, Any], output: str) -> None:
    """Verify and score all runs on a graph. `roles` describes each of the `records` in turn."""
    facts = load_facts(graph)
    tables = {} if "failure" in facts else _tables(graph, records, roles)
    save(output, {"facts": facts, "tables": tables})
