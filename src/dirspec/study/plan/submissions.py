"""Fitting a build to the SLURM cluster that it is submitted to."""

import atexit
import shutil
import sys
import tempfile
from functools import cached_property
from pathlib import Path
from typing import Any

from dirspec.study.cluster import slurm, states
from dirspec.study.cluster.partitions import Limits, check_destination, partition_limits
from dirspec.study.plan.resources import USUAL_MINUTES
from dirspec.support.errors import InputError

_ONE_CORE = (
    "a submission runs its jobs in turn; without --cores 1, it reserves idle cores and too little "
    "time"
)


class Submissions:
    """Checks the destination, and keeps each submission within its limits. Elsewhere it is idle."""

    def __init__(self, workflow: Any) -> None:
        self.workflow = workflow

    def _default(self, resource: str) -> str:
        """As it is for a job without input. Snakemake takes each default for an expression."""
        default = self.workflow.resource_settings.default_resources.get(resource)
        about = {"attempt": 1, "threads": 1, "rulename": "", "async_run": self.workflow.async_run}
        from snakemake.iocontainers import InputFiles

        return str(default.evaluate(None, input=InputFiles(), **about).value or "")

    def _on_slurm(self) -> bool:
        plugin = self.workflow.executor_plugin
        return bool(plugin and plugin.name == "slurm")

    @cached_property
    def _limits(self) -> Limits:
        if not self._on_slurm():
            return Limits()
        partition = self._default("slurm_partition")
        self._check(self._default("slurm_account"), partition)
        limits = partition_limits(partition)
        self._shrink_groups(max(limits.minutes // USUAL_MINUTES, 1))
        self._follow_states()
        if self.workflow.resource_settings.cores != 1:
            print(f"dirspec: note: {_ONE_CORE}", file=sys.stderr)
        return limits

    def prepare(self) -> None:
        """Call this while the DAG is built: the executor is known by then, and no group is made."""
        self._limits  # noqa: B018 - it is computed once

    def check_rules(self) -> None:
        """Also check the accounts and partitions that are set for single rules."""
        if self._on_slurm():
            jobs = {job.rule.name: job for job in self.workflow.dag.needrun_jobs()}
            for job in (job for job in jobs.values() if not job.is_local):
                keys = "slurm_account", "slurm_partition"
                self._check(*(str(job.resources.get(key) or "") for key in keys))

    @staticmethod
    def _check(account: str, partition: str) -> None:
        try:
            check_destination(account, partition)
        except InputError as error:
            sys.exit(f"dirspec: {error}")  # Snakemake would wrap an exception in a traceback

    def _shrink_groups(self, most: int) -> None:
        settings = self.workflow.group_settings
        sizes = settings.group_components.items()
        settings.group_components = {group: min(size, most) for group, size in sizes}

    def _follow_states(self) -> None:
        settings, site = self.workflow.executor_settings, slurm.fields("config")
        accounting = "slurmdbd" in site.get("AccountingStorageType", "")
        seconds_listed = int(site.get("MinJobAge", 0))
        settings.status_command = states.status_command(
            settings.status_command, accounting, seconds_listed
        )
        folder = Path(tempfile.mkdtemp(dir=".snakemake", prefix="status.")).absolute()
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        states.wrap_status_commands(folder, requeues=not settings.no_requeue)

    @cached_property
    def _group_sizes(self) -> dict[tuple[str, ...], int]:
        dag = self.workflow.dag
        groups = ((job, dag.get_job_group(job)) for job in dag.needrun_jobs())
        return {(job.rule.name, *job.wildcards): len(group) for job, group in groups if group}

    def megabytes(self, wanted: int) -> int:
        return min(wanted, self._limits.megabytes)

    def minutes(self, wanted: int, rule: str, wildcards: Any) -> int:
        """A submission asks for the sum of its jobs' minutes, so each has a share of the limit."""
        if self._limits.minutes == sys.maxsize:
            return wanted
        share = self._limits.minutes // self._group_sizes.get((rule, *wildcards), 1)
        return min(wanted, max(share, 1))
