"""What the rules do for a study, in this process and without Snakemake, which is quicker."""

import importlib
import json
import os
import tempfile

from dirspec.study.analysis.loading import load_results
from dirspec.study.plan import contents
from dirspec.study.plan.plan import Plan
from dirspec.study.steps.build_instances import build_instances
from dirspec.study.steps.import_graph import import_graph
from dirspec.study.steps.tabulate_metric import tabulate_metric

from support import ROOT

SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"
FOLDER = "results/s"
SCORES = f"{FOLDER}/scores.json"


def plan(study, **beside):
    """The plan of the study s. The keywords stand beside `studies` in the config."""
    return Plan({**beside, "studies": {"s": study}}, SCHEMA)


def store_graph(entry, output):
    with tempfile.TemporaryDirectory() as folder:
        import_graph(entry=entry, output=f"{folder}/source.npz")
        build_instances(source=f"{folder}/source.npz", output=output)


def perform(row, **flags):
    """Call a row's step with its request, as that arrives through JSON."""
    step = getattr(importlib.import_module(f"dirspec.study.steps.{row.step}"), row.step)
    outputs = flags["output"]
    for path in [outputs] if isinstance(outputs, str) else outputs:
        os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
    step(**json.loads(json.dumps(row.request)), **flags)


def tabulate(plan):
    """Build the tables in results/s, and return the results."""
    for path, row in plan.graphs("s").items():
        source = {"source": path.replace("/graphs/", "/sources/")}
        perform(row, output=path, **source if row.step == "build_instances" else {})
    for path, row in (plan.runs("s") | plan.outputs("s")).items():
        graph = path.split("/")[min(3, path.count("/"))].removesuffix(".json")
        if row.step in ("run_method", "score_graph", "bound_graph", "measure_graph"):
            perform(row, graph=f"{FOLDER}/graphs/{graph}.npz", output=path)
    os.makedirs(f"{FOLDER}/tables/by_graph", exist_ok=True)
    perform(plan.outputs("s")[SCORES], output=SCORES)
    return load_results(SCORES)


def by_graph(table, metric):
    output = [f"{FOLDER}/tables/by_graph/{table}.{metric}.csv"]
    tabulate_metric(scores=SCORES, table=table, metric=metric, output=output)


def draw(plan, figure):
    path = f"{FOLDER}/figures/{figure}.png"
    perform(plan.outputs("s")[path], figure=figure, scores=SCORES, output=[path])


def present(plan):
    """Build the figures and the report, once the tables are there."""
    study, rows = plan.study("s"), plan.outputs("s")
    for figure in contents.figures_of(study):
        draw(plan, figure)
    for name in contents.distributions_of(study):
        path, graph = f"{FOLDER}/figures/{name}.png", name.partition("/")[2]
        perform(rows[path], scores=f"{FOLDER}/scores/{graph}.json", output=[path])
    files = [f"{FOLDER}/{name}" for name in ("report.html", "config.yaml", "summary.txt")]
    perform(rows[files[0]], scores=SCORES, output=files)
