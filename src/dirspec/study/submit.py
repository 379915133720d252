"""`python -m dirspec.study.submit [FLAGS OF SBATCH] SCRIPT` submits one of Snakemake's job scripts.

It ends when the job has, with the job's status, so Snakemake never has to poll SLURM.
"""

import argparse
import json
import re
import subprocess
import sys
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dirspec.support.errors import InputError

_DESTINATION = {
    "slurm_account": "--account",
    "slurm_partition": "--partition",
    "slurm_qos": "--qos",
}
_REFUSED = re.compile(r"invalid (account|partition|qos)", re.IGNORECASE)
_BY_SLURM = re.compile(r"slurmstepd|\*\*\* JOB")
_LIMIT = re.compile(r"(?:(\d+)-)?(?:(\d+):)?(\d+):\d+")  # days-hours:minutes:seconds
_LEAST_MINUTES = 5  # for starting on a node, and for compiling there once
_LOGS = Path(".snakemake/slurm_logs")
_SHOWN_LINES = 12


def _destination_flags(resources: Mapping[str, Any]) -> list[str]:
    return [f"{flag}={resources[key]}" for key, flag in _DESTINATION.items() if resources.get(key)]


def check_destination(default_resources: Iterable[str]) -> None:
    """Refuse an account, a partition or a QOS that SLURM calls invalid, before any job is tried.

    `default_resources` are the profile's, each as NAME=VALUE. Any other refusal may pass.
    """
    setting = rf"({'|'.join(_DESTINATION)})=['\"]?([^,'\"\s]+)"
    named = dict(re.findall(setting, " ".join(default_resources)))
    if not named:
        return
    command = ["sbatch", "--test-only", *_destination_flags(named), "--time=1", "--wrap=true"]
    try:
        trial = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    except FileNotFoundError:
        raise InputError("there is no command sbatch; run this on SLURM's login node") from None
    if trial.returncode and _REFUSED.search(trial.stderr):
        asked = " and ".join(f"{key} '{value}'" for key, value in named.items())
        raise InputError(f"SLURM refuses {asked}:\n{trial.stderr.strip()}\nCorrect the profile.")


def partition_minutes(partitions: str | None) -> int | None:
    """The longest time that one of these partitions allows, or the default one; None for no limit.

    SLURM accepts a job that asks for more, and then never starts it.
    """
    command = ["sinfo", "--all", "--noheader", "--format=%P %l"]
    limits = []
    for line in subprocess.run(command, capture_output=True, text=True).stdout.splitlines():
        name, limit = line.split()
        if name.rstrip("*") in partitions.split(",") if partitions else name.endswith("*"):
            found = _LIMIT.fullmatch(limit)
            if not found:
                return None
            days, hours, minutes = (int(part or 0) for part in found.groups())
            limits.append((24 * days + hours) * 60 + minutes)
    return max(limits, default=None)


@contextmanager
def _cancelled_unless_finished(name: str) -> Iterator[None]:
    """Cancel the job if this process ends early. Snakemake may kill it, so no handler would do."""
    watcher = subprocess.Popen(
        ["sh", "-c", 'read -r finished || scancel --name "$0"', name],
        stdin=subprocess.PIPE,
        start_new_session=True,
    )
    yield
    watcher.communicate(b"finished\n")


def submit(script: str, most_minutes: int | None, flags: list[str]) -> int:
    """Run a job script under SLURM, and return its exit status."""
    (line,) = re.findall(r"^# properties = (.*)", Path(script).read_text(), re.MULTILINE)
    job = json.loads(line)
    resources = job["resources"]
    limits = [most_minutes, partition_minutes(resources.get("slurm_partition"))]
    wanted = max(int(resources.get("runtime", 0)), _LEAST_MINUTES)
    minutes = min([wanted, *filter(None, limits)])
    name = f"dirspec-{job.get('rule') or job['groupid']}-{uuid.uuid4().hex[:8]}"
    log = _LOGS / f"{name}.log"
    _LOGS.mkdir(parents=True, exist_ok=True)

    command = ["sbatch", "--wait", "--quiet", "--no-requeue", f"--job-name={name}"]
    command += [f"--output={log}", f"--time={minutes}", f"--cpus-per-task={job['threads']}"]
    if resources.get("mem_mb"):
        command.append(f"--mem={resources['mem_mb']}")
    command += [*_destination_flags(resources), *flags, script]
    with _cancelled_unless_finished(name):
        status = subprocess.run(command, stdin=subprocess.DEVNULL).returncode
    if status and log.exists():
        lines = log.read_text(errors="replace").splitlines()
        # Why SLURM ended a job stands above all that Snakemake writes about it afterwards.
        by_slurm = [line for line in lines if _BY_SLURM.search(line)]
        shown = "\n".join((by_slurm or lines)[-_SHOWN_LINES:])
        failure = f"SLURM's job {name} had {minutes} minutes, and failed. {log} says:"
        print(failure, shown, sep="\n", file=sys.stderr)
    elif not status:
        log.unlink(missing_ok=True)
    return status


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--most-minutes", type=int, help="the limit of your account or your QOS")
    arguments, rest = parser.parse_known_args()
    if not rest:
        parser.error("the last argument must be the job's script")
    try:
        sys.exit(submit(rest[-1], arguments.most_minutes, rest[:-1]))
    except KeyboardInterrupt:
        sys.exit(130)
