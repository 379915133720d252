"""The one question to SLURM before a build. With a wrong account, its plugin waits for ever."""

import re
import subprocess
from collections.abc import Iterable

from dirspec.support.errors import InputError

_SETTINGS = {"slurm_account": "--account", "slurm_partition": "--partition"}
_WRONG = re.compile(r"invalid (account|partition)", re.IGNORECASE)


def check_destination(resources: Iterable[str]) -> None:
    """Refuse an account or a partition that SLURM calls invalid. Any other refusal may pass.

    `resources` are the profile's defaults, each as NAME=VALUE. Of a list, the first is tried.
    """
    named = dict(re.findall(rf"({'|'.join(_SETTINGS)})=['\"]?([^,'\"\s]+)", " ".join(resources)))
    flags = [f"{_SETTINGS[key]}={value}" for key, value in named.items()]
    command = ["sbatch", "--test-only", *flags, "--time=1", "--wrap=true"]
    trial = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if trial.returncode and _WRONG.search(trial.stderr):
        asked = " and ".join(f"{key} '{value}'" for key, value in named.items())
        raise InputError(
            f"SLURM refuses {asked or 'its default account and partition'}:\n"
            f"{trial.stderr.strip()}\nSet slurm_account and slurm_partition in the profile."
        )
