# What all rules share. Each rule runs the module of its name in dirspec.study.steps.
# Its parameter `code` is a hash of what that module and its imports do, so that an edit reruns it.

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
    from dirspec.benchmarks.jobs import speed_cases, speed_code, whole_commands
    from dirspec.study.plan import contents
    from dirspec.study.plan.code import code, summary_code
    from dirspec.study.plan.jobs import Jobs, is_installed, source_entry
    from dirspec.study.plan.resources import megabytes, method_minutes, minutes
    from dirspec.study.runner.retrying import RETRIES, failure_count
    from dirspec.study.snakemake.build import start_build
    from dirspec.study.snakemake.environment import prepare_jobs
    from dirspec.study.store.usage import revision
    from dirspec.support.errors import InputError
except ModuleNotFoundError as error:
    raise WorkflowError(f'{error}: in a clone of dirspec, run pip install ".[study]"') from None

CONDA = "../../envs/environment.yaml"
CAPTION = "../report/figure.rst"
SCHEMA = Path(workflow.source_path("../schemas/config.schema.yaml"))
USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
RETRIED = 0 if workflow.remote_exec else RETRIES  # a retry needs a new, larger allocation

build = start_build(workflow, logger, lambda: jobs.defaults())
try:
    jobs = Jobs(config, SCHEMA, build.is_made, lambda package: USES_CONDA or is_installed(package))
    cases = speed_cases(jobs)
except InputError as error:
    raise WorkflowError(str(error)) from None
os.environ.update(jobs.secrets)
prepare_jobs(USES_CONDA)
for notice in jobs.collection.notices:
    logger.warning(notice)


wildcard_constraints:
    study="(?!(?:speed|published|downloads)/)[^/]+",
    graph="[^/]+",
    run="[^/]+",
    metric="[^/]+",
    figure="|".join(contents.FIGURES),
    sha256="[0-9a-f]{64}",


def graph_file(wildcards):
    return f"results/{wildcards.study}/graphs/{wildcards.graph}.npz"


def graph_inputs(wildcards):
    build.while_planning()  # every study comes by here while its DAG is built
    return jobs.graph_inputs(jobs.source(wildcards), graph_file(wildcards))


def failures_of(output):
    """A parameter that changes whenever the job with this output fails for a cause that may pass."""
    return lambda wildcards: failure_count(output.format(**wildcards))


def modules_of(output):
    """A parameter that changes with any module of ours that the job with this output loaded."""
    return lambda wildcards: revision(output.format(**wildcards), "modules")


def sized_files(wildcards, input, rulename):
    """The files by which a job's resources go. The user's own are not among its inputs."""
    own = jobs.graph_files(jobs.source(wildcards)) if rulename.endswith("build_graph") else []
    return [path for path in (*input, *own) if not path.startswith(".snakemake")]


def graph_spec(wildcards):
    return jobs.source(wildcards).spec if wildcards.get("graph") else {}


def job_megabytes(wildcards, input, attempt, rulename):
    files = sized_files(wildcards, input, rulename)
    return build.megabytes(megabytes(files, graph_spec(wildcards), attempt))


def job_minutes(wildcards, input, attempt, rulename):
    wanted = minutes(sized_files(wildcards, input, rulename), graph_spec(wildcards), attempt)
    return build.minutes(wanted, rulename, wildcards)


def run_minutes(wildcards, input, attempt, rulename):
    limit = jobs.setting(wildcards, "time_limit")
    wanted = method_minutes([input.graph], graph_spec(wildcards), attempt, limit)
    return build.minutes(wanted, rulename, wildcards)


def fixed_megabytes(wanted):
    return lambda wildcards: build.megabytes(wanted)


def fixed_minutes(wanted):
    return lambda wildcards, rulename: build.minutes(wanted, rulename, wildcards)


def attempt_number(wildcards, attempt):
    return attempt
