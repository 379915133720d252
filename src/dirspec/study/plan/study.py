"""A study, spelt out: its graphs, the variants of its methods, and every run."""

import hashlib
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from dirspec.methods import METHODS, Method, Origin, Task
from dirspec.study.plan.config import Config
from dirspec.study.plan.own_methods import PLACEHOLDER, TASKS, registry

INSTANCE = {Task.BIPARTITION: "directed", Task.ACYCLIC: "acyclic", Task.ORDER: "layout"}
BEFORE_FIX = {"spectral-dir-acyc": "spectral-dir", "spectral-classic-acyc": "spectral-classic"}
TASK_OF_TABLE = {
    **dict.fromkeys(["synthetic", "bipartition"], Task.BIPARTITION),
    **dict.fromkeys(["acyclic_fix", "acyclic", "tight"], Task.ACYCLIC),
    "orders": Task.ORDER,
    "kway": Task.ACYCLIC,
    "memory": Task.ORDER,
}
_TABLE = {Task.BIPARTITION: "bipartition", Task.ACYCLIC: "acyclic", Task.ORDER: "orders"}
PERIODIC = re.compile(r"(.+)\1{19}$")  # Snakemake takes such a wildcard for an endless recursion


def slug(name: str) -> str:
    """A name for files that is safe in a shell, and that differs wherever the names do."""
    safe = re.sub(r"^\W|[^\w.=-]", "_", name, flags=re.ASCII)[:60]
    if name and safe == name and not PERIODIC.search(name):
        return name
    return f"{safe}+{hashlib.sha256(os.fsencode(name)).hexdigest()[:8]}"


def _spelt(value: Any) -> str:
    return str(value).removesuffix(".0")


def answers_any(method: Method, what: str) -> bool:
    """Whether a method can answer for any value of `what`, which is "parts" or "imbalance".

    Stored results can only if their path has that placeholder.
    """
    return "results" not in method.entry or what in PLACEHOLDER.findall(method.function)


class Variant(NamedTuple):
    """A method with its options. In a sweep or a grid, `swept` names those that set it apart."""

    method: str
    options: Config
    swept: tuple[str, ...] = ()

    @property
    def setting(self) -> str:
        return ",".join(f"{option}={_spelt(self.options[option])}" for option in self.swept)

    @property
    def name(self) -> str:
        return f"{self.method}.{self.setting}" if self.swept else self.method


class Run(NamedTuple):
    instance: str
    variant: Variant
    seed: int
    extra: str = ""  # "kway", "memory" or "tight", for a run outside the paper's three experiments
    parts: int = 2
    known: Mapping[str, Method] = METHODS

    @property
    def key(self) -> str:
        experiment = {"": self.instance, "kway": f"kway-{self.parts}"}.get(self.extra, self.extra)
        return f"{experiment}.{slug(self.variant.name)}.{self.seed}"

    @property
    def method(self) -> Method:
        return self.known[self.variant.method]

    @property
    def table(self) -> str | None:
        """The table that this run's row goes to. A run that only precedes the fix has none."""
        task = self.method.task
        return self.extra or (_TABLE[task] if self.instance == INSTANCE[task] else None)

    def before_fix(self) -> "Run":
        """The run of Algorithm 1 whose bisection this run's method goes on to make acyclic."""
        gamma = {"gamma": self.variant.options["gamma"]} if "gamma" in self.variant.options else {}
        swept = ("gamma",) if "gamma" in self.variant.swept else ()
        return self._replace(variant=Variant(BEFORE_FIX[self.variant.method], gamma, swept))


class Source(NamedTuple):
    """A graph's name, and its entry in the config."""

    name: str
    spec: Config

    @property
    def synthetic(self) -> bool:
        return "planted" in self.spec

    @property
    def origin(self) -> Config:
        """The entry that says where the graph's data comes from: its matrix's, or else its own."""
        return dict(self.spec.get("matrix", self.spec))


@dataclass
class Study:
    """The graphs and the runs of a study. `settings` is its config with the defaults filled in."""

    name: str
    settings: Config

    @cached_property
    def known(self) -> Mapping[str, Method]:
        """All methods that this study may name: dirspec's, and those that the config adds."""
        return registry(self.settings.get("own_methods", {}))

    @cached_property
    def sources(self) -> dict[str, Source]:
        """The study's graphs by the names that their files have. The planted ones come last."""
        settings, synthetic = self.settings, self.settings["synthetic"]
        named = [Source(*g) for g in settings["graphs"].items() if g[0] not in settings["exclude"]]
        sources = {slug(source.name): source for source in named}
        draws, sizes = range(1, synthetic["draws"] + 1), self.planted_sizes
        for n, family, alpha, seed in product(
            sizes, synthetic["families"], synthetic["alphas"], draws
        ):
            spec = {"planted": family, "alpha": alpha, "seed": seed, "vertices": n}
            words = [family, *[str(n)] * (len(sizes) > 1), str(alpha), str(seed)]
            sources["+".join(words)] = Source("-".join(words), spec)
        return sources

    @property
    def planted_sizes(self) -> list[int]:
        sizes = self.settings["synthetic"]["vertices"]
        return sizes if isinstance(sizes, list) else [sizes]

    @property
    def real(self) -> list[str]:
        return [key for key, source in self.sources.items() if not source.synthetic]

    @property
    def spied(self) -> str | None:
        """The graph whose matrix figure 1.1 draws: the one that `spy` names, or else the first."""
        chosen = slug(self.settings.get("spy", ""))
        return chosen if chosen in self.real else next(iter(self.real), None)

    @property
    def reread(self) -> list[str]:
        """The graphs that are also run under other readings of the paper."""
        asked = self.settings.get("claims") and BEFORE_FIX.keys() <= {*self.settings["methods"]}
        return [key for key in self.real if asked and "suitesparse" in self.sources[key].origin]

    @property
    def bounded(self) -> dict[str, float]:
        """The tables whose cuts get a lower bound, each with the imbalance that its runs allow."""
        keys = {"acyclic": "imbalance", "tight": "tight_imbalance"}
        return {
            table: self.settings[key] for table, key in keys.items() if table in self.contenders
        }

    def variants(self, methods: list[str]) -> Iterator[Variant]:
        """Each method as it is, and with each setting of its sweeps and its grid."""
        for method in methods:
            options, grid = (
                self.settings["options"].get(method, {}),
                self.settings["grid"].get(method),
            )
            if method not in self.settings["only_with_settings"]:
                yield Variant(method, options)
            for option, values in self.settings["sweeps"].get(method, {}).items():
                yield from (Variant(method, {**options, option: v}, (option,)) for v in values)
            for values in product(*grid.values()) if grid else ():
                yield Variant(method, options | dict(zip(grid, values, strict=True)), tuple(grid))

    def runs(self, graph: str) -> dict[str, Run]:
        return self._runs[self.sources[graph].synthetic]

    @cached_property
    def contenders(self) -> dict[str, list[str]]:
        """For each table of runs that has rows, the names of the variants in it."""
        found: dict[str, list[str]] = {table: [] for table in TASK_OF_TABLE}
        for run in self._runs[False].values() if self.real else ():
            if run.table:
                found[run.table].append(run.variant.name)
            if run.variant.method in BEFORE_FIX and not run.extra:
                found["acyclic_fix"].append(run.variant.name)
        if len(self.real) < len(self.sources):
            found["synthetic"] = [run.variant.name for run in self._runs[True].values()]
        return {table: list(dict.fromkeys(names)) for table, names in found.items() if names}

    def own_metrics(self, table: str) -> list[str]:
        """The config's metrics that are columns of a table of runs."""
        entries = {} if table == "acyclic_fix" else self.settings["own_metrics"]
        return [
            name for name, entry in entries.items() if TASKS[entry["task"]] is TASK_OF_TABLE[table]
        ]

    def measured_runs(self, graph: str, metric: str) -> list[str]:
        """The runs on a graph that one of the config's metrics applies to."""
        task = TASKS[self.settings["own_metrics"][metric]["task"]]
        return [
            key for key, run in self.runs(graph).items() if run.method.task is task and run.table
        ]

    def in_focus(self, variant: str) -> bool:
        """Whether `focus` names this variant, or its method."""
        return self.settings.get("focus") in (variant, variant.partition(".")[0])

    def _extra_runs(self) -> list[Run]:
        """List the runs that the keys `kway` and `memory` ask for.

        Our methods aim at the peak of memory, or once at the cut and once at the volume.
        """
        runs, settings = [], self.settings
        for extra, objective in ("kway", "volume"), ("memory", "peak_memory"):
            asked = settings.get(extra) or {"methods": []}
            methods = [m for m in asked["methods"] if m not in settings["only_with_settings"]]
            for method, seed, parts in product(methods, settings["seeds"], asked.get("parts", [2])):
                options = settings["options"].get(method, {})
                variants = [Variant(method, options)]
                if self.known[method].origin is Origin.OURS:
                    variants = [
                        Variant(method, {k: options[k] for k in options if k != "objective"})
                    ]
                    aimed = Variant(method, {**options, "objective": objective}, ("objective",))
                    variants = [*variants, aimed] if extra == "kway" else [aimed._replace(swept=())]
                runs += [Run("layout", variant, seed, extra, parts) for variant in variants]
        return runs

    def _tight_runs(self) -> list[Run]:
        """List the runs that repeat the acyclic bisections with even parts, given two methods."""
        settings = self.settings
        methods = [
            name
            for name in settings["methods"]
            if self.known[name].task is Task.ACYCLIC and answers_any(self.known[name], "imbalance")
            if name not in settings["only_with_settings"]
        ]
        if len(methods) < 2 or settings.get("tight_imbalance") in (None, settings["imbalance"]):
            return []
        variants = (Variant(name, settings["options"].get(name, {})) for name in methods)
        return [Run("acyclic", *pair, "tight") for pair in product(variants, settings["seeds"])]

    @cached_property
    def _runs(self) -> dict[bool, dict[str, Run]]:
        found = {}
        for synthetic, owner in (False, self.settings), (True, self.settings["synthetic"]):
            pairs = product(self.variants(owner["methods"]), self.settings["seeds"])
            runs = [Run(INSTANCE[self.known[v.method].task], v, seed) for v, seed in pairs]
            runs += [run.before_fix() for run in runs if run.variant.method in BEFORE_FIX]
            runs += [] if synthetic else self._extra_runs() + self._tight_runs()
            found[synthetic] = {run.key: run._replace(known=self.known) for run in runs}
        return found
