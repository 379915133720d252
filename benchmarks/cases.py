"""The graphs of the benchmark, for its rules."""

from functools import cache
from pathlib import Path
from typing import Any

from dirspec.datasets.origin import checksum
from dirspec.methods import METHODS
from dirspec.study.study import slug
from dirspec.study.workflow import Plan
from dirspec.support.fingerprint import code_hash


@cache
def _code() -> str:
    own = (checksum(path)[:4] for path in sorted(Path(__file__).parent.glob("*.py")))
    return code_hash("dirspec.cli.main", *(m.module for m in METHODS.values())) + "".join(own)


def speed_code(wildcards: object) -> str:
    """A hash of the benchmark and of all that it times."""
    return _code()


def add_speed_study(plan: Plan) -> dict[str, dict[str, Any]]:
    """Add a study without methods, whose rules build the graphs, and describe each graph."""
    graphs: dict[str, Any] = {}
    cases: dict[str, dict[str, Any]] = {}
    for family, sizes in plan.config.speed.families.items():
        for size in sizes:
            name = f"{family}-{size}"
            graphs[name] = {"generate": family, "vertices": size}
            cases[name] = {"graph": name, "group": family, "size": size}
    for study in map(plan.study, plan.config.speed.studies):
        for source in map(study.sources.__getitem__, study.real):
            name = f"{study.name}.{source.name}"
            graphs[name] = source.entry
            about = {"graph": f"{study.name}/{source.name}", "group": study.name, "size": None}
            cases[slug(name)] = about
    plan.add_study("speed", graphs)
    return cases
