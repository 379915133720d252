"""The job that verifies and scores all runs on one graph. No method grades itself."""

from functools import cache, partial
from typing import Any

import numpy as np

from dirspec.datasets.planted import planted_partition
from dirspec.graph.digraph import Graph
from dirspec.methods import Task
from dirspec.metrics.order import distributions, score_order
from dirspec.metrics.partition import preserved_labels, score_partition
from dirspec.metrics.reuse import cache_misses
from dirspec.partitioning.balance import make_balance
from dirspec.study.steps.run_method import verify_result
from dirspec.study.store.instances import load_facts, load_instance
from dirspec.study.store.records import load, save
from dirspec.support.arrays import Ints

Row = dict[str, Any]
_TABLE = {"directed": "bipartition", "acyclic": "acyclic", "layout": "orders"}


def _curves(graph: Graph, order: Ints) -> Row:
    """Each percentile of the three distributions, and the misses of each size of cache."""
    found = distributions(graph, order)
    curves: Row = {
        name: np.percentile(values if len(values) else [0], range(101)).tolist()
        for name, values in found._asdict().items()
    }
    capacities = 1 << np.arange(graph.n.bit_length() + 1)
    return {**curves, "misses": cache_misses(found.reuse_distance, capacities).tolist()}


def _score(graph: Graph, task: Task, record: Row) -> tuple[Row, Ints | None]:
    """A run's row, and its result if that is valid."""
    row = {key: record[key] for key in ("seed", "status", "seconds", "message")}
    if record["status"] != "ok":
        return row, None
    try:
        result = verify_result(graph, task, record["result"])
    except ValueError as error:
        return {**row, "status": "invalid", "message": str(error)}, None
    if task is Task.ORDER:
        return {**row, **score_order(graph, result), "curves": _curves(graph, result)}, result
    balanced = not make_balance(graph, imbalance=record["imbalance"]).overload(graph, result)
    return {**row, **score_partition(graph, result), "balanced": balanced}, result


def _fix_row(graph: Graph, before: tuple[Row, Any], after: tuple[Row, Any]) -> Row:
    """What Algorithm 2 changed."""
    (old, old_part), (new, new_part) = before, after
    row = {key: new[key] for key in ("method", "seed", "status", "seconds", "message")}
    if old_part is None or new_part is None:
        return (
            row if new_part is None else {**row, "status": old["status"], "message": old["message"]}
        )
    row["already_acyclic"] = not (old_part[graph.tail] > old_part[graph.head]).any()
    row["npl"] = preserved_labels(old_part, new_part)
    for metric in "cut", "con", "rce", "wi":
        row |= {f"{metric}_before": old[metric], metric: new[metric]}
        row[f"delta_{metric}"] = new[metric] - old[metric]
    return row


def score_graph(spec: dict[str, Any], inputs: list[str], outputs: list[str]) -> None:
    """`inputs` has the graph, then the record of each of `spec["runs"]`."""
    instance = cache(partial(load_instance, inputs[0]))
    tables: dict[str, list[Row]] = {name: [] for name in [*_TABLE.values(), "acyclic_fix"]}
    scored = {}
    for (key, run), path in zip(spec["runs"].items(), inputs[1:], strict=True):
        record = load(path)
        row, result = _score(instance(record["instance"]), Task(run["task"]), record)
        scored[key] = {"method": run["name"], **row}, result
        if (record["instance"], run["task"]) != ("acyclic", Task.BIPARTITION):
            tables[_TABLE[record["instance"]]].append(scored[key][0])
    for key, run in spec["runs"].items():
        if run["before_fix"]:
            pair = scored[run["before_fix"]], scored[key]
            tables["acyclic_fix"].append(_fix_row(instance("acyclic"), *pair))
    if spec["synthetic"]:
        graph = instance("directed")
        planted = planted_partition(graph.n)
        exact = {"method": "reference", "seed": 1, "status": "ok", "seconds": 0.0, "message": ""}
        scored["reference"] = exact | score_partition(graph, planted), planted
        for row, part in scored.values():
            if part is not None:
                row["recovered"] = max(np.mean(part == planted), np.mean(part != planted))
        tables = {"synthetic": [row for row, _ in scored.values()]}
    save(outputs[0], {"facts": load_facts(inputs[0]), "tables": tables})
