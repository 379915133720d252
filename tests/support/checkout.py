"""A copy of the project in a path with spaces, to edit and to run the workflow in."""

import re
import shutil
import subprocess
import sys

import yaml

from support import ROOT


class Checkout:
    def __init__(self, folder):
        self.root, self.work = folder / "my checkout", folder / "my work"
        self.results = self.work / "results/mine"
        self.work.mkdir()
        for name in "src", "workflow", "envs":
            shutil.copytree(ROOT / name, self.root / name)
        for name in "Snakefile", "config.yaml":
            shutil.copy(ROOT / name, self.root)

    def command(self, study, *arguments):
        (self.work / "mine.yaml").write_text(yaml.safe_dump({"studies": {"mine": study}}))
        places = {
            "--snakefile": self.root / "Snakefile",
            "--configfile": self.work / "mine.yaml",
            "--directory": self.work,
            "--profile": self.root / "workflow/profiles/default",
        }
        flags = [str(word) for pair in places.items() for word in pair]
        return [sys.executable, "-m", "snakemake", *(arguments or ["mine"]), *flags]

    def run(self, study, *arguments, status=0):
        command = self.command(study, *arguments)
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        assert done.returncode == status, done.stdout
        return done.stdout

    def pending(self, study):
        """How many jobs of each rule would run."""
        counts = re.findall(r"^(\w+) +(\d+)$", self.run(study, "mine", "--dry-run"), re.MULTILINE)
        return {rule: int(count) for rule, count in counts if rule not in ("mine", "total")}

    def append(self, module, text):
        with (self.root / "src/dirspec" / module).open("a") as file:
            file.write(text)
