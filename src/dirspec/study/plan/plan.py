"""The config as the Snakefile needs it: each study as three tables, of graphs, runs and outputs."""

from collections.abc import Callable, Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from dirspec.study.plan.collection import COLLECTION, Collection
from dirspec.study.plan.config import Config, check_config
from dirspec.study.plan.graph_rows import download_name, graph_rows
from dirspec.study.plan.output_rows import output_rows
from dirspec.study.plan.own_methods import check_entry
from dirspec.study.plan.own_metrics import check_metric
from dirspec.study.plan.rows import Table
from dirspec.study.plan.run_rows import run_rows
from dirspec.study.plan.settings import plan_study
from dirspec.study.plan.study import Study
from dirspec.study.plan.watched import unmatched
from dirspec.support.addresses import is_remote, redact, variable_for
from dirspec.support.errors import InputError, unknown

_RESERVED = "all", "published", "downloads", "speed", "publish", "forget_failed", "logs"


def _take_secrets(config: Config) -> dict[str, str]:
    """Redact each address in the config, and return the whole ones as environment variables."""
    lists = (study.get("graphs", {}) for study in config.get("studies", {}).values())
    graphs = (e for g in lists for e in (g.values() if isinstance(g, dict) else g))
    secrets = {}
    for entry in config.get("suitesparse", {}), *graphs:
        url = entry.get("url", "") if isinstance(entry, dict) else ""
        if is_remote(url) and redact(url) != url:
            secrets[variable_for(entry.get("sha256", "mirror").lower())] = url
            entry["url"] = redact(url)
    return secrets


def _check_entries(config: Config) -> None:
    if taken := set(_RESERVED) & set(config.get("studies", {})):
        raise InputError(
            f"config.studies.{min(taken)}: the workflow uses this name; choose another"
        )
    for key, check in ("methods", check_entry), ("metrics", check_metric):
        for name, entry in config.get(key, {}).items():
            check(name, entry)
            if absent := unmatched(entry.get("watch", [])):
                raise InputError(f"config.{key}.{name}: watch: there is no file {absent[0]}")


def is_installed(package: str) -> bool:
    return find_spec(package) is not None


class Plan:
    """All studies of a config. `is_installed` says whether the jobs will find a package.

    `graphs`, `runs` and `outputs` take a study's name, and make its table when it is first needed.
    """

    def __init__(
        self,
        config: Mapping[str, Any],
        schema: Path,
        is_installed: Callable[[str], bool] = is_installed,
    ) -> None:
        self.config, self.notices = check_config(config, schema)
        self.secrets = _take_secrets(self.config)
        _check_entries(self.config)
        self.mirror = self.config.get("suitesparse", {}).get("url", COLLECTION)
        self.collection = Collection(self.secrets.get(variable_for("mirror"), self.mirror))
        self.studies = {
            name: plan_study(name, self.config, self.collection, is_installed)
            for name in self.config.get("studies", {})
        }
        self.notices += self.collection.notices
        self.graphs, self.runs, self.outputs = map(self._table, (graph_rows, run_rows, output_rows))

    def _table(self, rows_of: Callable[[Study], Table]) -> Callable[[str], Table]:
        return cache(lambda name: rows_of(self.study(name)))

    def study(self, name: str) -> Study:
        if name not in self.studies:
            raise unknown("study", name, self.studies)
        return self.studies[name]

    def address(self, name: str) -> Config:
        """The `url` and the `sha256` of the download with this file name."""
        origins = (s.origin for study in self.studies.values() for s in study.sources.values())
        for origin in origins:
            if "url" in origin and download_name(origin["sha256"]) == name:
                return {"url": origin["url"], "sha256": origin["sha256"].lower()}
        raise InputError(f"no graph of the config has the checksum {name}")
