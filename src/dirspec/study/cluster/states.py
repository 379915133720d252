"""Making sure that Snakemake's plugin sees every submission end.

The plugin waits for ever on a submission that was pre-empted for good, that `sacct` calls
"CANCELLED by UID", or that `squeue` has forgotten, and has no setting for these. So its two status
commands get wrappers on the PATH, which run this file and put such states into words that it knows.
"""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

_SLOWEST_POLL = 180  # seconds between two of the plugin's questions, at most


def status_command(wanted: str | None, accounting: bool, seconds_listed: int) -> str:
    """The wanted command, unless it cannot work with how long `squeue` lists what has ended."""
    if not accounting:
        return "squeue"
    return "sacct" if 0 < seconds_listed <= _SLOWEST_POLL else wanted or "sacct"


def wrap_status_commands(folder: Path, requeues: bool) -> None:
    """`requeues` says whether SLURM may start a pre-empted submission again by itself."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in "squeue", "sacct":
        if real := shutil.which(name):
            # sacct goes on calling a submission pre-empted while it waits to start again.
            ended = "CANCELLED" if requeues and name == "sacct" else "CANCELLED,PREEMPTED"
            command = [sys.executable, "-I", __file__, str(folder / f"{name}.seen"), ended, real]
            (folder / name).write_text(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
            (folder / name).chmod(0o755)
    os.environ["PATH"] = f"{folder}{os.pathsep}{os.environ['PATH']}"


def translate(answer: str, seen: list[str], ended: list[str]) -> dict[str, str]:
    """Each submission's state. Snakemake judges one that is UNKNOWN by its outputs."""
    states = dict.fromkeys(seen, "UNKNOWN")
    for number, _, state in (line.partition("|") for line in answer.splitlines()):
        states[number] = "CANCELLED" if state.partition(" ")[0] in ended else state
    return states


def _wrap(memory: str, ended: str, *command: str) -> int:
    if "--name" not in command:  # not the plugin's question
        return subprocess.call(command)
    answer = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if answer.returncode == 0:
        seen = Path(memory).read_text().split() if os.path.exists(memory) else []
        states = translate(answer.stdout, seen, ended.split(","))
        Path(memory).write_text(" ".join(states))
        sys.stdout.writelines(f"{number}|{state}\n" for number, state in states.items())
    return answer.returncode


if __name__ == "__main__":
    sys.exit(_wrap(*sys.argv[1:]))
