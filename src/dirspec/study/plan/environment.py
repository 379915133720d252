"""Making `python -m dirspec.study` in a job mean this dirspec, under this Python."""

import os
import shutil
import sys
from pathlib import Path


def _prepend(variable: str, folder: Path) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))


def prepare_jobs(conda: bool) -> None:
    """Only what is missing is changed, since a workflow that loads ours shares the environment."""
    packages, scripts = Path(__file__).parents[3], Path(sys.executable).parent
    if packages.name == "src" or conda:  # a checkout, or an environment without dirspec
        _prepend("PYTHONPATH", packages)
    if not conda and Path(shutil.which("python") or "").parent != scripts:
        _prepend("PATH", scripts)
