"""What the rules do for a study, in this process and without Snakemake, which is quicker."""

import importlib
import os
import tempfile
from pathlib import Path

from dirspec.study import outputs
from dirspec.study.analysis.loading import load_results
from dirspec.study.command import STEPS
from dirspec.study.records import Request, load_request
from dirspec.study.steps.build_instances import build_instances
from dirspec.study.steps.import_graph import import_graph
from dirspec.study.workflow import Plan

FOLDER = "results/s"
SCORES = f"{FOLDER}/scores.json"


def plan(study, **beside):
    """The plan of the study s. The keywords stand beside `studies` in the config."""
    planned = Plan({**beside, "studies": {"s": study}})
    planned.study("s")
    return planned


def _paths(job):
    """The flags that the job's rule gives it."""

    def after(step, folder=FOLDER, suffix=None):
        earlier = [other for other in job.after if other.step == step]
        return [f"{folder}/{other.name + suffix if suffix else other.output}" for other in earlier]

    output, stem = f"{FOLDER}/{job.output}", f"{FOLDER}/{job.name}"
    graph = {"graph": "".join(after("build_instances")), "output": output}
    records = {"records": after("run_method")}
    requests = {"requests": after("run_method", f"{FOLDER}/requests", ".json")}
    gathered = {"scores": after("score_graph"), "bounds": after("bound_graph")}
    gathered |= {"metrics": after("measure_graph"), "readings": after("reread_graph")}
    tables = [f"{FOLDER}/tables/{name}" for name in outputs.table_files(outputs.TABLES)]
    pictures = {"figures": after("plot_figure"), "distributions": after("plot_distributions")}
    pages = {"page": output, "config": f"{FOLDER}/config.yaml", "summary": f"{FOLDER}/summary.txt"}
    source = "".join(after("import_graph") + after("generate_planted"))
    figure = {"scores": SCORES, "output": [output], "graph": after("build_instances")}
    return {
        "build_instances": {"source": source, "output": output},
        "run_method": graph,
        "bound_graph": graph,
        "measure_graph": graph | records,
        "score_graph": graph | records | requests,
        "make_tables": gathered | {"tables": tables, "output": output},
        "tabulate_metric": {"scores": SCORES, "output": [f"{stem}.csv", f"{stem}.md", output]},
        "plot_figure": figure | records,
        "plot_distributions": {"scores": "".join(after("score_graph")), "output": [output]},
        "write_report": {"scores": SCORES} | pictures | pages,
    }.get(job.step, {"output": output})


def perform(plan, name, **flags):
    """Call a job's step with its request, and return the path of its output."""
    plan.write_requests("s")
    job = plan.job("s", name)
    step = getattr(importlib.import_module(STEPS[job.step]), job.step)
    for folder in Path(FOLDER, job.output).parent, Path(FOLDER, "tables"):
        os.makedirs(folder, exist_ok=True)
    request, settings = load_request(f"{FOLDER}/requests/{name}.json")
    step(request, **settings | _paths(job) | flags)
    return f"{FOLDER}/{job.output}"


def make(plan, name, done=None, **flags):
    """Perform a job after all that it needs."""
    done = set() if done is None else done
    for earlier in plan.job("s", name).after:
        if earlier.name not in done:
            make(plan, earlier.name, done)
    done.add(name)
    return perform(plan, name, **flags)


def tabulate(plan):
    """Build the tables in results/s, and return the results."""
    return load_results(make(plan, "scores"))


def draw(plan, figure):
    perform(plan, f"figures/{figure}")


def present(plan):
    """Build the figures and the report, once the tables are there, and return the summary."""
    for job in plan.job("s", "report").after[1:]:
        perform(plan, job.name)
    perform(plan, "report")
    return Path(FOLDER, "summary.txt").read_text()


def store_graph(entry, output):
    """Write the instances of a config's entry to a file."""
    with tempfile.TemporaryDirectory() as folder:
        source = f"{folder}/source.npz"
        import_graph(Request(), entry=entry, output=source)
        build_instances(Request(), planted=False, source=source, output=output)
