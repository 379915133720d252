"""From the file that gathers a study's scores to its `Results`."""

from typing import Any

import pandas as pd

from dirspec.methods import Task
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import ACYCLIC_FIX, EXPERIMENTS, Experiment
from dirspec.study.records import load
from dirspec.study.study import Study

Row = dict[str, Any]
_RUN = "graph", "method", "seed", "status", "seconds", "megabytes"


def _add_own_metric(results: Results, measured: dict[str, Any], runs: list[Row]) -> None:
    """Put one metric's values on one graph into the rows of its runs."""
    metric = measured["metric"]
    results.watched |= measured["watched"]
    for row in runs:
        if row["status"] != "ok":
            continue
        if row.get("run") in measured["values"]:
            row[metric] = measured["values"][row["run"]]
        elif cause := measured["failures"].get(row.get("run")):
            about = {"metric": metric, "graph": row["graph"], "method": row["method"]}
            results.unmeasured.append(about | {"message": cause})


def _load_graph(results: Results, gathered: dict[str, Any], graph: str) -> dict[str, list[Row]]:
    """Note a graph's facts in the results, and return its rows for each table."""
    source = results.study.sources[graph]
    scores = gathered["scores"][graph]
    about = {"graph": source.name}
    if "failure" in scores["facts"]:
        results.unread[source.name] = scores["facts"]["failure"]
    elif source.planted:
        about |= {"family": source.entry["planted"], "alpha": source.entry["alpha"]}
        about |= {"draw": source.entry["seed"], "vertices": source.entry["vertices"]}
    else:
        results.facts[source.name] = scores["facts"]
    tables = {name: [about | row for row in rows] for name, rows in scores["tables"].items()}
    rows = [row for rows in tables.values() for row in rows]
    for holder in scores["facts"], *rows:
        results.watched |= holder.get("watched", {})
    results.versions |= {row["dirspec"] or "0.1.0" for row in rows if "dirspec" in row}
    runs = {row["run"]: row for row in rows if "run" in row}  # two tables may share one
    results.failed_runs += [row for row in runs.values() if row["status"] not in ("ok", "absent")]
    for measured in gathered["metrics"]:
        if measured["name"] == graph:
            _add_own_metric(results, measured, rows)
    return tables


def _table(study: Study, experiment: Experiment, rows: list[Row]) -> pd.DataFrame:
    columns = [*_RUN, *experiment.columns, *experiment.own_metrics(study), "message"]
    if experiment.planted and len(study.synthetic.vertices) > 1:
        columns.insert(len(_RUN), "vertices")
    return pd.DataFrame(rows, columns=columns).astype({"seconds": float, "megabytes": float})


def _add_bounds(results: Results, stored: dict[str, Any]) -> None:
    """Give each acyclic bisection its graph's bound. One that is past the imbalance has none.

    A bound is `proved` to be the optimum once any bisection meets it.
    """
    rows = [
        {"graph": results.study.sources[graph].name, **found}
        for graph, content in stored.items()
        for found in content["bounds"]
    ]
    bounds = pd.DataFrame(rows, columns=["graph", "imbalance", "lower_bound", "least"])
    bounds = bounds.astype({"imbalance": float, "lower_bound": float, "least": float})
    bounds["proved"] = bounds["least"] <= bounds["lower_bound"]
    for experiment in (experiment for experiment in EXPERIMENTS if experiment.bounded == "cut"):
        runs = results.runs(experiment)
        runs["lower_bound"] = float("nan")
        if runs.empty or bounds.empty:
            continue
        allowed = runs.get("imbalance", experiment.imbalance(results.study))
        is_bounded = runs["balanced"].eq(True) & (runs.get("task", Task.ACYCLIC) == Task.ACYCLIC)
        for imbalance, at_imbalance in bounds.groupby("imbalance"):
            held = is_bounded & (allowed == imbalance)
            lower = at_imbalance.set_index("graph")["lower_bound"]
            runs.loc[held, "lower_bound"] = runs["graph"][held].map(lower).astype(float)
            met = runs["graph"][held & (runs["cut"].astype(float) <= runs["lower_bound"])]
            bounds.loc[at_imbalance.index[at_imbalance["graph"].isin(met)], "proved"] = True
        bound = runs["lower_bound"]
        runs["proved"] = (runs["cut"].astype(float) <= bound).where(bound.notna())
    results.bounds = bounds


def read_results(gathered: dict[str, Any]) -> Results:
    """The results from what `make_tables` has gathered."""
    study = Study.from_json(gathered["study"])
    results = Results(study)
    graphs = [_load_graph(results, gathered, graph) for graph in study.sources]
    for experiment in EXPERIMENTS:
        rows = [row for tables in graphs for row in tables.get(experiment.name, [])]
        results.tables[experiment.name] = _table(study, experiment, rows)
    _add_bounds(results, gathered["bounds"])
    reread = [
        {"graph": study.sources[graph].name, **row}
        for graph, content in gathered["readings"].items()
        for row in content["rows"]
    ]
    columns = ["reading", "same_instance", *results.runs(ACYCLIC_FIX).columns]
    results.readings = pd.DataFrame(reread, columns=columns)
    return results


def load_results(path: str) -> Results:
    return read_results(load(path))
