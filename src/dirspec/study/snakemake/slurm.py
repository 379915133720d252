"""Questions to SLURM about its settings and about submissions."""

import re
import subprocess
from pathlib import Path

OUT_OF_MEMORY, OUT_OF_TIME = "ran out of memory", "ran out of time"
_ENDINGS = {
    "OUT_OF_MEMORY": OUT_OF_MEMORY,
    "TIMEOUT": OUT_OF_TIME,
    "CANCELLED": "was cancelled",
    "PREEMPTED": "was pre-empted",
    "NODE_FAIL": "lost its node",
    "BOOT_FAIL": "lost its node",
}
_MEMORY_KILL = re.compile(r"exceeded (job )?memory limit|oom[-_]kill", re.IGNORECASE)
_PATIENCE = 30  # seconds; SLURM's own clients give up after about twenty


def run(*command: str) -> subprocess.CompletedProcess[str]:
    """Run one of SLURM's programs. One that is missing or hangs counts as one that failed."""
    try:
        return subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=_PATIENCE
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return subprocess.CompletedProcess(command, 1, "", str(error))


def lines(*command: str) -> list[str]:
    """The distinct lines of a program's answer; none if it failed."""
    done = run(*command)
    found = [] if done.returncode else map(str.strip, done.stdout.splitlines())
    return list(dict.fromkeys(filter(None, found)))


def fields(*subject: str) -> dict[str, str]:
    """What `scontrol show` says of a subject, such as "config"."""
    said = "\n".join(lines("scontrol", "--all", "show", *subject))  # also of a hidden partition
    return dict(re.findall(r"(\w+) *= ?(\S*)", said))


def ending(submission: str, log: str | None = None) -> str:
    """Why SLURM ended a submission, in words that follow "it"; empty if SLURM did not."""
    usual = Path(".snakemake/slurm_logs").rglob(f"{submission}.log")
    for path in [Path(log)] if log else usual:  # without cgroups, only the log tells
        if path.is_file() and _MEMORY_KILL.search(path.read_text(errors="replace")):
            return OUT_OF_MEMORY
    states = lines("squeue", "--all", "-h", "-t", "all", "-j", submission, "-o", "%T") or lines(
        "sacct", "-nXP", "-j", submission, "-o", "State"
    )
    return _ENDINGS.get(states[0].split()[0], "") if states else ""
