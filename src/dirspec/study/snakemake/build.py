"""What the Snakefile adds to a build beside its rules: the terminal, the summary and the cluster.

All of it needs Snakemake's private names. On an untested version, `Build` stands in for
`AdaptedBuild`, and the build is Snakemake's own.
"""

import sys
from collections.abc import Callable
from logging import Logger
from pathlib import Path
from typing import Any

from dirspec.study.runner.retrying import failures_among
from dirspec.study.snakemake import terminal
from dirspec.study.snakemake.submissions import Submissions
from dirspec.study.snakemake.versions import untested_snakemake


class Build:
    """A build that changes nothing of Snakemake's. Each method is a hook of the Snakefile."""

    def is_made(self, path: str) -> bool:
        """Whether some rule makes this file of the user's."""
        return False

    def while_planning(self) -> None:
        pass

    def megabytes(self, wanted: int) -> int:
        return wanted

    def minutes(self, wanted: int, rule: str, wildcards: Any) -> int:
        return wanted

    def on_start(self) -> None:
        pass

    def on_success(self) -> None:
        pass

    def on_error(self) -> None:
        pass


class AdaptedBuild(Build):
    """A build on a Snakemake that we know. `default_studies` are those of the target `all`."""

    def __init__(
        self, workflow: Any, logger: Logger, default_studies: Callable[[], list[str]]
    ) -> None:
        self.workflow, self.default_studies = workflow, default_studies
        self.terminal = terminal.Terse(self.on_success, workflow)
        self.submissions = Submissions(workflow, self.terminal)
        # A workflow that loads this one keeps its own log, as does a job on a cluster's node.
        shown = workflow.output_settings
        wants_all = shown.dryrun or shown.verbose or shown.printshellcmds or shown.debug_dag
        if workflow.modifier.is_main_snakefile() and not (workflow.remote_exec or wants_all):
            self.terminal.take_over(logger)

    def is_made(self, path: str) -> bool:
        return any(rule.is_producer(path) for rule in self.workflow.rules)

    def while_planning(self) -> None:
        self.submissions.prepare()

    def megabytes(self, wanted: int) -> int:
        return self.submissions.megabytes(wanted)

    def minutes(self, wanted: int, rule: str, wildcards: Any) -> int:
        return self.submissions.minutes(wanted, rule, wildcards)

    def on_start(self) -> None:
        self.submissions.check()
        # For Snakemake's default limit of 100 jobs a second, each job that ends starts one more
        # timer. On one machine those come to take a fifth of a core, and no setting lifts the
        # limit.
        limit = self.workflow.scheduler.job_rate_limiter
        if self.workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == (100, 1):
            self.workflow.scheduler.job_rate_limiter = None

    def _announce_results(self) -> None:
        """Print the summary of each study that was asked for, if it is up to date."""
        dag = self.workflow.dag
        reports = [job for job in dag.jobs if job.rule.name == "write_report"]
        fresh = {
            job.wildcards.study for job in reports if dag.finished(job) or not dag.needrun(job)
        }
        for target in (job.rule.name for job in dag.targetjobs):
            for study in self.default_studies() if target == "all" else [target]:
                if study in fresh:
                    print(Path(f"results/{study}/summary.txt").read_text("utf-8"), end="")
                    print(
                        f"The tables and figures are beside the report: results/{study}/report.html"
                    )
            if target == "speed" and Path("results/speed/speed.md").exists():
                print("Open results/speed/speed.md and results/speed/scaling.png.")
        sys.stdout.flush()

    def on_success(self) -> None:
        """Fail a build of single files if a graph failed, since it has no check_graphs to do so."""
        self._announce_results()
        if causes := failures_among(path for job in self.workflow.dag.jobs for path in job.output):
            sys.exit("\n".join(f"dirspec: {cause}" for cause in causes))

    def on_error(self) -> None:
        self._announce_results()


def start_build(workflow: Any, logger: Logger, default_studies: Callable[[], list[str]]) -> Build:
    if not (objection := untested_snakemake()):
        return AdaptedBuild(workflow, logger, default_studies)
    logger.warning(
        f"dirspec: note: {objection}, so it shows its own log and submits in its own way. A "
        "study's summary is in results/STUDY/summary.txt."
    )
    return Build()
