"""On which versions of Snakemake and its SLURM plugin we use names that they do not promise.

On any other, a build does without what needs them, and says so once.
"""

from importlib import metadata

import snakemake

_TESTED = {"Snakemake": "9.27", "Snakemake's SLURM plugin": "2.8"}


def _objection(name: str, version: str) -> str:
    tested = _TESTED[name]
    fits = f"{version}.".startswith(f"{tested}.")
    return "" if fits else f"{name} {version} is untested with dirspec, which knows {tested}"


def untested_snakemake() -> str:
    """A clause that says why Snakemake's own names are not used; empty if they are."""
    return _objection("Snakemake", snakemake.__version__)


def untested_plugin() -> str:
    """A clause that says why the SLURM plugin is left to itself; empty if it is not."""
    version = metadata.version("snakemake-executor-plugin-slurm")
    return _objection("Snakemake's SLURM plugin", version)
