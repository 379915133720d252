"""The graphs of the benchmark, for the Snakefile."""

import json
from typing import NamedTuple

from dirspec.methods import METHODS
from dirspec.study.plan.jobs import Jobs
from dirspec.study.plan.study import Source
from dirspec.support.errors import unknown
from dirspec.support.fingerprint import code_hash


class Case(NamedTuple):
    source: Source
    group: str  # a family or a study
    size: int | None

    @property
    def description(self) -> str:
        return json.dumps({"graph": self.source.name, "group": self.group, "size": self.size})


def speed_code(module: str) -> str:
    by_name = "dirspec.cli.main", *(method.module for method in METHODS.values())
    return code_hash(f"dirspec.benchmarks.{module}", *by_name)


def speed_cases(jobs: Jobs) -> dict[str, Case]:
    cases, settings = {}, jobs.config.get("speed", {})
    for family, sizes in settings.get("families", {}).items():
        for size in sizes:
            source = Source(f"{family}-{size}", {"generate": family, "vertices": size})
            cases[source.name] = Case(source, family, size)
    for name in settings.get("studies", []):
        if name not in jobs.studies:
            raise unknown("study", name, jobs.studies)
        for graph in jobs.studies[name].real:
            source = jobs.studies[name].sources[graph]
            cases[f"{name}.{graph}"] = Case(
                source._replace(name=f"{name}/{source.name}"), name, None
            )
    return cases


def whole_commands(jobs: Jobs) -> list[int]:
    return list(jobs.config.get("speed", {}).get("whole_command", []))
