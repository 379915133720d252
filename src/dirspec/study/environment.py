"""Making `python -m dirspec.study` in a job mean this dirspec, under this Python or conda's."""

import os
import shutil
import site
import sys
import uuid
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_LINK = Path(".snakemake/dirspec/dirspec")  # envs/environment.yaml has its folder as PYTHONPATH


def prepend(variable: str, folder: Path) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))


def _link_package() -> None:
    """Link dirspec into a folder of its own, for jobs in a conda environment.

    The package's own folder could be site-packages, with all else that the host has.
    """
    if _LINK.resolve() != _PACKAGE:
        _LINK.parent.mkdir(parents=True, exist_ok=True)
        draft = _LINK.with_name(uuid.uuid4().hex)
        draft.symlink_to(_PACKAGE)
        draft.replace(_LINK)


def prepare_jobs(conda: bool, on_a_node: bool) -> None:
    """Set the environment variables that the jobs need.

    Only what is missing is changed, since a workflow that loads ours shares the environment.
    """
    scripts = Path(sys.executable).parent
    os.environ["DIRSPEC_BUILD"] = uuid.uuid4().hex
    os.environ["DIRSPEC_ON_A_NODE"] = "yes" if on_a_node else ""
    if _PACKAGE.parent.name == "src":  # a checkout
        prepend("PYTHONPATH", _PACKAGE.parent)
    if conda:
        _link_package()
        if Path(site.getusersitepackages()).is_dir():  # pip would count what is there as installed
            os.environ.setdefault("PIP_IGNORE_INSTALLED", "1")
    elif Path(shutil.which("python") or "").parent != scripts:
        prepend("PATH", scripts)
