# The config becomes three tables for each study: `graphs`, `runs` and `outputs`. Each has a row for
# each job, under the path of its output, in which the job looks up three things:
#   inputs    files that the wildcards cannot name, and a stamp that is new if the row has changed
#   request   the job's slice of the config, which its module in dirspec.study gets as JSON
#   code      a hash of what that module and its imports do, so that an edit reruns the job

import json
import os
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger
from snakemake_interface_executor_plugins.settings import DeploymentMethod

# A checkout runs its own source. A workflow that is loaded from afar needs dirspec installed.
SOURCE = Path(str(workflow.current_basedir)).absolute().parents[1] / "src"
if (SOURCE / "dirspec").is_dir():
    sys.path.insert(0, str(SOURCE))

try:
    from dirspec.study import ending
    from dirspec.study.environment import prepare_jobs
    from dirspec.study.plan import contents, exhibits, resources as needed
    from dirspec.study.plan.code import step_code
    from dirspec.study.plan.output_rows import final_outputs
    from dirspec.study.plan.plan import Plan, is_installed
    from dirspec.study.plan.stamps import is_up_to_date, stamp
    from dirspec.study.slurm import check_destination
    from dirspec.support.errors import InputError, unknown
except ModuleNotFoundError as error:
    raise WorkflowError(f'{error}: in a clone of dirspec, run pip install ".[study]"') from None

CONDA = "../../envs/environment.yaml"
CAPTION = "../report/figure.rst"
SCHEMA = Path(workflow.source_path("../schemas/config.schema.yaml"))
USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
BEFORE = {}  # the dates of the summaries when the build starts

try:
    plan = Plan(config, SCHEMA, lambda package: USES_CONDA or is_installed(package))
except InputError as error:
    raise WorkflowError(str(error)) from None
graphs, runs, outputs = plan.graphs, plan.runs, plan.outputs
os.environ.update(plan.secrets)
prepare_jobs(USES_CONDA, workflow.remote_exec)
for notice in plan.notices:
    logger.warning(notice)


wildcard_constraints:
    study="(?!(?:published|downloads)/)[^/]+",
    graph="[^/]+",
    run="[^/]+",
    metric="[^/]+",
    figure="|".join(exhibits.FIGURES),
    sha256="[0-9a-f]{64}",


def row_of(table, output, wildcards):
    rows, path = table(wildcards.study), output.format(**wildcards)
    if path not in rows:
        hint = str(unknown("file", path, rows)).partition(" Choices: ")[0]
        raise InputError(f"the config of the study {wildcards.study} has no such job: {hint}")
    return rows[path]


def lift_rate_limit():
    """On one machine, set no limit on jobs per second, as is the default in Snakemake's API.

    Its command line cannot say so, and under a limit the timers of 3,000 jobs take a whole core.
    The settings exist only once the Snakefile is read, so an input function calls this.
    """
    limit = workflow.scheduling_settings and workflow.scheduling_settings.max_jobs_per_timespan
    if limit and workflow.local_exec and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduling_settings.max_jobs_per_timespan = None


def inputs(table, output):
    def look_up(wildcards):
        lift_rate_limit()
        row, path = row_of(table, output, wildcards), output.format(**wildcards)
        # The user's files go by their content, unless a workflow that loads ours makes them.
        own = row.request.get("watched", [])
        made = [file for file in own if any(other.is_producer(file) for other in workflow.rules)]
        return [*row.needs, *made, stamp(path, is_up_to_date(path, row))]

    return look_up


def request(table, output):
    return lambda wildcards: json.dumps(row_of(table, output, wildcards).request)


def code(table, output):
    return lambda wildcards: row_of(table, output, wildcards).code


def retry_if_empty(download):
    """The stamp of a download, which leaves an empty file if it fails."""

    def look_up(wildcards):
        path = download.format(**wildcards)
        return stamp(path, not os.path.exists(path) or os.path.getsize(path) > 0)

    return look_up


def setting(key):
    return lambda wildcards: plan.study(wildcards.study).settings[key]


def targets(study):
    published = study == "paper" and plan.study(study).settings.get("claims")
    return final_outputs(plan.study(study)) + ["results/published/README.md"] * bool(published)


def default_outputs(wildcards):
    studies = ["demo"] if "demo" in plan.studies else plan.config.get("studies", [])
    return [path for study in studies for path in targets(study)]


def edges(wildcards, input):
    """Estimate the size of a job's graph, from which its memory and time on a cluster follow."""
    files, spec = [path for path in input if not path.startswith(".snakemake")], {}
    if wildcards.get("graph"):
        spec = plan.study(wildcards.study).sources[wildcards.graph].spec
        files += row_of(graphs, GRAPH, wildcards).request.get("watched", [])
    return needed.estimated_edges(files, spec)


def megabytes(wildcards, input, attempt):
    return needed.megabytes(edges(wildcards, input), attempt)


def minutes(wildcards, input, attempt):
    return needed.minutes(edges(wildcards, input), attempt)


def method_minutes(wildcards, input, attempt):
    return needed.method_minutes(edges(wildcards, input), attempt, setting("time_limit")(wildcards))


def attempt_number(wildcards, attempt):
    return attempt


def check_cluster():
    """Ask SLURM once whether the profile's account and partition exist."""
    if workflow.executor_plugin.name == "slurm":
        try:
            check_destination(workflow.resource_settings.default_resources.args)
        except InputError as error:
            raise WorkflowError(str(error)) from None
