"""Running the workflow in a path with spaces, from the project or from a copy of it to edit."""

import os
import re
import shutil
import subprocess
import sys

import yaml

from support import ROOT


def run_module(folder, *command, status=0):
    """What `python -m COMMAND` prints, without the profile that ./run selects."""
    environment = {k: v for k, v in os.environ.items() if k != "SNAKEMAKE_PROFILE"}
    how = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    done = subprocess.run([sys.executable, "-m", *command], cwd=folder, env=environment, **how)
    assert done.returncode == status, done.stdout
    return done.stdout


def in_one_line(printed):
    """Text without the breaks and the frames that the logger puts into it."""
    return " ".join(printed.replace("│", " ").split())


class Checkout:
    def __init__(self, folder, profile="default", spaces=True, copy=False):
        """A copy compiles its own code, which takes a while."""
        gap = " " if spaces else "_"
        self.root = folder / f"my{gap}checkout" if copy else ROOT
        self.work, self.profile = folder / f"my{gap}work", ROOT / "workflow/profiles" / profile
        self.results = self.work / "results/mine"
        self.methods, self.python, self.how = {}, sys.executable, {}
        self.work.mkdir()
        for name in ("src", "workflow", "envs", "benchmarks") if copy else ():
            shutil.copytree(ROOT / name, self.root / name)
        for name in ("Snakefile", "config.yaml") if copy else ():
            shutil.copy(ROOT / name, self.root)

    def command(self, study, *arguments):
        added = {"methods": self.methods} if self.methods else {}  # a key since format 3
        (self.work / "mine.yaml").write_text(yaml.safe_dump({**added, "studies": {"mine": study}}))
        places = {
            "--snakefile": self.root / "Snakefile",
            "--configfile": self.work / "mine.yaml",
            "--directory": self.work,
            "--profile": self.profile,
        }
        flags = [str(word) for pair in places.items() for word in pair]
        return [self.python, "-m", "snakemake", *(arguments or ["mine"]), *flags]

    def run(self, study, *arguments, status=0):
        command = self.command(study, *arguments)
        how = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        done = subprocess.run(command, timeout=1200, **how, **self.how)
        assert done.returncode == status, done.stdout
        return done.stdout

    def pending(self, study):
        """How many jobs of each rule would run."""
        printed = self.run(study, "mine", "--dry-run")
        counts = re.findall(r"^ *([a-z][\w ]*?) +(\d+) *$", printed, re.MULTILINE)
        return {r.replace(" ", "_"): int(n) for r, n in counts if r not in ("mine", "total")}

    def add_orders(self, source, names):
        """Ordering methods, as a user adds them by config."""
        (self.work / "added.py").write_text(source)
        for name in names:
            self.methods[name] = {"task": "order", "function": f"added.py:{name}"}

    def append(self, path, text):
        assert self.root != ROOT
        with (self.root / path).open("a") as file:
            file.write(text)
