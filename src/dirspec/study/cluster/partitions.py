"""Checking an account and a partition before the first submission, and the partition's limits."""

import getpass
import re
import sys
from functools import cache
from typing import NamedTuple

from dirspec.study.cluster import slurm
from dirspec.support.errors import InputError, unknown

_WHERE = (
    "Set it under default-resources in the profile, such as workflow/profiles/slurm/config.yaml."
)


class Limits(NamedTuple):
    """The most that one submission can get."""

    minutes: int = sys.maxsize
    megabytes: int = sys.maxsize


def _partitions() -> list[str]:
    """The default one ends in an asterisk."""
    return slurm.lines("sinfo", "--noheader", "--format", "%P")


def _accounts() -> list[str]:
    user = getpass.getuser()
    own = slurm.lines("sacctmgr", "-nP", "list", "user", user, "withassoc", "format=account")
    return own or slurm.lines("sshare", "-nP", "--Users", "--format", "Account")


def _objection(account: str, partition: str) -> str:
    """What SLURM has against the least of submissions; empty if nothing."""
    flags = [f"--account={account}"] * bool(account) + [f"--partition={partition}"] * bool(
        partition
    )
    trial = slurm.run("sbatch", "--test-only", "--time=1", "--mem=100", *flags, "--wrap", "true")
    said = "; ".join(trial.stderr.strip().splitlines()) or "no reason"
    return f"SLURM says: {said}" if trial.returncode else ""


def _refusal(*lines: object) -> InputError:
    return InputError("\n".join(str(line) for line in lines if line))


@cache
def check_destination(account: str, partition: str) -> None:
    """Refuse what the plugin would wait on for ever, or retry in vain. Either may be empty."""
    asked = re.findall(r"[^,\s]+", account)
    objection = _objection(asked[0] if asked else "", partition)
    partitions, accounts = [name.rstrip("*") for name in _partitions()], _accounts()
    if not partitions:
        raise _refusal("SLURM cannot be reached from this machine.", objection)
    if objection and partition and not {*partition.split(",")} <= {*partitions}:
        raise _refusal(unknown("slurm_partition", partition, partitions), objection, _WHERE)
    if account and not accounts:
        remedy = "SLURM knows no account of yours. Leave slurm_account out, or ask for one."
        raise _refusal(f"unknown slurm_account '{account}'.", objection, remedy)
    if not {*map(str.lower, asked)} <= {*map(str.lower, accounts)}:
        raise _refusal(unknown("slurm_account", account, accounts), objection, _WHERE)
    # Other objections may be to the trial alone, as where a site demands a QOS or a constraint.
    if re.search("account|partition", objection, re.IGNORECASE):
        raise _refusal(
            f"slurm_account '{account}' cannot submit to slurm_partition '{partition}'.",
            objection,
            f"Accounts: {', '.join(accounts) or 'none'}. Partitions: {', '.join(partitions)}.",
        )


def _minutes(limit: str) -> int:
    """Of DAYS-HOURS:MINUTES:SECONDS, where the days may be missing."""
    found = re.fullmatch(r"(?:(\d+)-)?(\d+):(\d+):\d+", limit)
    if not found:
        return sys.maxsize
    days, hours, minutes = map(int, found.groups("0"))
    return (24 * days + hours) * 60 + minutes


@cache
def partition_limits(partition: str) -> Limits:
    """Of the default partition if none is named, and of the tightest if several are."""
    default = [name[:-1] for name in _partitions() if name.endswith("*")]
    limits = [Limits()]
    for name in partition.split(",") if partition else default:
        own = slurm.fields("partition", name)
        nodes = slurm.lines("sinfo", "--noheader", "--exact", "--partition", name, "--format", "%m")
        largest = max((int(size) for size in nodes if size.isdigit()), default=sys.maxsize)
        allowed = int(most) if (most := own.get("MaxMemPerNode", "")).isdigit() else sys.maxsize
        limits.append(Limits(_minutes(own.get("MaxTime", "")), min(largest, allowed)))
    return Limits(*map(min, zip(*limits, strict=True)))
