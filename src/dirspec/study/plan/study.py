"""A study, spelt out: its graphs, the variants of its methods, and every run."""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator, Mapping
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
    "tradeoff": Task.ACYCLIC,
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
    return str(value).removesuffix(".0" if isinstance(value, float) else "")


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
    also: tuple[tuple[str, Any], ...] = ()  # what else sets it apart, and is no option

    @property
    def setting(self) -> str:
        values = self.options | dict(self.also)
        return ",".join(
            f"{name}={_spelt(values[name])}" for name in (*self.swept, *dict(self.also))
        )

    @property
    def name(self) -> str:
        return f"{self.method}.{self.setting}" if self.setting else self.method


class Run(NamedTuple):
    instance: str
    variant: Variant
    seed: int
    imbalance: float | str
    extra: str = ""  # the table of a run outside the paper's three experiments
    parts: int = 2
    known: Mapping[str, Method] = METHODS

    @property
    def key(self) -> str:
        details = {"kway": f"-{self.parts}", "tradeoff": f"-{_spelt(self.imbalance)}"}
        experiment = (self.extra or self.instance) + details.get(self.extra, "")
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
    def imbalances(self) -> list[float]:
        """The imbalances of the trade-off, rising; none unless the config lists several."""
        others = self.settings.get("other_imbalances", [])
        return sorted([self.settings["imbalance"], *others]) if others else []

    @property
    def bounded(self) -> dict[str, float]:
        """The imbalances at which the least cut gets a lower bound, each under a table's name."""
        keys = {"acyclic": "imbalance", "tight": "tight_imbalance"}
        found = {name: self.settings[key] for name, key in keys.items() if name in self.contenders}
        return found | {f"tradeoff-{i}": i for i in self.imbalances if "acyclic" in found}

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

    def record(self, graph: str, run: str) -> str:
        return f"results/{self.name}/runs/{graph}/{run}.json"

    def fixes(self, run: Run) -> bool:
        """Whether a run is compared with the bisection from before Algorithm 2."""
        asked = self.settings.get("acyclic_fix", True)
        return bool(asked) and run.variant.method in BEFORE_FIX and not run.extra

    def tables_of(self, run: Run, graph: str) -> list[str]:
        """The tables that have a row for this run. The trade-off shares the runs of others."""
        if self.sources[graph].synthetic:
            return ["synthetic"]
        shared = (
            run.table in ("bipartition", "acyclic", "tight") and run.imbalance in self.imbalances
        )
        shared = shared and run.variant in self._traded
        return [*filter(None, [run.table]), *["tradeoff"] * shared]

    @cached_property
    def contenders(self) -> dict[str, list[str]]:
        """For each table of runs that has rows, the names of the variants in it."""
        found: dict[str, list[str]] = {table: [] for table in TASK_OF_TABLE}
        for graph in {source.synthetic: key for key, source in self.sources.items()}.values():
            for run in self.runs(graph).values():
                for table in [*self.tables_of(run, graph), *["acyclic_fix"] * self.fixes(run)]:
                    found[table].append(run.variant.name)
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
        runs = self.runs(graph).items()
        return [key for key, run in runs if run.method.task is task and run.table]

    def in_focus(self, variant: str) -> bool:
        """Whether `focus` names this variant, or its method."""
        return self.settings.get("focus") in (variant, variant.partition(".")[0])

    def _seeded(
        self, variants: Iterable[Variant], imbalance: float | str, extra: str = "", parts: int = 2
    ) -> Iterator[Run]:
        """A run of each variant for each seed. One that draws nothing at random runs once."""
        for variant in variants:
            seeds, method = self.settings["seeds"], self.known[variant.method]
            instance = "layout" if extra in ("kway", "memory") else INSTANCE[method.task]
            for seed in seeds if method.name in self.settings["seeded"] else seeds[:1]:
                yield Run(instance, variant, seed, imbalance, extra, parts, self.known)

    def _plain(self, methods: Iterable[str]) -> list[Variant]:
        """These methods without their sweeps and grids, as far as they can run so."""
        return [variant for variant in self.variants(list(methods)) if not variant.swept]

    def _kway_runs(self) -> Iterator[Run]:
        """Our methods aim once at the cut, and once at each of the other `objectives`."""
        asked = self.settings.get("kway") or {"methods": []}
        for plain in self._plain(asked["methods"]):
            variants = [plain]
            if (
                "objective" in self.known[plain.method].options
                and not self.known[plain.method].entry
            ):
                options = {k: v for k, v in plain.options.items() if k != "objective"}
                aims = (options | {"objective": aim} for aim in asked.get("objectives", ["volume"]))
                variants = [plain._replace(options=options)]
                variants += [Variant(plain.method, aimed, ("objective",)) for aimed in aims]
            for parts in asked["parts"]:
                yield from self._seeded(variants, asked["imbalance"], "kway", parts)

    def _memory_runs(self) -> Iterator[Run]:
        for plain in self._plain((self.settings.get("memory") or {"methods": []})["methods"]):
            ours = self.known[plain.method].origin is Origin.OURS
            options = plain.options | ({"objective": "peak_memory"} if ours else {})
            yield from self._seeded([plain._replace(options=options)], 0, "memory")

    def _at_any_imbalance(self, *tasks: Task) -> list[str]:
        methods = map(self.known.__getitem__, self.settings["methods"])
        return [m.name for m in methods if m.task in tasks and answers_any(m, "imbalance")]

    def _tight_runs(self) -> list[Run]:
        """Repeat the acyclic bisections with even parts, if there are two methods to compare."""
        variants = self._plain(self._at_any_imbalance(Task.ACYCLIC))
        tight = self.settings.get("tight_imbalance")
        if len(variants) < 2 or tight in (None, self.settings["imbalance"]):
            return []
        return list(self._seeded(variants, tight, "tight"))

    @cached_property
    def _traded(self) -> list[Variant]:
        """The variants of the trade-off. Settings take part only if their method needs them."""
        methods = (m for m in self.settings["methods"] if self.known[m].task is not Task.ORDER)
        needy = self.settings["only_with_settings"]
        return [v for v in self.variants(list(methods)) if not v.swept or v.method in needy]

    def _tradeoff_runs(self, others: list[Run]) -> Iterator[Run]:
        able = self._at_any_imbalance(Task.ACYCLIC, Task.BIPARTITION)
        done = {(run.variant.name, run.imbalance) for run in others if run.table}
        for imbalance in self.imbalances:
            lacking = (
                v for v in self._traded if v.method in able and (v.name, imbalance) not in done
            )
            yield from self._seeded(lacking, imbalance, "tradeoff")

    def _planted_runs(self) -> Iterator[Run]:
        """Our method uses all the imbalance that it may, so it also runs with even parts."""
        asked, imbalance = self.settings["synthetic"], self.settings["imbalance"]
        yield from self._seeded(self.variants(asked["methods"]), imbalance)
        if (tight := asked.get("tight_imbalance")) not in (None, imbalance):
            ours = self._plain(m for m in asked["methods"] if self.known[m].origin is Origin.OURS)
            yield from self._seeded((v._replace(also=(("imbalance", tight),)) for v in ours), tight)

    @cached_property
    def _runs(self) -> dict[bool, dict[str, Run]]:
        """The runs on each real graph, and under True those on each planted one."""
        runs = list(
            self._seeded(self.variants(self.settings["methods"]), self.settings["imbalance"])
        )
        runs += [run.before_fix() for run in runs if self.fixes(run)]
        runs += self._tight_runs()
        runs += [*self._tradeoff_runs(runs), *self._kway_runs(), *self._memory_runs()]
        both = {False: runs, True: self._planted_runs()}
        return {planted: {run.key: run for run in found} for planted, found in both.items()}
