# What all rules share. Their logic is in dirspec.study, starting from jobs.py.

import os
import shlex
import sys
from pathlib import Path

ROOT = Path(workflow.basedir).absolute()
sys.path.insert(0, str(ROOT / "src"))

from dirspec.benchmarks.jobs import speed_cases
from dirspec.support.errors import InputError
from dirspec.study.plan.contents import DISTRIBUTIONS, FIGURES, PUBLISHED_TABLES, TABLE_FILES
from dirspec.study.plan.jobs import Jobs, download_job, job, source_files
from dirspec.study.plan.resources import RETRIES, megabytes, method_minutes, minutes
from snakemake.exceptions import WorkflowError
from snakemake_interface_executor_plugins.settings import DeploymentMethod

try:
    jobs = Jobs(config, ROOT / "workflow/schemas/config.schema.yaml")
    cases = speed_cases(jobs)
except InputError as error:
    raise WorkflowError(str(error)) from None

CONDA = str(ROOT / "envs/environment.yaml")
CAPTION = str(ROOT / "workflow/report/figure.rst")

# Jobs use this checkout's source, one thread each, and this Python unless conda provides one.
exports = f"PYTHONPATH={shlex.quote(str(ROOT / 'src'))} OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1"
if DeploymentMethod.CONDA not in workflow.deployment_settings.deployment_method:
    exports += f' PATH={shlex.quote(os.path.dirname(sys.executable))}:"$PATH"'
shell.prefix(f"set -euo pipefail; export {exports}; ".replace("{", "{{").replace("}", "}}"))


wildcard_constraints:
    study="(?!(?:speed|published)/)[^/]+",
    graph="[^/]+",
    run="[^/]+",
    figure="|".join(FIGURES),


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
        study = "demo" if target == "all" else target
        summary = Path(f"results/{study}/summary.txt")
        if study in jobs.studies and summary.exists():
            print(summary.read_text("utf-8"), end="")
            print(f"Open results/{study}/report.html; tables/ and figures/ are beside it.")
        elif target == "speed":
            print("Open results/speed/speed.md and results/speed/scaling.png.")
