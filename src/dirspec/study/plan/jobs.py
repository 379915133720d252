"""What the rules ask about their jobs: which files they read, and with which settings.

Snakemake reruns a job when its parameters change. So each rule has its own slice of the config, and
a hash of the source that it runs.
"""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from dirspec.methods import METHODS, Origin, Task
from dirspec.study.plan.config import Config, check_config
from dirspec.study.plan.contents import FIGURES, TABLE_FILES
from dirspec.study.plan.files import is_plain, locate, stamp
from dirspec.study.plan.own_methods import OWN_RUNNER, check_entry, files_of, fill, fingerprint
from dirspec.study.plan.study import BEFORE_FIX, Run, Source, plan_study
from dirspec.study.store.setbacks import last_setback
from dirspec.support.addresses import is_remote, redact, variable_for
from dirspec.support.errors import InputError
from dirspec.support.fingerprint import source_hash

Wildcards = Any
_RESERVED = "all", "published", "downloads", "speed", "publish", "forget_failed", "logs"
_REGISTRY = "dirspec.methods", "dirspec.options"  # a new method or colour must not rerun the others
_COLLECTION = "https://sparse.tamu.edu"


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


@cache
def code(step: str, *also: str, registry: bool = False, data: tuple[str, ...] = ()) -> str:
    """A hash of a step, of what it imports, of `also` that it imports by name, and of `data`."""
    source = source_hash(
        f"dirspec.study.steps.{step}", *also, without=() if registry else _REGISTRY
    )
    return source + "".join(
        _digest((Path(__file__).parents[1] / name).read_bytes()) for name in data
    )


def _paths(source: Source) -> Config:
    """Where the files of a graph's entry are, once those that it names have been downloaded."""
    origin, paths = source.origin, {}
    if "suitesparse" in origin:
        paths["path"] = f"results/downloads/{origin['suitesparse']}.tar.gz"
    elif "url" in origin:
        paths["path"] = f"results/downloads/sha256/{origin['sha256'].lower()}"
    elif "file" in origin:
        paths["path"] = locate(source.name, origin["file"])
    if isinstance(source.spec.get("vertices"), str):
        paths["vertices"] = locate(source.name, source.spec["vertices"])
    return paths


def source_files(source: Source) -> list[str]:
    return [path for path in _paths(source).values() if is_plain(path)]


def source_entry(source: Source) -> str:
    """The entry with its paths; and a stamp of each file that cannot be named as an input."""
    paths = _paths(source)
    stamps = [stamp(path) for path in paths.values() if not is_plain(path)]
    return json.dumps(source.spec | paths | ({"stamps": stamps} if stamps else {}))


def setbacks(path: str) -> Callable[[Wildcards], int]:
    """A parameter that changes whenever the job with this output fails for a passing cause."""
    return lambda w: int(last_setback(path.format(**w))["count"])


def _take_secrets(config: Config) -> dict[str, str]:
    """Redact each address in the config, and return the whole ones as environment variables."""
    studies = config.get("studies", {}).values()
    graphs = (entry for study in studies for entry in study.get("graphs", {}).values())
    secrets = {}
    for entry in config.get("suitesparse", {}), *graphs:
        if is_remote(url := entry.get("url", "")) and redact(url) != url:
            secrets[variable_for(entry.get("sha256", "mirror").lower())] = url
            entry["url"] = redact(url)
    return secrets


class Jobs:
    """Methods with the parameter `w` take a rule's wildcards."""

    def __init__(self, config: Mapping[str, Any], schema: Path) -> None:
        self.config: Config = check_config(config, schema)
        self._fingerprint = cache(fingerprint)
        self.secrets = _take_secrets(self.config)
        studies = self.config.get("studies", {})
        if taken := set(_RESERVED) & set(studies):
            name = min(taken)
            raise InputError(f"config.studies.{name}: the workflow uses this name; choose another")
        for name, entry in self.config.get("methods", {}).items():
            check_entry(name, entry)
        self.studies = {name: plan_study(name, self.config) for name in studies}
        self.mirror = self.config.get("suitesparse", {}).get("url", _COLLECTION)

    def setting(self, w: Wildcards, key: str) -> Any:
        return self.studies[w.study].settings[key]

    def source(self, w: Wildcards) -> Source:
        return self.studies[w.study].sources[w.graph]

    def url(self, w: Wildcards) -> str:
        origins = (s.origin for study in self.studies.values() for s in study.sources.values())
        return str(next(own["url"] for own in origins if own.get("sha256", "").lower() == w.sha256))

    def methods(self, w: Wildcards) -> list[str]:
        study = self.studies[w.study]
        used = (run.method for graph in study.sources for run in study.runs(graph).values())
        return sorted({method.name for method in used if not method.entry})

    def own_methods(self, w: Wildcards) -> str:
        return json.dumps(self.setting(w, "own_methods"))

    def kernels_code(self, w: Wildcards) -> str:
        return code("compile_kernels", *(METHODS[name].module for name in self.methods(w)))

    def run(self, w: Wildcards) -> Run:
        return self.studies[w.study].runs(w.graph)[w.run]

    def _shape(self, w: Wildcards) -> Config:
        """The parts and the imbalance of a run, as far as they are not the usual."""
        run = self.run(w)
        if run.extra == "kway":
            return {"parts": run.parts, "imbalance": self.setting(w, "kway")["imbalance"]}
        key = "tight_imbalance" if run.extra == "tight" else "imbalance"
        return {} if run.method.task is Task.ORDER else {"imbalance": self.setting(w, key)}

    def _entry(self, w: Wildcards) -> Config:
        """What a run needs of a method that the config adds. Its label must rerun nothing."""
        run, name = self.run(w), self.source(w).name
        entry = {k: v for k, v in run.method.entry.items() if k != "label"}
        if "results" in entry:
            values = {"parts": run.parts, "seed": run.seed, **self._shape(w), **self._options(w)}
            entry["results"] = fill(os.path.expanduser(entry["results"]), values | {"graph": name})
        return entry | ({"name": name} if "command" in entry else {})

    def _options(self, w: Wildcards) -> Config:
        return {**self.run(w).method.presets, **self.run(w).variant.options}

    def executable(self, w: Wildcards) -> list[str]:
        """The user's files that a run depends on."""
        entry, path = self._entry(w), self.run(w).variant.options.get("executable")
        return list(filter(is_plain, files_of(entry) if entry else filter(None, [path])))

    def request(self, w: Wildcards) -> list[str]:
        """The flags that say what a run is."""
        run, described = self.run(w), {"options": self._options(w), "entry": self._entry(w)}
        flags = {"method": run.method.name, "instance": run.instance, "seed": run.seed}
        flags |= {name: json.dumps(own) for name, own in described.items() if own} | self._shape(w)
        return [word for name, value in flags.items() for word in (f"--{name}", str(value))]

    def run_code(self, w: Wildcards) -> str:
        if entry := self._entry(w):
            contents = " ".join(map(self._fingerprint, files_of(entry)))
            return code("run_method", OWN_RUNNER) + _digest(contents.encode())
        method = self.run(w).method
        return code("run_method", method.module) + _digest(method.function.encode())

    def records(self, study: str, graph: str) -> list[str]:
        runs = self.studies[study].runs(graph)
        return [f"results/{study}/runs/{graph}/{run}.json" for run in runs]

    def roles(self, w: Wildcards) -> str:
        """For each record of a graph, where its row goes and under which name."""
        roles = {
            key: {
                "name": run.variant.name,
                "task": run.method.task,
                "extra": run.extra,
                "before_fix": run.variant.method in BEFORE_FIX
                and not run.extra
                and run.before_fix().key,
            }
            for key, run in self.studies[w.study].runs(w.graph).items()
        }
        return json.dumps(roles)

    def plan(self, w: Wildcards) -> str:
        study = self.studies[w.study]
        return json.dumps({"name": study.name, "settings": study.settings})

    def plan_file(self, w: Wildcards) -> str:
        """It is named after its content, so that no rerun triggers can leave a study stale."""
        return f"results/{w.study}/plans/{_digest(self.plan(w).encode())}.json"

    def scores(self, w: Wildcards) -> list[str]:
        """Of each graph; and where claims are judged, also under the paper's other readings."""
        study = self.studies[w.study]
        scores = [f"results/{w.study}/scores/{graph}.json" for graph in study.sources]
        return scores + [f"results/{w.study}/readings/{graph}.json" for graph in study.reread]

    def spied(self, w: Wildcards) -> list[str]:
        """For figure 1.1, its graph and the orders to show: the paper's two, and any added."""
        study = self.studies[w.study]
        if w.figure != "fig1_1_spy" or not study.spied:
            return []
        plain = {
            key: run.method
            for key, run in study.runs(study.spied).items()
            if run.method.task is Task.ORDER and run.seed == study.settings["seeds"][0]
            if not (run.variant.swept or run.extra)
        }
        shown = [
            key
            for key, method in plain.items()
            if method.name in ("spectral-dir-top", "gorder") or method.origin is Origin.ADDED
        ]
        records = (
            f"results/{w.study}/runs/{study.spied}/{key}.json" for key in shown or [*plain][:3]
        )
        return [f"results/{w.study}/graphs/{study.spied}.npz", *records]

    def figure_code(self, w: Wildcards) -> str:
        module = FIGURES[w.figure].function.partition(":")[0]
        function = _digest(FIGURES[w.figure].function.encode())
        return (
            code("plot_figure", f"dirspec.study.present.figures.{module}", registry=True) + function
        )

    def pictures(self, w: Wildcards) -> list[str]:
        names = [*FIGURES, *(f"distributions/{graph}" for graph in self.studies[w.study].real)]
        return [f"results/{w.study}/figures/{name}.png" for name in names]

    def outputs(self, study: str) -> list[str]:
        """They include the records, to bring back any that were deleted."""
        files = [
            "kernels.json",
            "report.html",
            "summary.txt",
            *(f"tables/{f}" for f in TABLE_FILES),
        ]
        files += [f"figures/{figure}.{form}" for figure in FIGURES for form in ("png", "pdf")]
        records = (path for g in self.studies[study].sources for path in self.records(study, g))
        plan = self.plan_file(SimpleNamespace(study=study))
        return [plan, *(f"results/{study}/{file}" for file in files), *records]

    def target(self, study: str) -> list[str]:
        """All outputs, and then the check that fails if a graph did."""
        return [*self.outputs(study), f"results/{study}/complete.json"]

    def defaults(self) -> list[str]:
        """What a bare `snakemake` builds: the demo, or else every study."""
        return ["demo"] if "demo" in self.studies else list(self.studies)
