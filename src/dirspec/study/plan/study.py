"""A study, spelt out: its graphs, the variants of its methods, and every run."""

import hashlib
import os
import re
import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from typing import Any, NamedTuple

from dirspec.methods import METHODS, Method, Origin, Task, default_methods, find_method
from dirspec.options import OPTIONS
from dirspec.study.plan.config import Config, from_text
from dirspec.study.plan.files import expand_files
from dirspec.study.plan.own_methods import PLACEHOLDER, registry
from dirspec.support.errors import InputError, unknown

INSTANCE = {Task.BIPARTITION: "directed", Task.ACYCLIC: "acyclic", Task.ORDER: "layout"}
BEFORE_FIX = {"spectral-dir-acyc": "spectral-dir", "spectral-classic-acyc": "spectral-classic"}
_DEFAULTS = {"graphs": {}, "exclude": [], "options": {}, "sweeps": {}, "seeds": [1]}
_LIMITS = {"imbalance": 0.8, "tight_imbalance": 0.03, "time_limit": 3600, "memory_limit": 0}
_KWAY = {
    "parts": [2, 4, 8],
    "imbalance": 0.03,
    "methods": ["spectral-dir-acyc", "multilevel-acyc", "refined-acyc"],
}
_MEMORY = {"methods": ["given", "dask", "dask-run", "dfs", "spectral-dir-top", "refined-top"]}
_SYNTHETIC = {
    "families": ["er", "ws", "sbm"],
    "alphas": [percent / 100 for percent in range(1, 11)],
    "draws": 5,
    "vertices": 1000,
}


def slug(name: str) -> str:
    """A name for files that is safe in a shell, and that differs wherever the names do."""
    safe = re.sub(r"^\W|[^\w.=-]", "_", name, flags=re.ASCII)[:60]
    return (
        name
        if name and safe == name
        else f"{safe}+{hashlib.sha256(os.fsencode(name)).hexdigest()[:8]}"
    )


def answers_any(method: Method, what: str) -> bool:
    """Whether it follows `parts` or `imbalance`. Stored results do only if their path names it."""
    return "results" not in method.entry or what in PLACEHOLDER.findall(method.function)


class Variant(NamedTuple):
    """A method with its options; in a sweep, also the option that sets it apart."""

    method: str
    options: Config
    swept: str | None = None

    @property
    def setting(self) -> str:
        return (
            f"{self.swept}={str(self.options[self.swept]).removesuffix('.0')}" if self.swept else ""
        )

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

    def before_fix(self) -> "Run":
        """Algorithm 1 alone on the same instance, for a run of a method in `BEFORE_FIX`."""
        gamma = {"gamma": self.variant.options["gamma"]} if "gamma" in self.variant.options else {}
        swept = "gamma" if self.variant.swept == "gamma" else None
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
        """The entry that names a file or a download, if there is one."""
        return dict(self.spec.get("matrix", self.spec))


@dataclass
class Study:
    """`settings` is the study's entry in the config, with the defaults filled in."""

    name: str
    settings: Config

    @cached_property
    def known(self) -> Mapping[str, Method]:
        """Our methods, and those of the config."""
        return registry(self.settings.get("own_methods", {}))

    @cached_property
    def sources(self) -> dict[str, Source]:
        """By slug. Synthetic graphs follow the others."""
        settings, synthetic = self.settings, self.settings["synthetic"]
        named = [Source(*g) for g in settings["graphs"].items() if g[0] not in settings["exclude"]]
        sources = {slug(source.name): source for source in named}
        draws = range(1, synthetic["draws"] + 1)
        for family, alpha, seed in product(synthetic["families"], synthetic["alphas"], draws):
            spec = {
                "planted": family,
                "alpha": alpha,
                "seed": seed,
                "vertices": synthetic["vertices"],
            }
            sources[f"{family}+{alpha}+{seed}"] = Source(f"{family}-{alpha}-{seed}", spec)
        return sources

    @property
    def real(self) -> list[str]:
        return [key for key, source in self.sources.items() if not source.synthetic]

    @property
    def spied(self) -> str | None:
        """The graph of figure 1.1."""
        chosen = slug(self.settings.get("spy", ""))
        return chosen if chosen in self.real else next(iter(self.real), None)

    @property
    def reread(self) -> list[str]:
        """The graphs that are also run under other readings of the paper."""
        asked = self.settings.get("claims") and BEFORE_FIX.keys() <= {*self.settings["methods"]}
        return [key for key in self.real if asked and "suitesparse" in self.sources[key].origin]

    def variants(self, methods: list[str]) -> Iterator[Variant]:
        for method in methods:
            options = self.settings["options"].get(method, {})
            yield Variant(method, options)
            for option, values in self.settings["sweeps"].get(method, {}).items():
                yield from (Variant(method, {**options, option: v}, option) for v in values)

    def runs(self, graph: str) -> dict[str, Run]:
        return self._runs[self.sources[graph].synthetic]

    def _extra_runs(self) -> list[Run]:
        """Our methods aim at the memory; and at the cut, and in a second run at the volume."""
        runs, settings = [], self.settings
        for extra, objective in ("kway", "volume"), ("memory", "peak_memory"):
            own = settings.get(extra) or {"methods": []}
            for method, seed, parts in product(
                own["methods"], settings["seeds"], own.get("parts", [2])
            ):
                options = settings["options"].get(method, {})
                variants = [Variant(method, options)]
                if self.known[method].origin is Origin.OURS:
                    variants = [
                        Variant(method, {k: options[k] for k in options if k != "objective"})
                    ]
                    aimed = Variant(method, {**options, "objective": objective}, "objective")
                    variants = (
                        [*variants, aimed] if extra == "kway" else [aimed._replace(swept=None)]
                    )
                runs += [Run("layout", variant, seed, extra, parts) for variant in variants]
        return runs

    def _tight_runs(self) -> list[Run]:
        """The acyclic bisections again with even parts, where there are two methods to compare."""
        settings = self.settings
        methods = [
            name
            for name in settings["methods"]
            if self.known[name].task is Task.ACYCLIC and answers_any(self.known[name], "imbalance")
        ]
        if len(methods) < 2 or settings.get("tight_imbalance") in (None, settings["imbalance"]):
            return []
        variants = (Variant(name, settings["options"].get(name, {})) for name in methods)
        return [Run("acyclic", *own, "tight") for own in product(variants, settings["seeds"])]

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


def _checked(method: Method, options: Config) -> Config:
    typed = dict(options)
    if not method.entry:
        for name, value in options.items():
            if name in ("start", "groups", "pins", "capacity", "parameter_limit"):
                raise InputError(f"{name} is for one graph; use it in the API or the command")
            typed[name] = (
                value if name in OPTIONS and OPTIONS[name].kind is str else from_text(value)
            )
    checked = method.check_options(typed)
    return {name: value for name, value in checked.items() if typed.get(name) is not None}


def _fill_in_methods(settings: Config, given: Config, dagp: str | None) -> None:
    """Each list that the study leaves out has our usual methods, and those that the config adds."""
    known = registry(settings["own_methods"])
    own = [known[name] for name in settings["own_methods"]]
    added = {
        "kway": [m.name for m in own if m.task is Task.ACYCLIC and answers_any(m, "parts")],
        "memory": [m.name for m in own if m.task is Task.ORDER],
    }
    for extra, names in added.items():
        if settings.get(extra) and "methods" not in given[extra]:
            settings[extra]["methods"] = [*settings[extra]["methods"], *names]
    usual = [method.name for method in (*default_methods(bool(dagp)), *own)]
    settings.setdefault("methods", list(dict.fromkeys(usual)))
    chosen = [find_method(name, among=known) for name in settings["methods"]]
    planted = [m.name for m in chosen if m.task is Task.BIPARTITION and "results" not in m.entry]
    settings["synthetic"].setdefault("methods", planted)


def _check_methods(settings: Config, dagp: str | None) -> None:
    """Check the methods and their options, and give dagP its executable."""
    find = partial(find_method, among=registry(settings["own_methods"]))
    options = {name: _checked(find(name), own) for name, own in settings["options"].items()}
    settings["options"], settings["sweeps"] = (
        options,
        {
            find(name).name: {
                option: [_checked(find(name), {option: value}).get(option) for value in values]
                for option, values in sweep.items()
            }
            for name, sweep in settings["sweeps"].items()
        },
    )
    chosen = [find(name) for name in settings["methods"]]
    for key, task in (
        ("synthetic", Task.BIPARTITION),
        ("kway", Task.ACYCLIC),
        ("memory", Task.ORDER),
    ):
        chosen += [find(name, task) for name in (settings.get(key) or {}).get("methods", [])]
    for name in (m.name for m in chosen if "executable" in m.options and not m.entry):
        named = options.setdefault(name, {}).get("executable", dagp)
        if not (found := named and shutil.which(os.path.expanduser(named))):
            raise InputError(f"{name} cannot run {named!r}; set `dagp` to the path of your rMLGP")
        options[name]["executable"] = found


def plan_study(name: str, config: Config) -> Study:
    given: dict[str, Any] = config["studies"][name]
    settings = {**_DEFAULTS, **_LIMITS, **given, "own_methods": config.get("methods", {})}
    wanted = given.get("synthetic") is not None
    settings["synthetic"] = {**_SYNTHETIC, **(given["synthetic"] if wanted else {"draws": 0})}
    for extra, defaults in ("kway", _KWAY), ("memory", _MEMORY):
        settings |= {extra: defaults | given[extra]} if given.get(extra) is not None else {}
    try:
        settings["graphs"] = expand_files(settings["graphs"], settings["exclude"])
        if not re.fullmatch(r"[A-Za-z][\w-]*", name, re.ASCII):
            raise InputError("name a study with letters, digits, - and _, starting with a letter")
        for graph in [*settings["exclude"], *([settings["spy"]] if "spy" in settings else [])]:
            if graph not in settings["graphs"]:
                raise unknown("graph", graph, settings["graphs"])
        _fill_in_methods(settings, given, config.get("dagp"))
        _check_methods(settings, config.get("dagp"))
    except InputError as error:
        raise InputError(f"config.studies.{name}: {error}") from None
    return Study(name, settings)
