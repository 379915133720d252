"""From a study to its jobs. Each job becomes one request, which its rule has as an input."""

import hashlib
import json
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from dirspec.formats.registry import REGISTRY
from dirspec.methods import METHODS, Origin, Task
from dirspec.study import outputs
from dirspec.study.command import STEPS
from dirspec.study.experiments import (
    EXPERIMENTS,
    ORDERS,
    Run,
    bounded_imbalances,
    experiments_of,
    reread_graphs,
    runs_of,
)
from dirspec.study.own_methods import SHIPPED, TASKS, Entry, fill, runner_of
from dirspec.study.planning.graphs import external_weights, locate
from dirspec.study.planning.watched import watched_files
from dirspec.study.study import PERIODIC, Source, Study
from dirspec.study.user_files import short_path
from dirspec.support.fingerprint import code_hash

# A user's function may call on any of these.
_LIBRARY = "dirspec.api", *sorted({method.module for method in METHODS.values()})
# Only the job finds out which of these a file needs.
_READERS = sorted({f"dirspec.{format.reader.partition(':')[0]}" for format in REGISTRY.values()})
# A run's request has the function and the options, so these lists of them never change its result.
REGISTRIES = "dirspec.methods", "dirspec.options"
_SUMMARIES = (
    "make_tables",
    "tabulate_metric",
    "plot_figure",
    "plot_distributions",
    "write_report",
    "publish",
)
_DATA = "verdicts/paper.yaml", "present/report.html", "../datasets/polybench/records.csv"
_MOST_SPIED = 5  # orders in figure 1.1


@dataclass(frozen=True, eq=False)
class Job:
    step: str  # the name of its rule, and of the function in `steps/` that the rule calls
    output: str  # its first output, within the study's folder
    settings: dict[str, Any]  # the step's keywords from the config
    after: Sequence["Job"] = ()  # the jobs whose outputs it reads
    files: Sequence[str] = ()  # the user's files that it depends on
    modules: Sequence[str] = ()  # those that the step imports by their names

    @property
    def name(self) -> str:
        """The job's output file without its suffix. The job's request is `requests/NAME.json`."""
        return self.output.rpartition(".")[0]

    @property
    def code(self) -> str:
        return step_code(self.step, *self.modules)


def modules_of(step: str, *named: str) -> tuple[str, ...]:
    """The modules from which a job's imports start."""
    return "dirspec.support.forks", "dirspec.study.command", STEPS[step], *named


@cache
def step_code(step: str, *modules: str) -> str:
    """Hash the code of a step, of these modules, and of all that they import."""
    modules = modules_of(step, *modules)
    if step not in _SUMMARIES:
        return code_hash(*modules, without=REGISTRIES)
    data = b"".join(Path(__file__).parent.joinpath(name).read_bytes() for name in _DATA)
    return code_hash(*modules) + hashlib.sha256(data).hexdigest()[:16]


def without_looks(entry: Entry) -> Entry:
    """An entry of the config without the keys that change no result."""
    return {key: value for key, value in entry.items() if key not in ("label", "watch")}


def download_name(sha256: str) -> str:
    """The file name of a download: its checksum, unless Snakemake would refuse it as periodic."""
    sha256 = sha256.lower()
    return hashlib.sha256(sha256.encode()).hexdigest() if PERIODIC.search(sha256) else sha256


def downloads_of(source: Source) -> list[str]:
    """The download that a graph needs, if any, within the folder of all downloads."""
    if "suitesparse" in source.origin:
        return [f"{source.origin['suitesparse']}.tar.gz"]
    if "url" in source.origin:
        return [f"sha256/{download_name(source.origin['sha256'])}"]
    return []


def _source_job(graph: str, source: Source, is_made: Callable[[str], bool]) -> Job:
    output = f"sources/{graph}.npz"
    if source.planted:
        return Job("generate_planted", output, source.entry)
    named = {"path": source.origin.get("file"), "vertices": source.entry.get("vertices")}
    paths = {
        key: path if is_made(path) else locate(source.name, path)
        for key, path in named.items()
        if isinstance(path, str)
    }
    files = [*paths.values(), *(data for path in paths.values() for data in external_weights(path))]
    files = [*map(short_path, files), *watched_files(source.entry, source.entry.get("options", {}))]
    if "generate" in source.entry:
        modules = ["dirspec.datasets.generated"]
    elif "polybench" in source.entry:
        modules = ["dirspec.datasets.polybench.kernels"]
    elif "function" in source.entry:
        modules = ["dirspec.study.runner.functions", *_LIBRARY]
    else:
        modules = ["dirspec.study.graph_files", *_READERS]
    settings = {"entry": without_looks(source.entry) | paths}
    return Job("import_graph", output, settings, files=files, modules=modules)


def _run_job(graph: str, source: Source, run: Run, instances: Job, watched: "_Watched") -> Job:
    method = run.variant.method
    options = {**method.presets, **run.variant.options}
    settings: dict[str, Any] = {"method": method.name, "function": method.function}
    settings |= {"options": options, "instance": run.instance, "seed": run.seed}
    if method.task is not Task.ORDER:
        settings |= {"parts": run.parts, "imbalance": run.imbalance}
    output = f"runs/{graph}/{run.key}.json"
    if not method.entry:
        files = [short_path(options["executable"])] if options.get("executable") else []
        return Job("run_method", output, settings, [instances], files, [method.module])

    entry = dict(method.entry)
    values = dict(options)  # for the placeholders, or for the function's keywords
    if "function" not in entry:
        values |= {key: settings.get(key) for key in ("seed", "parts", "imbalance")}
    if "results" in entry:
        path = fill(os.path.expanduser(entry["results"]), values | {"graph": source.name})
        entry["results"] = settings["function"] = path
    if "{name}" in entry.get("command", ""):
        values["name"] = source.name
    files = [] if entry.get("results") == SHIPPED else watched(json.dumps([entry, values]))
    settings["entry"] = without_looks(entry)
    if "command" in entry:
        settings["entry"]["name"] = source.name
    modules = [runner_of(entry), *_LIBRARY] if "function" in entry else [runner_of(entry)]
    return Job("run_method", output, settings, [instances], files, modules)


_Watched = Callable[[str], list[str]]  # takes an entry and its values, as JSON


def _score_job(study: Study, graph: str, instances: Job, records: dict[str, Job]) -> Job:
    planted = study.sources[graph].planted
    runs = runs_of(study, planted)
    described = {}
    for key, run in runs.items():
        described[key] = {"name": run.variant.name, "task": run.variant.method.task}
    tables = {
        experiment.name: [run.key for run in experiment.runs(study)]
        for experiment in experiments_of(study)
        if experiment.planted == planted
    }
    unfixed = {key: runs[key].before_fix().key for key in tables.get("acyclic_fix", [])}
    settings = {"name": graph, "runs": described, "tables": tables, "unfixed": unfixed}
    return Job("score_graph", f"scores/{graph}.json", settings, [instances, *records.values()])


def _metric_jobs(study: Study, graph: str, instances: Job, records: dict[str, Job]) -> list[Job]:
    """A job for each of the config's metrics that applies to some run on this graph."""
    planted = study.sources[graph].planted
    runs = {run.key: run for e in EXPERIMENTS if e.planted == planted for run in e.runs(study)}
    jobs = []
    for metric, entry in study.own_metrics.items():
        keys = [key for key, run in runs.items() if run.variant.method.task is TASKS[entry["task"]]]
        options = entry.get("options", {})
        settings = {"name": graph, "metric": metric, "function": entry["function"]}
        settings |= {"options": options, "runs": keys}
        after = [instances, *(records[key] for key in keys)]
        if keys:
            output = f"metrics/{graph}/{metric}.json"
            files = watched_files(entry, options)
            jobs.append(Job("measure_graph", output, settings, after, files, _LIBRARY))
    return jobs


def _graph_jobs(
    study: Study, graph: str, is_made: Callable[[str], bool], watched: _Watched
) -> list[Job]:
    """The jobs for one graph: it is read, its methods run, and their results are scored."""
    source = study.sources[graph]
    read = _source_job(graph, source, is_made)
    instances = Job("build_instances", f"graphs/{graph}.npz", {"planted": source.planted}, [read])
    records = {
        key: _run_job(graph, source, run, instances, watched)
        for key, run in runs_of(study, source.planted).items()
    }
    jobs = [read, instances, *records.values(), _score_job(study, graph, instances, records)]
    jobs += _metric_jobs(study, graph, instances, records)
    imbalances = bounded_imbalances(study)
    if imbalances and not source.planted:
        settings: dict[str, Any] = {"name": graph, "imbalances": imbalances}
        jobs.append(Job("bound_graph", f"bounds/{graph}.json", settings, [instances]))
    if not source.planted and graph in reread_graphs(study):
        settings = {"name": graph, "entry": read.settings["entry"]}
        jobs.append(Job("reread_graph", f"readings/{graph}.json", settings, [instances]))
    return jobs


def _spied_runs(study: Study) -> list[Run]:
    """The orders that figure 1.1 draws: the paper's two, and those that the config adds."""
    runs = [run for run in ORDERS.runs(study) if run.seed == study.seeds[0]]
    names = {run.variant.name for run in runs}
    plain = [run for run in runs if not run.variant.setting or run.variant.method.name not in names]
    shown = [
        run
        for run in plain
        if run.variant.method.name in ("spectral-dir-top", "gorder")
        or run.variant.method.origin is Origin.ADDED
    ]
    return (shown or plain)[:_MOST_SPIED]


def _summary_jobs(study: Study, jobs: dict[str, Job], published: Sequence[str]) -> Iterator[Job]:
    """The jobs for the tables, the figures and the report, given those for the graphs."""
    scoring = "score_graph", "measure_graph", "bound_graph", "reread_graph"
    scored = [job for job in jobs.values() if job.step in scoring]
    tables = Job("make_tables", "scores.json", {"study": study.to_json()}, scored)
    yield tables
    for experiment in experiments_of(study):
        for metric in outputs.numeric_columns(study, experiment):
            output = f"tables/by_graph/{experiment.name}.{metric}.tex"
            yield Job(
                "tabulate_metric", output, {"table": experiment.name, "metric": metric}, [tables]
            )

    shown = []
    for name, figure in outputs.FIGURES.items():
        settings: dict[str, Any] = {"figure": name}
        after = [tables]
        runs = _spied_runs(study) if name == "fig1_1_spy" else []
        if runs:
            settings["spied"] = [run.variant.name for run in runs]
            after.append(jobs[f"graphs/{study.spied}"])
            after += [jobs[f"runs/{study.spied}/{run.key}"] for run in runs]
        job = Job("plot_figure", f"figures/{name}.png", settings, after, modules=[figure.module])
        yield job
        if figure.has_content(study):
            shown.append(job)
    for graph in study.real if outputs.DISTRIBUTIONS.has_content(study) else []:
        # With the study of this graph alone, a new graph or limit redraws nothing.
        name, entry = study.sources[graph]
        alone = replace(study, graphs={name: entry}, exclude=[], time_limit=0, memory_limit=0)
        alone = replace(alone, ignored_files=[], checksums={})
        output = f"figures/distributions/{graph}.png"
        after = [jobs[f"scores/{graph}"]]
        shown.append(Job("plot_distributions", output, {"study": alone.to_json()}, after))
        yield shown[-1]
    if published:
        shown.append(Job("compare_published", "published.json", {}, [tables], published))
        yield shown[-1]
    yield Job("write_report", "report.html", {}, [tables, *shown])


def _kernel_job(study: Study) -> Job:
    methods = [v.method for e in experiments_of(study) for v in e.variants(study)]
    names = sorted({method.name for method in methods if not method.entry})
    modules = [METHODS[name].module for name in names]
    return Job("compile_kernels", "kernels.json", {"methods": names}, modules=modules)


def jobs_of(
    study: Study, is_made: Callable[[str], bool] = lambda path: False, published: Sequence[str] = ()
) -> dict[str, Job]:
    """All jobs of a study by their names, each after those that it needs.

    `is_made` says whether a rule of the user's makes a file, which then need not exist yet.
    `published` are the tables that the study's rows are compared with.
    """

    @cache  # since most graphs share the answer
    def watched(question: str) -> list[str]:
        return watched_files(*json.loads(question))

    jobs = {"kernels": _kernel_job(study)}
    for graph in study.sources:
        jobs |= {job.name: job for job in _graph_jobs(study, graph, is_made, watched)}
    return jobs | {job.name: job for job in _summary_jobs(study, jobs, published)}
