"""What made a set of results, and the config from which someone else can rebuild them."""

import os
import platform
import re
import subprocess
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil
import yaml

from dirspec import __version__
from dirspec.study.analysis.results import Results
from dirspec.study.own_methods import SHIPPED
from dirspec.study.study import COLLECTION, Study
from dirspec.study.user_files import MISSING
from dirspec.support.addresses import is_remote

_PACKAGES = "numpy", "scipy", "numba", "pymetis", "kahip", "networkx", "pandas", "snakemake"
_VERSION = 2  # of the config
_OWN_KEYS = (
    *("graphs", "exclude", "methods", "options", "sweeps", "grid", "seeds", "tight_imbalance"),
    *(
        "acyclic_fix",
        "optimum",
        "time_limit",
        "memory_limit",
        "claims",
        "show",
        "labels",
        "figures",
    ),
)
_HEAD = """\
# The study {name}, as dirspec {version} ran it. To rebuild it, put this file and those under
# `checksums` into one folder, and run from a clone:
#   ./run snakemake {name} --directory FOLDER --configfile FOLDER/config.yaml
"""


def _commit() -> str:
    command = ["git", "describe", "--always", "--dirty", "--abbrev=12"]
    with suppress(OSError, subprocess.CalledProcessError):
        here = Path(__file__).parent
        return subprocess.check_output(
            command, cwd=here, text=True, stderr=subprocess.DEVNULL
        ).strip()
    return "not a git checkout"


def machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    memory = psutil.virtual_memory().total / 2**30
    return f"{processor}, {os.cpu_count()} cores, {memory:.0f} GB, {platform.system()}"


def provenance() -> dict[str, str]:
    facts = {"dirspec": __version__, "commit": _commit(), "machine": machine()}
    facts["Python"] = platform.python_version()
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            facts[package] = metadata.version(package)
    return facts


def _as_config(study: Study) -> dict[str, Any]:
    """A study under the keys of the config."""
    fields = study.to_json()
    settings = {key: fields[key] for key in _OWN_KEYS}
    settings |= {key: fields[key] for key in ("focus", "spy") if fields[key]}
    settings["imbalance"] = study.imbalance
    if study.other_imbalances:
        settings["imbalance"] = [study.imbalance, *study.other_imbalances]
    if study.synthetic.draws:
        settings["synthetic"] = fields["synthetic"]
    if study.kway.methods:
        settings["kway"] = fields["kway"]
        headline = settings["kway"].pop("headline")
        if headline == "cut" and study.kway.objectives:  # named, they would give the headline
            del settings["kway"]["objectives"]
    if study.memory_methods:
        settings["memory"] = {"methods": study.memory_methods}
    return settings


def effective_config(results: Results, mirror: str) -> str:
    """The study with its defaults filled in, and each pattern replaced by what it gave."""
    study = results.study
    config: dict[str, Any] = {"version": _VERSION}
    downloads = any("suitesparse" in source.origin for source in study.sources.values())
    if downloads and mirror != COLLECTION and "***" not in mirror:
        folder = not is_remote(mirror) and not mirror.startswith(("file:", "~"))
        config["suitesparse"] = {"url": os.path.abspath(mirror) if folder else mirror}
    for key, own in ("methods", study.own_methods), ("metrics", study.own_metrics):
        if entries := {name: e for name, e in own.items() if e.get("results") != SHIPPED}:
            config[key] = entries
    checksums = {
        "graphs": {name: f["sha256"] for name, f in results.facts.items() if f.get("sha256")},
        "files": {path: sha for path, sha in sorted(results.watched.items()) if sha != MISSING},
    }
    config["studies"] = {study.name: _as_config(study) | {"checksums": checksums}}
    text = yaml.safe_dump(config, sort_keys=False, default_flow_style=None, allow_unicode=True)
    return _HEAD.format(name=study.name, version=__version__) + text
