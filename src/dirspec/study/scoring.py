"""A row of a table from a run's record, which is verified first. No method grades itself."""

from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.methods import Task
from dirspec.metrics.order import distributions, score_order
from dirspec.metrics.partition import preserved_labels, score_partition, time_metrics
from dirspec.metrics.reuse import cache_misses
from dirspec.partitioning.balance import USUAL_IMBALANCE, make_balance
from dirspec.study.records import storable
from dirspec.study.runner.verifying import verify_result
from dirspec.support.arrays import Ints

Row = dict[str, Any]


def _curves(graph: Graph, order: Ints) -> Row:
    """Each percentile of the three distributions, and the misses of each size of cache."""
    found = distributions(graph, order)
    curves: Row = {
        name: np.percentile(values if len(values) else [0], range(101)).tolist()
        for name, values in found._asdict().items()
    }
    capacities = 1 << np.arange(graph.n.bit_length() + 1)
    return {**curves, "misses": cache_misses(found.reuse_distance, capacities).tolist()}


def score_record(graph: Graph, task: Task, record: Row) -> tuple[Row, Ints | None]:
    """Verify and score a run. Return its row of the table, and its result if that is valid."""
    row = {key: record[key] for key in ("seed", "status", "seconds", "message")}
    row["message"] = storable(row["message"])  # an older release stored it as it came
    row |= {"parts": record.get("parts", 2), "megabytes": record.get("megabytes")}
    row |= {"imbalance": record.get("imbalance"), "task": task}
    row |= {"watched": record.get("watched", {}), "dirspec": record.get("dirspec")}
    if record["status"] != "ok":
        return row, None
    try:
        result = verify_result(graph, task, record["result"], record)
    except ValueError as error:
        return {**row, "status": "invalid", "message": str(error)}, None
    if task is Task.ORDER:
        return {**row, **score_order(graph, result), "curves": _curves(graph, result)}, result
    balance = make_balance(graph, record.get("parts", 2), record["imbalance"])
    work = graph.vertex_weight
    row["balanced"] = balance.least or not balance.overload(graph, result)
    row["heaviest"] = float(np.bincount(result, work).max(initial=0))
    row["lower_bound"] = float(max(work.max(initial=0), work.sum() / balance.parts))
    row["span"] = time_metrics(graph, result, 0).get("span")
    return {**row, **score_partition(graph, result)}, result


def mark_uneven(rows: list[Row]) -> None:
    """Where the least imbalance was asked, the bound is the usual slack over the evenest result."""
    asked = [row for row in rows if row["imbalance"] == "least" and "heaviest" in row]
    for row in asked:
        least = min(other["heaviest"] for other in asked if other["parts"] == row["parts"])
        row["balanced"] = row["heaviest"] <= (1 + USUAL_IMBALANCE) * least


def fix_row(graph: Graph, before: tuple[Row, Any], after: tuple[Row, Any]) -> Row:
    """The row that says what Algorithm 2 changed in a bisection."""
    (old, old_part), (new, new_part) = before, after
    row = {key: new[key] for key in ("method", "seed", "status", "seconds", "message")}
    row["megabytes"] = new.get("megabytes")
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
