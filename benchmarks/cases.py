"""The graphs of the benchmark, for its rules."""

from functools import cache
from pathlib import Path
from typing import Any

from dirspec.datasets.origin import checksum
from dirspec.methods import METHODS
from dirspec.study.plan.plan import Plan, is_installed
from dirspec.study.plan.settings import plan_study
from dirspec.study.plan.study import slug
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
    graphs, cases, settings = {}, {}, plan.config.get("speed", {})
    for family, sizes in settings.get("families", {}).items():
        for size in sizes:
            graphs[name := f"{family}-{size}"] = {"generate": family, "vertices": size}
            cases[name] = {"graph": name, "group": family, "size": size}
    for study in map(plan.study, settings.get("studies", [])):
        for source in map(study.sources.__getitem__, study.real):
            graphs[name := f"{study.name}.{source.name}"] = source.spec
            about = {"graph": f"{study.name}/{source.name}", "group": study.name, "size": None}
            cases[slug(name)] = about
    config = {"studies": {"speed": {"graphs": graphs, "methods": []}}}
    plan.studies["speed"] = plan_study("speed", config, plan.collection, is_installed)
    return cases
