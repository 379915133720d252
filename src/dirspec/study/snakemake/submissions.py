"""Fitting a build to the SLURM cluster that it is submitted to."""

import atexit
import shutil
import sys
import tempfile
import threading
import time
from functools import cached_property
from pathlib import Path
from typing import Any

from dirspec.study.plan.resources import USUAL_MINUTES
from dirspec.study.snakemake.site import Destination, Limits, advice, check_destination, limits_of
from dirspec.study.snakemake.terminal import Terse
from dirspec.study.snakemake.versions import untested_plugin
from dirspec.study.snakemake.wrappers import Desk
from dirspec.support.errors import InputError

_ONE_CORE = (
    "a submission runs its jobs in turn; without --cores 1, it reserves idle cores and too little "
    "time"
)
_OF_A_DESTINATION = "slurm_account", "slurm_partition", "qos", "slurm_extra"


class Submissions:
    """On SLURM, checks where jobs will go and keeps each submission within the site's limits."""

    def __init__(self, workflow: Any, terminal: Terse) -> None:
        self.workflow, self.terminal = workflow, terminal

    @cached_property
    def _on_slurm(self) -> bool:
        plugin = self.workflow.executor_plugin
        if not (plugin and plugin.name == "slurm"):
            return False
        if objection := untested_plugin():
            print(f"dirspec: note: {objection}, so it submits in its own way.", file=sys.stderr)
        return not objection

    def _destination(self, resources: Any) -> Destination:
        settings = self.workflow.executor_settings
        return Destination.of(resources, settings.qos, settings.reservation)

    def _evaluated(self, resources: Any) -> dict[str, Any]:
        """Resources from the profile, as for a job without input. Each may be an expression."""
        from snakemake.iocontainers import InputFiles

        about = {"attempt": 1, "threads": 1, "rulename": "", "async_run": self.workflow.async_run}
        return {
            name: resource.evaluate(None, input=InputFiles(), **about).value
            for name, resource in resources.items()
            if name in _OF_A_DESTINATION
        }

    @cached_property
    def _limits(self) -> Limits:
        """The least limits of the default destination, and of those that single rules have."""
        if not self._on_slurm:
            return Limits()
        settings = self.workflow.resource_settings
        default = self._evaluated(settings.default_resources)
        of_rules = (
            default | self._evaluated(overrides)
            for overrides in settings.overwrite_resources.values()
        )
        each = [limits_of(self._destination(resources)) for resources in (default, *of_rules)]
        limits = Limits(*map(min, zip(*each, strict=True)))
        groups, most = self.workflow.group_settings, max(limits.minutes // USUAL_MINUTES, 1)
        groups.group_components = {
            g: min(size, most) for g, size in groups.group_components.items()
        }
        if settings.cores != 1:
            print(f"dirspec: note: {_ONE_CORE}", file=sys.stderr)
        return limits

    def prepare(self) -> None:
        """Fit the groups to the site's limits, while the DAG is built and before any is made."""
        self._limits  # noqa: B018 - it is computed once

    def check(self) -> None:
        """Before the first submission, try one job of each rule, and install the wrappers."""
        if not self._on_slurm:
            return
        jobs = {job.rule.name: job for job in self.workflow.dag.needrun_jobs()}
        for resources in (job.resources for job in jobs.values() if not job.is_local):
            size = resources.get("runtime") or 1, resources.get("mem_mb") or 100
            try:
                check_destination(self._destination(resources), *size)
            except InputError as error:
                sys.exit(f"dirspec: {error}")  # Snakemake would wrap an exception in a traceback
        desk = Desk(Path(tempfile.mkdtemp(dir=".snakemake", prefix="slurm.")).absolute())
        atexit.register(shutil.rmtree, desk.folder, ignore_errors=True)
        desk.install(requeues=not self.workflow.executor_settings.no_requeue)
        self.terminal.queue = desk.queue
        self.terminal.listen_for_stop()
        threading.Thread(target=self._follow, args=[desk], daemon=True).start()

    def _follow(self, desk: Desk) -> None:
        """Say each of the wrappers' notices once, and stop the build at a lasting refusal."""
        said: set[str] = set()
        while not self.terminal.interrupted:
            for notice in dict.fromkeys(desk.lines("notices")).keys() - said:
                said.add(notice)
                self.terminal.progress.say(notice)
            if refusals := desk.lines("refusals"):
                self.terminal.stop(f"dirspec: a submission is refused.\n{advice(refusals[0])}")
                time.sleep(1)
                break
            time.sleep(0.3)
        desk.close()

    @cached_property
    def _group_sizes(self) -> dict[tuple[str, ...], int]:
        dag = self.workflow.dag
        groups = ((job, dag.get_job_group(job)) for job in dag.needrun_jobs())
        return {(job.rule.name, *job.wildcards): len(group) for job, group in groups if group}

    def megabytes(self, wanted: int) -> int:
        return min(wanted, self._limits.megabytes)

    def minutes(self, wanted: int, rule: str, wildcards: Any) -> int:
        """The minutes that a job may ask for: its share of the limit on its whole submission."""
        if self._limits.minutes == sys.maxsize:
            return wanted
        share = self._limits.minutes // self._group_sizes.get((rule, *wildcards), 1)
        return min(wanted, max(share, 1))
