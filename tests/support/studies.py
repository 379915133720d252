"""What the rules do for a study, in this process and without Snakemake, which is quicker."""

import json
import os
from pathlib import Path
from types import SimpleNamespace as Wildcards

from dirspec.study.analysis.results import load_results
from dirspec.study.plan.jobs import Jobs, source_entry
from dirspec.study.steps.bound_graph import bound_graph
from dirspec.study.steps.build_graph import build_graph
from dirspec.study.steps.make_tables import make_tables
from dirspec.study.steps.measure_graph import measure_graph
from dirspec.study.steps.plot_distributions import plot_distributions
from dirspec.study.steps.plot_figure import plot_figure
from dirspec.study.steps.run_method import run_method
from dirspec.study.steps.score_graph import score_graph
from dirspec.study.steps.write_report import write_report
from dirspec.study.store.records import save

from support import ROOT

SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"


def plan(study, **beside):
    """The jobs of the study s. The keywords stand beside `studies` in the config."""
    return Jobs({**beside, "studies": {"s": study}}, SCHEMA)


def made(path):
    os.makedirs(os.path.dirname(path), exist_ok=True)
    return path


def run(jobs, w, graph, output, **limits):
    words = jobs.request(w)
    flags = {flag[2:]: word for flag, word in zip(words[::2], words[1::2], strict=True)}
    flags |= {k: json.loads(flags[k]) for k in flags.keys() & {"seed", "parts", "options", "entry"}}
    watched = jobs.run_files(w)
    run_method(graph=graph, output=output, watched=watched, **flags, **limits)


def _score(jobs, name):
    study, w = jobs.studies["s"], Wildcards(study="s", graph=name)
    graph, records = made(f"results/s/graphs/{name}.npz"), jobs.records("s", name)
    watched = jobs.graph_files(jobs.source(w))
    build_graph(entry=json.loads(source_entry(jobs.source(w))), output=graph, watched=watched)
    for w.run, record in zip(study.runs(name), records, strict=True):
        run(jobs, w, graph, made(record))
    scores = made(f"results/s/scores/{name}.json")
    score_graph(graph=graph, records=records, roles=json.loads(jobs.roles(w)), output=scores)
    if study.bounded and name in study.real:
        output = made(f"results/s/bounds/{name}.json")
        bound_graph(graph=graph, imbalances=study.bounded, output=output)
    for w.metric in study.settings["own_metrics"]:
        output, metric = (
            made(f"results/s/metrics/{name}/{w.metric}.json"),
            json.loads(jobs.metric(w)),
        )
        measure_graph(graph=graph, records=jobs.measured_records(w), metric=metric, output=output)


def tabulate(jobs):
    """Build the tables in results/s, and return the results."""
    save(made(jobs.plan_of("s")), json.loads(jobs.plan(Wildcards(study="s"))))
    for name in jobs.studies["s"].sources:
        _score(jobs, name)
    files = [made(f"results/s/tables/{file}") for file in jobs.table_files("s")]
    make_tables(plan=jobs.plan_of("s"), output=files)
    return load_results(jobs.plan_of("s"))


def present(jobs):
    """Build the figures and the report, once the tables are there."""
    w, folder = Wildcards(study="s"), "results/s"
    for picture in map(made, jobs.pictures(w)):
        w.figure = Path(picture).stem
        if "distributions" in picture:
            scores, looks = f"{folder}/scores/{w.figure}.json", json.loads(jobs.looks(w))
            plot_distributions(scores=scores, name=w.figure, looks=looks, output=[picture])
        else:
            plot_figure(
                figure=w.figure, plan=jobs.plan_of("s"), shown=jobs.spied(w), output=[picture]
            )
    files = {"page": "report.html", "config": "config.yaml", "summary": "summary.txt"}
    write_report(plan=jobs.plan_of("s"), **{k: f"{folder}/{name}" for k, name in files.items()})
