# What all rules share. Each rule runs the module of its name in dirspec.study.steps.
# Its parameter `code` is a hash of that module and its imports, so that an edit reruns it.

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
    from dirspec.benchmarks.jobs import speed_cases, speed_code, whole_commands
    from dirspec.study.plan import contents, environment, terminal
    from dirspec.study.plan.jobs import Jobs, code, source_entry, source_files
    from dirspec.study.plan.resources import RETRIES, megabytes, method_minutes, minutes
    from dirspec.support.errors import InputError
except ModuleNotFoundError as error:
    raise WorkflowError(f'{error}: in a clone of dirspec, run pip install ".[study]"') from None

try:
    jobs = Jobs(config, Path(workflow.source_path("../schemas/config.schema.yaml")))
    cases = speed_cases(jobs)
except InputError as error:
    raise WorkflowError(str(error)) from None

CONDA = "../../envs/environment.yaml"
CAPTION = "../report/figure.rst"
PAPER = ("analysis/paper.yaml",)
environment.prepare_jobs(DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method)


wildcard_constraints:
    study="(?!(?:speed|published|downloads)/)[^/]+",
    graph="[^/]+",
    run="[^/]+",
    figure="|".join(contents.FIGURES),
    sha256="[0-9a-f]{64}",


def sized(estimate):
    """A resource that follows the size of a job's graph and grows with each attempt."""

    def resource(wildcards, input, attempt):
        spec = jobs.source(wildcards).spec if wildcards.get("graph") else {}
        return estimate(input, spec, attempt)

    return resource


def run_minutes(wildcards, input, attempt):
    limit = jobs.setting(wildcards, "time_limit")
    return method_minutes(input, jobs.source(wildcards).spec, attempt, limit)


def announce_results():
    """Print the summary of each study that was asked for."""
    for target in (job.rule.name for job in workflow.dag.targetjobs):
        for study in jobs.defaults() if target == "all" else [target]:
            summary = Path(f"results/{study}/summary.txt")
            if study in jobs.studies and summary.exists():
                print(summary.read_text("utf-8"), end="")
                print(f"The tables and figures are beside the report: results/{study}/report.html")
        if target == "speed":
            print("Open results/speed/speed.md and results/speed/scaling.png.")


def stop_polling():
    """For Snakemake's default limit of 100 jobs a second, each job that ends starts one more timer.

    On one machine those come to take a fifth of a core from the jobs, which also skews their times.
    """
    limit = getattr(workflow.scheduler, "job_rate_limiter", None)
    if workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


# A workflow that loads this one keeps its own log, as does a job on a cluster's node.
shown = workflow.output_settings
if workflow.modifier.is_main_snakefile() and not workflow.remote_exec:
    if not (shown.dryrun or shown.verbose or shown.printshellcmds or shown.debug_dag):
        terminal.quieten(logger, announce_results)
