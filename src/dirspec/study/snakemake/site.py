"""A site's rules: how much one submission may ask for, and whether SLURM would take it."""

import argparse
import getpass
import re
import shlex
import sys
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from dirspec.study.snakemake import slurm
from dirspec.study.snakemake.wrappers import in_one_line, may_pass
from dirspec.support.errors import InputError, unknown

_PROFILE = "in the profile, such as workflow/profiles/slurm/config.yaml"
# The first pattern that fits SLURM's words names the setting. Its policy is called
# "accounting/QOS".
_SETTINGS = {
    r"wall|time limit (is|exc)|TimeLimit": "lower group-components, or another slurm-qos,",
    r"memory|MaxMem": "a lower mem_mb under set-resources",
    r"invalid ?qos|qos.* not (permitted|allowed)": "slurm-qos",
    r"feature": "constraint under default-resources",
    r"reservation": "slurm-reservation",
    r"invalid ?account|account not": "slurm_account and slurm_partition under default-resources",
    r"partition": "slurm_partition under default-resources",
    r"": "slurm-qos, or slurm_extra under default-resources,",
}


class Limits(NamedTuple):
    """The most that one submission can get."""

    minutes: int = sys.maxsize
    megabytes: int = sys.maxsize


class Destination(NamedTuple):
    """All that a submission says of itself beside its size. What it does not say is empty."""

    account: str = ""
    partition: str = ""
    qos: str = ""
    constraint: str = ""
    reservation: str = ""
    gres: str = ""
    clusters: str = ""
    extra: str = ""

    @classmethod
    def of(
        cls, resources: Mapping[str, Any], qos: str | None, reservation: str | None
    ) -> "Destination":
        """The destination of a job, from its resources and the plugin's two settings."""

        def given(*names: str) -> str:
            return str(next(filter(None, map(resources.get, names)), ""))

        extra = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
        extra.add_argument("--qos", "-q")
        extra_qos = extra.parse_known_args(shlex.split(given("slurm_extra")))[0].qos
        return cls(
            re.split(r"[,\s]+", given("slurm_account").strip())[0],
            given("slurm_partition"),
            extra_qos or qos or given("qos"),
            given("constraint"),
            reservation or "",
            given("gres"),
            given("cluster", "clusters", "slurm_cluster"),
            given("slurm_extra"),
        )

    @property
    def flags(self) -> list[str]:
        named = (f"--{name}={value}" for name, value in self._asdict().items() if value)
        return [flag for flag in named if not flag.startswith("--extra=")] + shlex.split(self.extra)


@cache
def _partitions() -> list[str]:
    """All partitions, hidden ones too. The default one ends in an asterisk."""
    return slurm.lines("sinfo", "--all", "--noheader", "--format", "%P")


@cache
def _table(subject: str, columns: str, *conditions: str) -> list[dict[str, str]]:
    """Rows from the accounting database; none where there is none."""
    lines = slurm.lines("sacctmgr", "-nP", "show", subject, *conditions, f"format={columns}")
    return [dict(zip(columns.split(","), line.split("|"), strict=False)) for line in lines]


def _associations() -> list[dict[str, str]]:
    columns = "account,partition,qos,defaultqos,maxwall,maxtres,maxsubmit"
    cluster = slurm.fields("config").get("ClusterName", "")
    return _table("associations", columns, f"user={getpass.getuser()}", f"cluster={cluster}")


def _chosen_partitions(destination: Destination) -> list[str]:
    default = [name[:-1] for name in _partitions() if name.endswith("*")]
    return destination.partition.split(",") if destination.partition else default


def _associations_for(destination: Destination) -> list[dict[str, str]]:
    default = [row["defaultaccount"] for row in _table("user", "defaultaccount", getpass.getuser())]
    accounts = [destination.account.lower()] if destination.account else default
    partitions = "", *_chosen_partitions(destination)
    return [r for r in _associations() if r["account"] in accounts and r["partition"] in partitions]


def _qos_of(destination: Destination) -> str:
    """The QOS that a submission names, or else gets; empty where there is no accounting."""
    rows = _associations_for(destination)
    usual = (r["defaultqos"] or ("normal" if "," in r["qos"] else r["qos"]) for r in rows)
    return destination.qos.lower() or next(usual, "")


def _rules(destination: Destination) -> list[dict[str, str]]:
    """The user's associations that apply to a destination, and each QOS that does."""
    names = {slurm.fields("partition", name).get("QoS") for name in _chosen_partitions(destination)}
    qualities = _table("qos", "name,maxwall,maxtres,maxsubmit")
    applying = [row for row in qualities if row["name"] in {*names, _qos_of(destination)}]
    return _associations_for(destination) + applying


def _barred(destination: Destination) -> str:
    """Why no partition admits the QOS. SLURM may accept such a submission, and never start it."""
    qos, reasons = _qos_of(destination), []
    for name in _chosen_partitions(destination) if qos else []:
        fields = slurm.fields("partition", name)
        allowed, denied = fields.get("AllowQos", "ALL"), fields.get("DenyQos", "")
        if qos not in denied.split(",") and (allowed == "ALL" or qos in allowed.split(",")):
            return ""
        reasons.append(
            f"the partition {name} has "
            + (f"DenyQos={denied}" if denied else f"AllowQos={allowed}")
        )
    return f"QOS {qos} is not permitted: {' and '.join(reasons)}" if reasons else ""


def _minutes(limit: str) -> int:
    """The minutes of DAYS-HOURS:MINUTES:SECONDS, where the days may be missing."""
    found = re.fullmatch(r"(?:(\d+)-)?(\d+):(\d+):\d+", limit)
    if not found:
        return sys.maxsize
    days, hours, minutes = map(int, found.groups("0"))
    return (24 * days + hours) * 60 + minutes


def _megabytes(trackable: str) -> int:
    """The memory in a list of limits such as cpu=4,mem=16G."""
    found = re.search(r"\bmem=([\d.]+)([MGT]?)", trackable)
    return int(float(found[1]) * 1024 ** "MGT".find(found[2] or "M")) if found else sys.maxsize


@cache
def limits_of(destination: Destination) -> Limits:
    """The least of the limits of the partitions, the user's association and the QOS."""
    limits = [Limits(_minutes(r["maxwall"]), _megabytes(r["maxtres"])) for r in _rules(destination)]
    for name in _chosen_partitions(destination):
        fields = slurm.fields("partition", name)
        nodes = slurm.lines("sinfo", "-h", "--exact", "--partition", name, "--format", "%m")
        largest = max((int(size) for size in nodes if size.isdigit()), default=sys.maxsize)
        allowed = int(most) if (most := fields.get("MaxMemPerNode", "")).isdigit() else sys.maxsize
        limits.append(Limits(_minutes(fields.get("MaxTime", "")), min(largest, allowed)))
    return Limits(*map(min, zip(Limits(), *limits, strict=True)))


def advice(refusal: str) -> str:
    """SLURM's words for a refusal that will not pass, and the setting to change."""
    setting = next(s for pattern, s in _SETTINGS.items() if re.search(pattern, refusal, re.I))
    return f"SLURM says: {refusal}\nSet {setting} {_PROFILE}."


def _unknown_name(destination: Destination) -> InputError | None:
    """The error for an account, a partition or a QOS that the user does not have."""
    partitions = [name.rstrip("*") for name in _partitions()]
    accounts = list(dict.fromkeys(row["account"] for row in _associations()))
    qualities = list(dict.fromkeys(q for row in _associations() for q in row["qos"].split(",")))
    if not {*_chosen_partitions(destination)} <= {*partitions}:
        return unknown("slurm_partition", destination.partition, partitions)
    if destination.account and destination.account.lower() not in accounts:
        return unknown("slurm_account", destination.account, accounts)
    if destination.qos and destination.qos.lower() not in qualities:
        return unknown("slurm-qos", destination.qos, qualities)
    return None


def _choices() -> str:
    rows = _associations()
    accounts = ", ".join(f"{row['account']} (QOS {row['qos']})" for row in rows) or "none"
    partitions = ", ".join(name.rstrip("*") for name in _partitions())
    return (
        f"SLURM would refuse the submissions. Your accounts: {accounts}. Partitions: {partitions}."
    )


@cache
def check_destination(destination: Destination, minutes: int, megabytes: int) -> None:
    """Try a submission without making it, and refuse one that SLURM would never take."""
    size = f"--time={minutes}", f"--mem={megabytes}"
    trial = slurm.run("sbatch", "--test-only", *size, *destination.flags, "--wrap", "true")
    said = in_one_line(trial.stderr)
    if not _partitions():
        raise InputError(f"SLURM cannot be reached from this machine.\nSLURM says: {said}")
    if any(rule["maxsubmit"] == "0" for rule in _rules(destination)):
        raise InputError(f"This account or QOS may submit no jobs.\n{advice(said)}")
    if trial.returncode and not may_pass(trial.stderr):
        raise InputError(f"{_unknown_name(destination) or _choices()}\n{advice(said)}")
    if barred := _barred(destination):
        raise InputError(f"{_choices()}\n{advice(barred)}")
    # SLURM without accounting takes any account, but the plugin would fail on it again and again.
    known = slurm.lines("sshare", "-nP", "--Users", "--format", "Account")
    known += [row["account"] for row in _associations()]
    if destination.account and destination.account.lower() not in known:
        error = unknown("slurm_account", destination.account, dict.fromkeys(known))
        raise InputError(f"{error}\nCorrect it {_PROFILE}, or leave it out.")
