"""From the file that gathers a study's scores to its `Results`."""

from typing import Any

import pandas as pd

from dirspec.methods import Task
from dirspec.metrics.order import ORDER_METRICS
from dirspec.metrics.partition import PARTITION_METRICS
from dirspec.study.analysis.results import Results
from dirspec.study.plan.study import Study
from dirspec.study.store.records import load

Parts = dict[str, Any]  # the content of each job's output, by its path within the study
_RUN = ["graph", "method", "seed", "status", "seconds", "megabytes"]
_FIXED = [name for m in ("cut", "con", "rce", "wi") for name in (f"{m}_before", m, f"delta_{m}")]
_BOUNDED = [*PARTITION_METRICS, "balanced", "lower_bound", "proved"]
_COLUMNS = {
    "synthetic": ["family", "alpha", "draw", *PARTITION_METRICS, "recovered", "balanced"],
    "bipartition": [*PARTITION_METRICS, "balanced"],
    "acyclic_fix": ["already_acyclic", "npl", *_FIXED],
    "acyclic": _BOUNDED,
    "tight": _BOUNDED,
    "tradeoff": ["task", "imbalance", *_BOUNDED],
    "orders": [*ORDER_METRICS, "curves"],
    "kway": ["parts", "cut", "volume", "span", "wi", "heaviest", "lower_bound", "balanced"],
    "memory": ["peak_memory", "lower_bound", "proved"],
}


def _add_own_metrics(
    results: Results, parts: Parts, graph: str, rows: list[dict[str, Any]]
) -> None:
    for metric in results.study.settings["own_metrics"]:
        if not (measured := parts.get(f"metrics/{graph}/{metric}.json")):
            continue
        results.watched |= measured["watched"]
        for row in (row for row in rows if row["status"] == "ok"):
            if row.get("run") in measured["values"]:
                row[metric] = measured["values"][row["run"]]
            elif cause := measured["failures"].get(row.get("run")):
                about = {"metric": metric, "graph": row["graph"], "method": row["method"]}
                results.unmeasured.append(about | {"message": cause})


def _load_graph(results: Results, parts: Parts, graph: str) -> dict[str, list[dict[str, Any]]]:
    """Note a graph's facts in the results, and return its rows for each table."""
    source, scores = results.study.sources[graph], parts[f"scores/{graph}.json"]
    about, entry = {"graph": source.name}, source.spec
    if "failure" in scores["facts"]:
        results.unread[source.name] = scores["facts"]["failure"]
    elif source.synthetic:
        about |= {"family": entry["planted"], "alpha": entry["alpha"], "draw": entry["seed"]}
        about["vertices"] = entry["vertices"]
    else:
        results.facts[source.name] = scores["facts"]
    tables = {name: [about | row for row in rows] for name, rows in scores["tables"].items()}
    rows = [row for rows in tables.values() for row in rows]
    for holder in scores["facts"], *rows:
        results.watched |= holder.get("watched", {})
    results.versions |= {row["dirspec"] or "0.1.0" for row in rows if "dirspec" in row}
    runs = {row["run"]: row for row in rows if "run" in row}  # two tables may share one
    results.failed_runs += [row for row in runs.values() if row["status"] not in ("ok", "absent")]
    _add_own_metrics(results, parts, graph, rows)
    return tables


def _add_bounds(results: Results, parts: Parts) -> None:
    """Give each acyclic bisection its graph's bound. One that is past the imbalance has none."""
    study = results.study
    stored = {study.sources[k].name: parts.get(f"bounds/{k}.json", {}) for k in study.real}
    for table in "acyclic", "tight", "tradeoff":
        results.tables[table]["lower_bound"] = float("nan")
    for key, imbalance in study.bounded.items():
        found = {name: b["bounds"][key] for name, b in stored.items() if key in b.get("bounds", {})}
        bounds = pd.DataFrame(found.values(), [*found], ["lower_bound", "least"], dtype=float)
        runs, results.bounds[key] = results.tables[key.partition("-")[0]], bounds
        held = runs["balanced"].eq(True)
        if "imbalance" in runs:
            held &= (runs["imbalance"] == imbalance) & (runs["task"] == Task.ACYCLIC)
        runs.loc[held, "lower_bound"] = runs["graph"][held].map(bounds["lower_bound"]).astype(float)
        bound = runs["lower_bound"]
        runs["proved"] = (runs["cut"].astype(float) <= bound).where(bound.notna())


def load_results(path: str) -> Results:
    stored = load(path)
    results = Results(study := Study(stored["name"], stored["settings"]))
    graphs = [_load_graph(results, stored["parts"], graph) for graph in study.sources]
    for table, metrics in _COLUMNS.items():
        sized = ["vertices"] * (table == "synthetic" and len(study.planted_sizes) > 1)
        columns = [*_RUN, *sized, *metrics, *study.own_metrics(table), "message"]
        rows = pd.DataFrame([row for g in graphs for row in g.get(table, [])], columns=columns)
        results.tables[table] = rows.astype({"seconds": float, "megabytes": float})
    _add_bounds(results, stored["parts"])
    reread = [
        {"graph": study.sources[key].name, **row}
        for key in study.reread
        for row in stored["parts"][f"readings/{key}.json"]["rows"]
    ]
    columns = ["reading", "same_instance", *results.tables["acyclic_fix"].columns]
    results.readings = pd.DataFrame(reread, columns=columns)
    return results
