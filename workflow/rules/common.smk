# What all rules share. Each rule runs the module of its name in dirspec.study.steps.
# Its parameter `code` is a hash of that module and its imports, so that an edit reruns it.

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
    from dirspec.benchmarks.jobs import speed_cases, speed_code, whole_commands
    from dirspec.study.plan import contents, environment, terminal
    from dirspec.study.plan.jobs import Jobs, code, setbacks, source_entry, source_files
    from dirspec.study.plan.failures import failures_among
    from dirspec.study.plan.submissions import Submissions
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
RETRIED = 0 if workflow.remote_exec else RETRIES  # a retry needs a new, larger allocation
submissions = Submissions(workflow)
os.environ.update(jobs.secrets)
environment.prepare_jobs(DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method)


wildcard_constraints:
    study="(?!(?:speed|published|downloads)/)[^/]+",
    graph="[^/]+",
    run="[^/]+",
    figure="|".join(contents.FIGURES),
    sha256="[0-9a-f]{64}",


def graph_files(wildcards):
    submissions.prepare()  # every study comes by here while its DAG is built
    return source_files(jobs.source(wildcards))


def graph_spec(wildcards):
    return jobs.source(wildcards).spec if wildcards.get("graph") else {}


def job_megabytes(wildcards, input, attempt):
    return submissions.megabytes(megabytes(input, graph_spec(wildcards), attempt))


def job_minutes(wildcards, input, attempt, rulename):
    wanted = minutes(input, graph_spec(wildcards), attempt)
    return submissions.minutes(wanted, rulename, wildcards)


def run_minutes(wildcards, input, attempt, rulename):
    limit = jobs.setting(wildcards, "time_limit")
    wanted = method_minutes(input, graph_spec(wildcards), attempt, limit)
    return submissions.minutes(wanted, rulename, wildcards)


def fixed_megabytes(wanted):
    return lambda wildcards: submissions.megabytes(wanted)


def fixed_minutes(wanted):
    return lambda wildcards, rulename: submissions.minutes(wanted, rulename, wildcards)


def attempt_number(wildcards, attempt):
    return attempt


def announce_results():
    """Print the summary of each study that was asked for, if it is up to date."""
    dag = workflow.dag
    reports = [job for job in dag.jobs if job.rule.name == "write_report"]
    fresh = {job.wildcards.study for job in reports if dag.finished(job) or not dag.needrun(job)}
    for target in (job.rule.name for job in dag.targetjobs):
        for study in jobs.defaults() if target == "all" else [target]:
            if study in fresh:
                print(Path(f"results/{study}/summary.txt").read_text("utf-8"), end="")
                print(f"The tables and figures are beside the report: results/{study}/report.html")
        if target == "speed" and Path("results/speed/speed.md").exists():
            print("Open results/speed/speed.md and results/speed/scaling.png.")
    sys.stdout.flush()


def conclude():
    """A build of single files has no check_graphs, and must still fail if a graph did."""
    announce_results()
    if causes := failures_among(path for job in workflow.dag.jobs for path in job.output):
        sys.exit("\n".join(f"dirspec: {cause}" for cause in causes))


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
        terminal.quieten(logger, conclude, workflow)
