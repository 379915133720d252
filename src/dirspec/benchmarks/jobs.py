"""The graphs of the benchmark, for the Snakefile."""

from typing import Any, NamedTuple

from dirspec.methods import METHODS
from dirspec.study.plan.jobs import Jobs, job
from dirspec.study.plan.study import Source
from dirspec.support.errors import unknown


class Case(NamedTuple):
    source: Source
    group: str  # a family or a study
    size: int | None

    def measure(self) -> str:
        spec: dict[str, Any] = {"graph": self.source.name, "group": self.group, "size": self.size}
        modules = [method.module for method in METHODS.values()]
        return job("benchmarks.measure:measure_graph", spec, *modules, registry=True)


def speed_cases(jobs: Jobs) -> dict[str, Case]:
    cases, settings = {}, jobs.config["speed"]
    for family, sizes in settings["families"].items():
        for size in sizes:
            source = Source(f"{family}-{size}", {"generate": family, "vertices": size})
            cases[source.name] = Case(source, family, size)
    for name in settings["studies"]:
        if name not in jobs.studies:
            raise unknown("study", name, jobs.studies)
        for graph in jobs.studies[name].real:
            source = jobs.studies[name].sources[graph]
            cases[f"{name}.{graph}"] = Case(
                source._replace(name=f"{name}/{source.name}"), name, None
            )
    return cases
