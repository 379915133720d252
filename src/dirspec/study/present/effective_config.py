"""The config from which someone else can rebuild a study, with the checksums of its inputs."""

import os
from typing import Any

import yaml

from dirspec import __version__
from dirspec.study.analysis.results import Results
from dirspec.study.plan.collection import COLLECTION
from dirspec.study.plan.migration import VERSION
from dirspec.study.plan.own_methods import SHIPPED
from dirspec.study.plan.settings import DERIVED
from dirspec.study.store.checksums import MISSING
from dirspec.support.addresses import is_remote

_HEAD = """\
# The study {name}, as dirspec {version} ran it. To rebuild it, put this file and those under
# `checksums` into one folder, and run from a clone:
#   ./run snakemake {name} --directory FOLDER --configfile FOLDER/config.yaml
"""


def effective_config(results: Results, mirror: str) -> str:
    """The study with its defaults filled in, and each pattern replaced by what it gave."""
    study, config = results.study, dict[str, Any](version=VERSION)
    downloads = any("suitesparse" in source.origin for source in study.sources.values())
    if downloads and mirror != COLLECTION and "***" not in mirror:
        folder = not is_remote(mirror) and not mirror.startswith(("file:", "~"))
        config["suitesparse"] = {"url": os.path.abspath(mirror) if folder else mirror}
    for key in "methods", "metrics":
        own = study.settings[f"own_{key}"].items()
        if entries := {name: entry for name, entry in own if entry.get("results") != SHIPPED}:
            config[key] = entries
    settings = {key: value for key, value in study.settings.items() if key not in DERIVED}
    if others := study.settings.get("other_imbalances"):
        settings["imbalance"] = [settings["imbalance"], *others]
    settings["checksums"] = {
        "graphs": {name: f["sha256"] for name, f in results.facts.items() if f.get("sha256")},
        "files": {path: sha for path, sha in sorted(results.watched.items()) if sha != MISSING},
    }
    config["studies"] = {study.name: settings}
    text = yaml.safe_dump(config, sort_keys=False, default_flow_style=None, allow_unicode=True)
    return _HEAD.format(name=study.name, version=__version__) + text
