"""What each rule reads, and the slice of the config and of the code that it depends on.

Snakemake reruns a job when its parameters change. So they are the function to call, its slice of
the config, and a hash of the source that it runs. Nothing here imports Numba or pandas.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from dirspec.methods import METHODS, Origin, Task
from dirspec.study.plan.config import Config, check_config
from dirspec.study.plan.contents import DISTRIBUTIONS, FIGURES, TABLE_FILES
from dirspec.study.plan.study import BEFORE_FIX, Source, Study, plan_study, slug
from dirspec.support.errors import InputError
from dirspec.support.fingerprint import source_hash

Wildcards = Any
_RESERVED = "all", "published", "downloads", "speed", "publish", "forget_failed", "logs"
_REGISTRY = "dirspec.methods", "dirspec.options"  # a new method or colour must not rerun the others


@cache
def _code(modules: tuple[str, ...], registry: bool) -> str:
    return source_hash(*modules, without=() if registry else _REGISTRY)


@cache
def _data(name: str) -> str:
    return hashlib.sha256((Path(__file__).parents[1] / name).read_bytes()).hexdigest()[:16]


def job(function: str, spec: Mapping[str, Any], *also: str, registry: bool = False) -> str:
    """The standard input of `python -m dirspec.study`. `also` names modules imported by name."""
    function = f"dirspec.{function}"
    code = _code((function.partition(":")[0], *also), registry)
    return json.dumps({"function": function, "spec": spec, "code": code})


def download_job(matrix: str) -> str:
    """A download depends on no code, so that it is never fetched twice."""
    return json.dumps(
        {
            "function": "dirspec.study.steps.download_matrix:download_matrix",
            "spec": {"matrix": matrix},
        }
    )


def source_files(source: Source) -> list[str]:
    if "suitesparse" in source.origin:
        return [f"results/downloads/{source.origin['suitesparse']}.tar.gz"]
    if "file" not in source.origin:
        return []
    path = os.path.expanduser(source.origin["file"])
    if not os.path.isfile(path):
        raise InputError(f"graph {source.name}: there is no file {os.path.abspath(path)}")
    return [path]


def _narrowed(study: Study, graphs: Iterable[str]) -> Study:
    """The study of only these real graphs, so that a figure of them depends on no other."""
    entries = dict(study.sources[graph] for graph in graphs)
    kept = {key: study.settings[key] for key in ("methods", "options", "sweeps", "seeds")}
    synthetic = {"draws": 0, "families": [], "alphas": [], "methods": []}
    return Study(study.name, {**kept, "graphs": entries, "exclude": [], "synthetic": synthetic})


class Jobs:
    """Each public method takes a rule's wildcards."""

    def __init__(self, config: Mapping[str, Any], schema: Path) -> None:
        self.config: Config = check_config(config, schema)
        for name in set(_RESERVED) & set(self.config["studies"]):
            raise InputError(f"config.studies.{name}: the workflow uses this name; choose another")
        self.studies = {name: plan_study(name, self.config) for name in self.config["studies"]}

    def setting(self, w: Wildcards, key: str) -> Any:
        return self.studies[w.study].settings[key]

    def source(self, w: Wildcards) -> Source:
        return self.studies[w.study].sources[w.graph]

    def kernels(self, w: Wildcards) -> str:
        settings = self.studies[w.study].settings
        names = dict.fromkeys([*settings["methods"], *settings["synthetic"]["methods"]])
        modules = [METHODS[name].module for name in names]
        return job(
            "study.steps.compile_kernels:compile_kernels", {"methods": list(names)}, *modules
        )

    def graph(self, w: Wildcards) -> str:
        return job("study.steps.build_graph:build_graph", self.source(w).spec)

    def executable(self, w: Wildcards) -> list[str]:
        options = self.studies[w.study].runs(w.graph)[w.run].variant.options
        return [options["executable"]] if "executable" in options else []

    def run(self, w: Wildcards) -> str:
        run = self.studies[w.study].runs(w.graph)[w.run]
        method = run.method
        options = {**method.presets, **run.variant.options}
        spec: Config = {"method": method.name, "function": method.function, "options": options}
        spec |= {"instance": run.instance, "seed": run.seed}
        if method.task is not Task.ORDER:
            spec["imbalance"] = self.setting(w, "imbalance")
        return job("study.steps.run_method:run_method", spec, method.module)

    def records(self, study: str, graph: str) -> list[str]:
        return [
            f"results/{study}/runs/{graph}/{run}.json" for run in self.studies[study].runs(graph)
        ]

    def outputs(self, study: str) -> list[str]:
        """A study's target. It names the records, to bring back any that were deleted."""
        files = [
            "kernels.json",
            "report.html",
            "summary.txt",
            *(f"tables/{f}" for f in TABLE_FILES),
        ]
        files += [f"figures/{figure}.{form}" for figure in FIGURES for form in ("png", "pdf")]
        records = (path for g in self.studies[study].sources for path in self.records(study, g))
        return [*(f"results/{study}/{file}" for file in files), *records]

    def score(self, w: Wildcards) -> str:
        runs = {
            key: {
                "name": run.variant.name,
                "task": run.method.task,
                "before_fix": run.variant.method in BEFORE_FIX and run.before_fix().key,
            }
            for key, run in self.studies[w.study].runs(w.graph).items()
        }
        return job(
            "study.steps.score_graph:score_graph",
            {"runs": runs, "synthetic": self.source(w).synthetic},
        )

    def scores(self, w: Wildcards) -> list[str]:
        return [f"results/{w.study}/scores/{graph}.json" for graph in self._subject(w).sources]

    def _subject(self, w: Wildcards) -> Study:
        """The graphs that an aggregate covers."""
        study = self.studies[w.study]
        if w.get("graph"):
            return _narrowed(study, [w.graph])
        if w.get("figure") == "fig1_1_spy":
            chosen = slug(study.settings.get("spy", ""))
            return _narrowed(study, [chosen] if chosen in study.real else study.real[:1])
        return study

    def tables(self, w: Wildcards) -> str:
        spec = {**asdict(self._subject(w)), "data": _data("analysis/paper.yaml")}
        return job("study.steps.make_tables:make_tables", spec, registry=True)

    def spied(self, w: Wildcards) -> list[str]:
        """For figure 1.1, its graph and the orders to show: the paper's two, and any added."""
        study, paths = self._subject(w), []
        for graph in study.sources if w.figure == "fig1_1_spy" else []:
            runs = {k: r for k, r in study.runs(graph).items() if r.instance == "layout"}
            plain = {
                k: r.method
                for k, r in runs.items()
                if not r.variant.swept and r.seed == study.settings["seeds"][0]
            }
            shown = [
                k
                for k, m in plain.items()
                if m.name in ("spectral-dir-top", "gorder") or m.origin is Origin.ADDED
            ]
            paths.append(f"results/{w.study}/graphs/{graph}.npz")
            paths += [
                f"results/{w.study}/runs/{graph}/{key}.json" for key in shown or list(plain)[:3]
            ]
        return paths

    def figure(self, w: Wildcards) -> str:
        function = (DISTRIBUTIONS if w.get("graph") else FIGURES[w.figure]).function
        module = f"dirspec.study.present.figures.{function.partition(':')[0]}"
        spec = {**asdict(self._subject(w)), "figure": function}
        return job("study.steps.plot_figure:plot_figure", spec, module, registry=True)

    def pictures(self, w: Wildcards) -> list[str]:
        names = [*FIGURES, *(f"distributions/{graph}" for graph in self.studies[w.study].real)]
        return [f"results/{w.study}/figures/{name}.png" for name in names]

    def report(self, w: Wildcards) -> str:
        spec = {
            **asdict(self._subject(w)),
            "data": [_data("analysis/paper.yaml"), _data("present/report.html")],
        }
        return job("study.present.report:make_report", spec, registry=True)
