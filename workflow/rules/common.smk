# What the rules share. The config becomes studies, and a study becomes jobs (dirspec/study/jobs.py).
# A job is named after its output, such as runs/barth/layout.dfs.1, and is looked up by that name.
#   request(NAME)       the file with the job's settings, and the checksums of the user's files
#   code(NAME)          a hash of what its step and that step's imports do, so that an edit reruns it
#   after(NAME, RULE)   the outputs of that rule's jobs which it reads, where wildcards cannot name them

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
    from dirspec.study import outputs, resources as needed
    from dirspec.study.experiments import experiments_of
    from dirspec.study.jobs import downloads_of
    from dirspec.study.submit import check_destination
    from dirspec.study.workflow import Plan, is_installed, prepare_jobs
    from dirspec.support.errors import InputError
except ModuleNotFoundError as error:
    raise WorkflowError(f'{error}: in a clone of dirspec, run pip install ".[study]"') from None

CONDA = "../../envs/environment.yaml"
CAPTION = "../report/figure.rst"
USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method


def results_folder():
    """Where `results/` is, since a workflow that loads ours can move it with a prefix."""
    return Path(rules.make_tables.output.scores).parents[1]


def is_made(path):
    """Whether a rule of the user's makes this file."""
    return any(other.is_producer(path) for other in workflow.rules)


try:
    plan = Plan(
        config,
        workflow.configfiles,
        is_installed=lambda package: USES_CONDA or is_installed(package),
        results=results_folder,
        is_made=is_made,
        warn=logger.warning,
        published=SOURCE.parent / "results/published",
    )
except InputError as error:
    raise WorkflowError(str(error)) from None
os.environ.update(plan.secrets)
prepare_jobs(USES_CONDA, workflow.remote_exec)


wildcard_constraints:
    study="(?!(?:published|downloads)/)[^/]+",
    graph="[^/]+",
    run="[^/]+",
    metric="[^/]+",
    figure="|".join(outputs.FIGURES),
    sha256="[0-9a-f]{64}",


def job_of(name, wildcards):
    return plan.job(wildcards.study, name.format(**wildcards))


def write_requests(study):
    """Write a study's requests, once. A cluster's node finds them written."""
    if not workflow.remote_exec:
        lift_rate_limit()
        plan.write_requests(study, workflow.touch)


def request(name):
    def look_up(wildcards):
        path = f"results/{wildcards.study}/requests/{job_of(name, wildcards).name}.json"
        write_requests(wildcards.study)
        return path

    return look_up


def code(name):
    return lambda wildcards: job_of(name, wildcards).code


def after(name, step):
    def look_up(wildcards):
        earlier = [job for job in job_of(name, wildcards).after if job.step == step]
        return [f"results/{wildcards.study}/{job.output}" for job in earlier]

    return look_up


def requests_of_runs(name):
    def look_up(wildcards):
        runs = [job for job in job_of(name, wildcards).after if job.step == "run_method"]
        return [f"results/{wildcards.study}/requests/{job.name}.json" for job in runs]

    return look_up


def made_files(name):
    """The user's files that a rule of theirs makes. Any other goes by its checksum alone."""
    return lambda wildcards: [
        local(path) for path in job_of(name, wildcards).files if is_made(path)
    ]


def download(wildcards):
    source = plan.study(wildcards.study).sources[wildcards.graph]
    return [f"results/downloads/{name}" for name in downloads_of(source)]


def tables_of_runs(wildcards):
    experiments = experiments_of(plan.study(wildcards.study))
    return [f"results/{wildcards.study}/tables/{experiment.name}.csv" for experiment in experiments]


def final_outputs(study):
    """All that a study's target asks for."""
    write_requests(study)
    return [f"results/{study}/{file}" for file in outputs.final_outputs(plan.study(study))]


def default_outputs(wildcards):
    studies = ["demo"] if "demo" in plan.config.studies else plan.config.studies
    return [path for study in studies for path in final_outputs(study)]


def to_publish():
    return plan.to_publish(workflow.dag_settings.targets)


def lift_rate_limit():
    """On one machine, set no limit on jobs per second, as is the default in Snakemake's API.

    Its command line cannot say so, and under a limit the timers of 3,000 jobs take a whole core.
    The settings exist only once the Snakefile is read, so an input function calls this.
    """
    limit = workflow.scheduling_settings and workflow.scheduling_settings.max_jobs_per_timespan
    if limit and workflow.local_exec and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduling_settings.max_jobs_per_timespan = None


def edges(wildcards, input):
    """Estimate the size of a job's graph, from which its memory and time on a cluster follow."""
    files = [path for path in input if "/requests/" not in path]
    if not wildcards.get("graph"):
        return needed.estimated_edges(files, {})
    source = job_of("sources/{graph}", wildcards)
    entry = plan.study(wildcards.study).sources[wildcards.graph].entry
    return needed.estimated_edges([*files, *source.files], entry)


def megabytes(wildcards, input, attempt):
    return needed.megabytes(edges(wildcards, input), attempt)


def minutes(wildcards, input, attempt):
    return needed.minutes(edges(wildcards, input), attempt)


def method_minutes(wildcards, input, attempt):
    return needed.method_minutes(edges(wildcards, input), attempt, time_limit(wildcards))


def time_limit(wildcards):
    return plan.study(wildcards.study).time_limit


def memory_limit(wildcards):
    return plan.study(wildcards.study).memory_limit


def local_cores(wildcards):
    """All cores of this machine; but one on a cluster, whose profile need not give a number."""
    return (workflow.resource_settings.cores or 1) if workflow.local_exec else 1


def attempt_number(wildcards, attempt):
    return attempt


def check_cluster():
    """Ask SLURM once whether the profile's account, partition and QOS exist."""
    if not workflow.local_exec:
        try:
            check_destination(workflow.resource_settings.default_resources.args)
        except InputError as error:
            raise WorkflowError(str(error)) from None
