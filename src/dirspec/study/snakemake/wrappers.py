"""Wrappers of `sbatch`, `squeue` and `sacct`, which make up for what Snakemake's plugin lacks.

The plugin has no setting for any of this. It takes a refused submission for a failed job. It waits
for ever on a submission that was pre-empted for good, that `sacct` calls "CANCELLED by UID", that
`squeue` has forgotten, or that lies in a hidden partition. And it loses all of its jobs when one
round of its questions fails. So for the length of a build, scripts on the PATH run this file.

It imports nothing of dirspec. It speaks to the build through the files of a `Desk`.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

_PATIENCE = 25  # seconds for one question; the plugin waits 60, in which two must fit
_FIRST_PAUSE, _LONGEST_PAUSE = 10, 120  # seconds between two tries of a submission
_MAY_PASS = re.compile(
    r"(Max|Grp)Submit|MaxJobCount|temporarily|Socket timed out|Unable to contact|Zero Bytes"
    r"|Connection (refused|reset|timed out)|standby mode|Communication connection failure"
    r"|drained|Transport endpoint",
    re.IGNORECASE,
)
# Why a submission that was accepted may wait for ever. Limits on all of a user's jobs do pass.
_PENDS_FOR_GOOD = re.compile(
    r"PerJob|PartitionTimeLimit|PartitionConfig|Invalid(QOS|Account)|not permitted|NotAllowed"
)


class Desk:
    """The folder in which the wrappers of one build keep what they know."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def install(self, requeues: bool) -> None:
        """Put the wrappers on the PATH. `requeues` is whether SLURM restarts what it pre-empts."""
        self.folder.mkdir(parents=True, exist_ok=True)
        real = {name: shutil.which(name) for name in ("sbatch", "squeue", "sacct")}
        self._save("setup", {"real": real, "requeues": requeues})
        for name in filter(real.get, real):
            command = shlex.join([sys.executable, "-I", "-S", __file__, str(self.folder), name])
            (self.folder / name).write_text(f'#!/bin/sh\nexec {command} "$@"\n')
            (self.folder / name).chmod(0o755)
        os.environ["PATH"] = f"{self.folder}{os.pathsep}{os.environ['PATH']}"

    def _save(self, name: str, content: object) -> None:
        draft = self.folder / f"{name}.{os.getpid()}.draft"
        draft.write_text(json.dumps(content))
        draft.replace(self.folder / f"{name}.json")

    def _load(self, name: str) -> dict[str, Any]:
        path = self.folder / f"{name}.json"
        return dict(json.loads(path.read_text())) if path.exists() else {}

    def _append(self, name: str, line: str) -> None:
        with (self.folder / name).open("a") as file:
            file.write(" ".join(line.split()) + "\n")

    def lines(self, name: str) -> list[str]:
        """Read one of the wrappers' files: "notices", "refusals" or "submitted"."""
        path = self.folder / name
        return path.read_text().split("\n")[:-1] if path.exists() else []

    def close(self) -> None:
        """Make a submission that waits for its turn give up."""
        self._append("closed", "yes")

    def queue(self, numbers: list[str]) -> str:
        """How many of these submissions were in each state when the plugin last asked, and why."""
        known = self._load("states")
        words = Counter(known.get(number, ["", "submitted"])[1] for number in numbers)
        said = [f"{count} {state}" for state, count in sorted(words.items())]
        return ", ".join(said + ["more wait to be accepted"] * any(self.folder.glob("waiting.*")))

    def _is_over(self, parent: int) -> bool:
        return os.getppid() != parent or bool(self.lines("closed") or self.lines("refusals"))

    def submit(self, command: list[str]) -> int:
        """Run `sbatch` until it is accepted, or is refused for a cause that will not pass."""
        script, parent, pause = (
            sys.stdin.read() if "/dev/stdin" in command else "",
            os.getppid(),
            _FIRST_PAUSE,
        )
        while not self._is_over(parent):
            done = subprocess.run(command, input=script, capture_output=True, text=True)
            if done.returncode == 0:
                self._append("submitted", done.stdout.strip().partition(";")[0])
                sys.stdout.write(done.stdout)
                return 0
            if not may_pass(done.stderr):
                self._append("refusals", in_one_line(done.stderr))
                break
            self._append(
                "notices", f"SLURM takes no submission now, so it waits: {in_one_line(done.stderr)}"
            )
            (waiting := self.folder / f"waiting.{os.getpid()}").touch()
            until, before = time.monotonic() + pause, self._ended()
            while (
                time.monotonic() < until and self._ended() == before and not self._is_over(parent)
            ):
                time.sleep(0.2)
            waiting.unlink()
            pause = min(2 * pause, _LONGEST_PAUSE)
        while os.getppid() == parent and not self.lines("closed"):  # the build must hear it first
            time.sleep(0.2)
        return 1

    def _ended(self) -> int:
        """How many submissions have left the queue, each of which makes room for another."""
        return sum(
            state not in ("PENDING", "RUNNING") for state, _ in self._load("states").values()
        )

    def _ask(self, name: str, arguments: list[str]) -> str | None:
        """The answer of `squeue` or `sacct` to the plugin's question; None if there is none."""
        if name == "squeue":
            job_name = arguments[arguments.index("--name") + 1]
            arguments = ["--all", "--states=all", "-h", "--format=%i|%T|%r", "--name", job_name]
        try:
            command = [self._load("setup")["real"][name], *arguments]
            return subprocess.check_output(command, text=True, timeout=_PATIENCE)
        except (subprocess.SubprocessError, OSError):
            return None

    def answer(self, name: str, arguments: list[str]) -> int:
        """Print each submission's state in the plugin's words; the last known one, if need be."""
        submitted, states = self.lines("submitted"), self._load("states")
        for asked in dict.fromkeys([name, "squeue"]):
            if (answer := self._ask(asked, arguments)) is not None:
                # sacct may lag behind, and calls a submission pre-empted while it waits to restart.
                restarts = asked == "sacct" and self._load("setup")["requeues"]
                seen = [*states, *(submitted if asked == "squeue" else [])]
                self._save("states", states := translate(answer, seen, restarts))
                break
        else:
            self._append("notices", "SLURM does not answer. The build waits, and loses nothing.")
        for number, (state, words) in states.items():
            if state == "PENDING" and _PENDS_FOR_GOOD.search(words):
                self._append("refusals", f"submission {number} is {words}")
        sys.stdout.writelines(f"{number}|{state}\n" for number, (state, _) in states.items())
        return 0

    def run(self, name: str, arguments: list[str]) -> int:
        """Be the wrapper of this name. What the plugin did not ask goes straight to SLURM."""
        command = [self._load("setup")["real"][name], *arguments]
        if name == "sbatch" and "--parsable" in arguments and "--job-name" in arguments:
            return self.submit(command)
        if name != "sbatch" and "--name" in arguments:
            return self.answer(name, arguments)
        return subprocess.call(command)


def may_pass(refusal: str) -> bool:
    """Whether SLURM may accept later what it has refused with these words."""
    return bool(_MAY_PASS.search(refusal))


def in_one_line(said: str) -> str:
    lines = (line.removeprefix("sbatch: ").removeprefix("error: ") for line in said.splitlines())
    return "; ".join(filter(None, lines)) or "no reason"


def translate(answer: str, seen: list[str], restarts: bool) -> dict[str, tuple[str, str]]:
    """Parse SLURM's answer into each submission's state, as the plugin needs it and in words.

    One that was `seen` and is no longer listed is UNKNOWN, which Snakemake judges by its outputs.
    """
    states = dict.fromkeys(seen, ("UNKNOWN", "no longer listed"))
    for number, state, reason, *_ in ([*line.split("|"), "", ""] for line in answer.splitlines()):
        state = state.partition(" ")[0]
        why = f" ({reason})" * (state == "PENDING" and reason not in ("", "None"))
        ended = state == "PREEMPTED" and not restarts
        states[number] = "CANCELLED" if ended else state, state.lower() + why
    return states


if __name__ == "__main__":
    sys.exit(Desk(Path(sys.argv[1])).run(sys.argv[2], sys.argv[3:]))
