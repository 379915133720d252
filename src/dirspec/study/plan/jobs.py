"""What the rules ask about their jobs: which files they read, and with which settings.

Snakemake reruns a job when its parameters change. So each rule has its own slice of the config, and
a hash of the source that it runs.
"""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from dirspec.methods import METHODS, Origin, Task
from dirspec.study.plan import contents
from dirspec.study.plan.code import code, digest, summary_code
from dirspec.study.plan.collection import Collection
from dirspec.study.plan.config import Config, check_config
from dirspec.study.plan.files import external_weights, locate
from dirspec.study.plan.own_methods import check_entry, fill, runner_of
from dirspec.study.plan.own_metrics import check_metric
from dirspec.study.plan.settings import plan_study
from dirspec.study.plan.study import BEFORE_FIX, PERIODIC, Run, Source
from dirspec.study.plan.tracking import Hashes, Tracker, inputs_for
from dirspec.study.plan.watched import unmatched
from dirspec.study.store.usage import revision
from dirspec.support.addresses import is_remote, redact, variable_for
from dirspec.support.errors import InputError

Wildcards = Any  # Snakemake's; each method below with the parameter `w` answers for one job
_RESERVED = "all", "published", "downloads", "speed", "publish", "forget_failed", "logs"
_PRESENTATION = "label", "watch"  # keys of an entry that a job does not need
COLLECTION = "https://sparse.tamu.edu"


def download_name(sha256: str) -> str:
    """The file name of a download: its checksum, unless Snakemake would refuse it as periodic."""
    sha256 = sha256.lower()
    return hashlib.sha256(sha256.encode()).hexdigest() if PERIODIC.search(sha256) else sha256


def _download(source: Source) -> str | None:
    origin = source.origin
    if "suitesparse" in origin:
        return f"results/downloads/{origin['suitesparse']}.tar.gz"
    return (
        f"results/downloads/sha256/{download_name(origin['sha256'])}" if "url" in origin else None
    )


def _own_paths(source: Source) -> Config:
    """Where the user's files of a graph's entry are."""
    named = {"path": source.origin.get("file"), "vertices": source.spec.get("vertices")}
    return {key: locate(source.name, path) for key, path in named.items() if isinstance(path, str)}


def source_entry(source: Source) -> str:
    """A graph's entry with the paths of its files, as its job takes it."""
    entry = {key: value for key, value in source.spec.items() if key not in _PRESENTATION}
    download = {"path": path} if (path := _download(source)) else {}
    return json.dumps(entry | download | _own_paths(source))


def _take_secrets(config: Config) -> dict[str, str]:
    """Redact each address in the config, and return the whole ones as environment variables."""
    lists = (study.get("graphs", {}) for study in config.get("studies", {}).values())
    graphs = (e for g in lists for e in (g.values() if isinstance(g, dict) else g))
    secrets = {}
    for entry in config.get("suitesparse", {}), *graphs:
        if (
            isinstance(entry, dict)
            and is_remote(url := entry.get("url", ""))
            and redact(url) != url
        ):
            secrets[variable_for(entry.get("sha256", "mirror").lower())] = url
            entry["url"] = redact(url)
    return secrets


def is_installed(package: str) -> bool:
    return find_spec(package) is not None


class Jobs:
    """The jobs of all studies in a config.

    `is_made` says whether a rule of the workflow that loads ours makes a file. `is_installed` says
    whether the jobs will find a package.
    """

    def __init__(
        self,
        config: Mapping[str, Any],
        schema: Path,
        is_made: Callable[[str], bool] = lambda path: False,
        is_installed: Callable[[str], bool] = is_installed,
    ) -> None:
        self.config: Config = check_config(config, schema)
        self.secrets = _take_secrets(self.config)
        studies = self.config.get("studies", {})
        if taken := set(_RESERVED) & set(studies):
            name = min(taken)
            raise InputError(f"config.studies.{name}: the workflow uses this name; choose another")
        for key, check in ("methods", check_entry), ("metrics", check_metric):
            for name, entry in self.config.get(key, {}).items():
                check(name, entry)
                if absent := unmatched(entry.get("watch", [])):
                    raise InputError(f"config.{key}.{name}: watch: there is no file {absent[0]}")
        self.mirror = self.config.get("suitesparse", {}).get("url", COLLECTION)
        self.collection = Collection(self.secrets.get(variable_for("mirror"), self.mirror))
        self.studies = {
            name: plan_study(name, self.config, self.collection, is_installed) for name in studies
        }

        entries = [
            *self.config.get("methods", {}).values(),
            *self.config.get("metrics", {}).values(),
        ]
        entries += [e for study in self.studies.values() for e in study.settings["graphs"].values()]
        self.tracker = Tracker(entries, is_made)

    def setting(self, w: Wildcards, key: str) -> Any:
        return self.studies[w.study].settings[key]

    def source(self, w: Wildcards) -> Source:
        return self.studies[w.study].sources[w.graph]

    def graph_files(self, source: Source) -> Hashes:
        """The user's files that a graph depends on."""
        paths = list(_own_paths(source).values())
        paths += [data for path in paths for data in external_weights(path)]
        return self.tracker.hashes(source.spec, source.spec.get("options", {}), paths)

    def graph_inputs(self, source: Source, output: str) -> list[str]:
        return [*filter(None, [_download(source)]), *inputs_for(output, self.graph_files(source))]

    def download(self, w: Wildcards) -> Config:
        """The entry with the address and the checksum of a download."""
        origins = (s.origin for study in self.studies.values() for s in study.sources.values())
        return next(o for o in origins if "url" in o and download_name(o["sha256"]) == w.sha256)

    def methods(self, w: Wildcards) -> list[str]:
        study = self.studies[w.study]
        used = (run.method for graph in study.sources for run in study.runs(graph).values())
        return sorted({method.name for method in used if not method.entry})

    def looks(self, w: Wildcards) -> str:
        """The settings that decide how methods and figures look."""
        settings = self.studies[w.study].settings
        keys = "own_methods", "labels", "focus", "figures"
        return json.dumps({key: settings[key] for key in keys if key in settings})

    def kernels_code(self, w: Wildcards) -> str:
        return code("compile_kernels", *(METHODS[name].module for name in self.methods(w)))

    def run(self, w: Wildcards) -> Run:
        return self.studies[w.study].runs(w.graph)[w.run]

    def _shape(self, w: Wildcards) -> Config:
        """The number of parts and the imbalance that a run is asked for, where it has them."""
        run = self.run(w)
        if run.extra == "kway":
            return {"parts": run.parts, "imbalance": self.setting(w, "kway")["imbalance"]}
        key = "tight_imbalance" if run.extra == "tight" else "imbalance"
        return {} if run.method.task is Task.ORDER else {"imbalance": self.setting(w, key)}

    def _entry(self, w: Wildcards) -> Config:
        """What a run needs of a method that the config adds. Its label must rerun nothing."""
        run, name = self.run(w), self.source(w).name
        entry = {k: v for k, v in run.method.entry.items() if k not in _PRESENTATION}
        if "results" in entry:
            values = {"parts": run.parts, "seed": run.seed, **self._shape(w), **self._options(w)}
            entry["results"] = fill(os.path.expanduser(entry["results"]), values | {"graph": name})
        return entry | ({"name": name} if "command" in entry else {})

    def _options(self, w: Wildcards) -> Config:
        return {**self.run(w).method.presets, **self.run(w).variant.options}

    def run_files(self, w: Wildcards) -> Hashes:
        """The user's files that a run depends on."""
        run = self.run(w)
        if not run.method.entry:
            return self.tracker.hashes(
                {}, {}, filter(None, [run.variant.options.get("executable")])
            )
        entry = {**run.method.entry, **self._entry(w)}
        values = {"parts": run.parts, "seed": run.seed, **self._shape(w), **self._options(w)}
        if "{name}" not in entry.get("command", ""):  # so that all graphs share the answer
            entry.pop("name", None)
        values = self._options(w) if "function" in entry else values | {"name": entry.get("name")}
        return self.tracker.hashes(entry, values)

    def run_inputs(self, w: Wildcards) -> list[str]:
        return inputs_for(self._record(w), self.run_files(w))

    def _record(self, w: Wildcards) -> str:
        return f"results/{w.study}/runs/{w.graph}/{w.run}.json"

    def request(self, w: Wildcards) -> list[str]:
        """The flags that say what a run is."""
        run, described = self.run(w), {"options": self._options(w), "entry": self._entry(w)}
        flags = {"method": run.method.name, "instance": run.instance, "seed": run.seed}
        flags |= {
            name: json.dumps(content) for name, content in described.items() if content
        } | self._shape(w)
        return [word for name, value in flags.items() for word in (f"--{name}", str(value))]

    def run_code(self, w: Wildcards) -> str:
        method = self.run(w).method
        if method.entry:  # it may call on any of our modules
            used = revision(self._record(w), "modules")
            return f"{code('run_method', runner_of(method.entry))}.{used}"
        return code("run_method", method.module) + digest(method.function.encode())

    def _metric_entry(self, w: Wildcards) -> Config:
        return {"options": {}, **self.setting(w, "own_metrics")[w.metric]}

    def metric(self, w: Wildcards) -> str:
        return json.dumps({key: self._metric_entry(w)[key] for key in ("function", "options")})

    def metric_files(self, w: Wildcards) -> Hashes:
        return self.tracker.hashes(self._metric_entry(w), self._metric_entry(w)["options"])

    def metric_inputs(self, w: Wildcards) -> list[str]:
        output = f"results/{w.study}/metrics/{w.graph}/{w.metric}.json"
        return inputs_for(output, self.metric_files(w))

    def measured_records(self, w: Wildcards) -> list[str]:
        runs = self.studies[w.study].measured_runs(w.graph, w.metric)
        return [f"results/{w.study}/runs/{w.graph}/{run}.json" for run in runs]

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

    def imbalances(self, w: Wildcards) -> str:
        return json.dumps(self.studies[w.study].bounded)

    def plan(self, w: Wildcards) -> str:
        study = self.studies[w.study]
        return json.dumps({"name": study.name, "settings": study.settings})

    def plan_file(self, w: Wildcards) -> str:
        """The path of a study's plan. It is named after its content, so it is never stale."""
        return f"results/{w.study}/plans/{digest(self.plan(w).encode())}.json"

    def plan_of(self, study: str) -> str:
        return self.plan_file(SimpleNamespace(study=study))

    def scores(self, w: Wildcards) -> list[str]:
        """All that the summaries read: each graph's scores, bounds, own metrics and readings."""
        study = self.studies[w.study]
        files = [f"scores/{graph}" for graph in study.sources]
        files += [f"bounds/{graph}" for graph in study.real if study.bounded]
        files += [f"readings/{graph}" for graph in study.reread]
        for metric in study.settings["own_metrics"]:
            files += [
                f"metrics/{g}/{metric}" for g in study.sources if study.measured_runs(g, metric)
            ]
        return [f"results/{w.study}/{file}.json" for file in files]

    def spied(self, w: Wildcards) -> list[str]:
        """The input files of figure 1.1: its graph, the paper's two orders, and the config's."""
        study = self.studies[w.study]
        if w.figure != "fig1_1_spy" or not study.spied:
            return []
        unswept = study.contenders.get("orders", [])
        plain = {
            key: run.method
            for key, run in study.runs(study.spied).items()
            if run.method.task is Task.ORDER and run.seed == study.settings["seeds"][0]
            if not (run.extra or (run.variant.swept and run.variant.method in unswept))
        }
        shown = [
            key
            for key, method in plain.items()
            if method.name in ("spectral-dir-top", "gorder") or method.origin is Origin.ADDED
        ]
        records = (
            f"results/{w.study}/runs/{study.spied}/{key}.json" for key in shown[:5] or [*plain][:3]
        )
        return [f"results/{w.study}/graphs/{study.spied}.npz", *records]

    def figure_code(self, w: Wildcards) -> str:
        module = contents.FIGURES[w.figure].function.partition(":")[0]
        return summary_code("plot_figure", f"dirspec.study.present.figures.{module}")

    def pictures(self, w: Wildcards) -> list[str]:
        study = self.studies[w.study]
        names = [*contents.figures_of(study), *contents.distributions_of(study)]
        return [f"results/{w.study}/figures/{name}.png" for name in names]

    def table_files(self, study: str) -> list[str]:
        return contents.table_files(contents.tables_of(self.studies[study]))

    def empty_tables(self) -> str:
        """A pattern for the file of any table that has no content in its study."""
        exceptions = (
            f"(?<!/{name}/tables/{table})"
            for name, study in self.studies.items()
            for table in contents.tables_of(study)
        )
        return f"(?:{'|'.join(contents.TABLES)}){''.join(exceptions)}[.](?:csv|md|tex)"

    def outputs(self, study: str) -> list[str]:
        """List every file that a study writes, with the records, so that deleted ones come back."""
        files = ["kernels.json", "report.html", "summary.txt"]
        files += [f"tables/{file}" for file in self.table_files(study)]
        figures = contents.figures_of(self.studies[study])
        files += [f"figures/{figure}.{form}" for figure in figures for form in ("png", "pdf")]
        records = (path for g in self.studies[study].sources for path in self.records(study, g))
        plan = self.plan_of(study)
        scores = self.scores(SimpleNamespace(study=study))
        return [plan, *(f"results/{study}/{file}" for file in files), *records, *scores]

    def target(self, study: str) -> list[str]:
        """List what a study's target asks for: its outputs, and the check on its graphs."""
        return [*self.outputs(study), f"results/{study}/complete.json"]

    def defaults(self) -> list[str]:
        """What a bare `snakemake` builds: the demo, or else every study."""
        return ["demo"] if "demo" in self.studies else list(self.studies)
