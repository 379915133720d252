"""A study: its graphs, and its methods with their settings. The config's defaults are filled in.

It is plain data, so that a job can be sent it without importing the config's models.
"""

import hashlib
import os
import re
from collections import ChainMap
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from dirspec.datasets.planted import usual_parameters
from dirspec.methods import METHODS, Method
from dirspec.study.own_methods import Entry, own_method

COLLECTION = "https://sparse.tamu.edu"
SOURCE_KEYS = (
    "suitesparse",
    "file",
    "files",
    "url",
    "computation",
    "generate",
    "polybench",
    "function",
)
PERIODIC = re.compile(r"(.+)\1{19}$")  # Snakemake takes such a wildcard for an endless recursion
Options = dict[str, Any]


def slug(name: str) -> str:
    """A name for files that is safe in a shell, and that differs wherever the names do."""
    safe = re.sub(r"^\W|[^\w.=-]", "_", name, flags=re.ASCII)[:60]
    if name and safe == name and not PERIODIC.search(name):
        return name
    return f"{safe}+{hashlib.sha256(os.fsencode(name)).hexdigest()[:8]}"


def as_word(value: Any) -> str:
    """Write a setting's value as it appears in the name of a method or a file: 1.0 as 1."""
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


class Variant(NamedTuple):
    """A method with its options. `setting` has the values that set it apart from the plain one."""

    method: Method
    options: Options
    setting: Options = {}  # noqa: RUF012

    @property
    def setting_text(self) -> str:
        return ",".join(f"{name}={as_word(value)}" for name, value in self.setting.items())

    @property
    def name(self) -> str:
        """What the column `method` of a table says, such as `gorder.window=3`."""
        return f"{self.method.name}.{self.setting_text}" if self.setting else self.method.name

    @property
    def objective(self) -> str | None:
        """The objective of one of dirspec's methods, if this variant sets nothing else."""
        aimed = list(self.setting) == ["objective"] and not self.method.entry
        return self.setting["objective"] if aimed else None

    def with_setting(self, setting: Options) -> "Variant":
        return Variant(self.method, self.options | setting, setting)


class Source(NamedTuple):
    """A graph's name, and its entry in the config."""

    name: str
    entry: Entry

    @property
    def planted(self) -> bool:
        return "planted" in self.entry

    @property
    def origin(self) -> Entry:
        """The entry that says where the graph's data comes from.

        For a graph that is computed from a matrix, it is the matrix's entry.
        """
        return dict(self.entry.get("matrix", self.entry))


@dataclass
class Planted:
    """The random graphs with a planted bisection."""

    families: dict[str, dict[str, float]]  # each with the parameters that the config gives
    alphas: list[float]
    draws: int
    vertices: list[int]
    methods: list[str]
    tight_imbalance: float | None


@dataclass
class ManyParts:
    parts: list[int]
    imbalance: float | str
    objectives: list[str]
    methods: list[str]
    headline: str = "cut"  # or the first of the objectives, if the config names them


@dataclass
class Look:
    """The size and the font of the figures."""

    width: float | str = "page"
    font: str = "sans-serif"
    font_size: float = 8


@dataclass(eq=False)
class Study:
    """A study with its defaults filled in.

    The first fields are the keys of docs/studies.md. The others follow from the rest of the config.
    """

    name: str
    graphs: dict[str, Entry]  # one entry for each graph, also for those that are excluded
    exclude: list[str]
    methods: list[str]
    options: dict[str, Options]
    sweeps: dict[str, dict[str, list[Any]]]
    grid: dict[str, dict[str, list[Any]]]
    seeds: list[int]
    imbalance: float
    other_imbalances: list[float]
    tight_imbalance: float | None
    acyclic_fix: bool
    optimum: bool
    time_limit: int
    memory_limit: int
    synthetic: Planted
    kway: ManyParts
    memory_methods: list[str]
    claims: bool
    focus: str | None
    show: list[str]
    labels: dict[str, str]
    figures: Look
    spy: str | None
    checksums: dict[str, dict[str, str]]

    own_methods: dict[str, Entry]
    own_metrics: dict[str, Entry]
    only_with_settings: list[str]  # methods that lack an option outside their sweeps and grids
    seeded: list[str]  # methods that run once for each seed
    uninstalled: dict[str, str]  # methods that are left out, each with the package that it lacks
    ignored_files: list[str]  # those that a pattern matched, and that are named like a README

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> "Study":
        nested = {
            "synthetic": Planted(**fields["synthetic"]),
            "kway": ManyParts(**fields["kway"]),
            "figures": Look(**fields["figures"]),
        }
        return cls(**{**fields, **nested})

    @property
    def known(self) -> Mapping[str, Method]:
        """All methods that this study may name: dirspec's, and then those that the config adds."""
        entries = enumerate(self.own_methods.items())
        return ChainMap({name: own_method(name, entry, i) for i, (name, entry) in entries}, METHODS)

    @property
    def method_lists(self) -> list[list[str]]:
        return [self.methods, self.synthetic.methods, self.kway.methods, self.memory_methods]

    @property
    def listed_methods(self) -> list[str]:
        return list(dict.fromkeys(name for names in self.method_lists for name in names))

    def variants(self, methods: Iterable[str]) -> list[Variant]:
        """Each method as it is, and with each setting of its sweeps and its grid."""
        known = self.known
        variants = []
        for name in methods:
            plain = Variant(known[name], self.options.get(name, {}))
            if name not in self.only_with_settings:
                variants.append(plain)
            for option, values in self.sweeps.get(name, {}).items():
                variants += [plain.with_setting({option: value}) for value in values]
            if grid := self.grid.get(name):
                for combination in product(*grid.values()):
                    variants.append(plain.with_setting(dict(zip(grid, combination, strict=True))))
        return variants

    def plain_variants(self, methods: Iterable[str]) -> list[Variant]:
        """List these methods in their plain form, without the settings of sweeps and grids."""
        return [variant for variant in self.variants(methods) if not variant.setting]

    def numeric_options(self, method: str) -> list[str]:
        """The options of a method's sweeps and grid whose values are all numbers."""
        lists = [*self.sweeps.get(method, {}).items(), *self.grid.get(method, {}).items()]
        numeric = [
            name for name, values in lists if values and {*map(type, values)} <= {int, float}
        ]
        return list(dict.fromkeys(numeric))

    def in_focus(self, variant: Variant) -> bool:
        """Whether `focus` names this variant, or its method."""
        return self.focus in (variant.name, variant.method.name)

    @cached_property
    def sources(self) -> dict[str, Source]:
        """The study's graphs, by the names that their files have. The planted ones come last."""
        sources = {
            slug(name): Source(name, entry)
            for name, entry in self.graphs.items()
            if name not in self.exclude
        }
        asked = self.synthetic
        draws = range(1, asked.draws + 1)
        for n, family, alpha, seed in product(asked.vertices, asked.families, asked.alphas, draws):
            entry: Entry = {"planted": family, "alpha": alpha, "seed": seed, "vertices": n}
            entry["parameters"] = usual_parameters(family, n) | asked.families[family]
            words = [family, n, alpha, seed] if len(asked.vertices) > 1 else [family, alpha, seed]
            sources["+".join(map(str, words))] = Source("-".join(map(str, words)), entry)
        return sources

    @property
    def real(self) -> list[str]:
        """The graphs that are not planted."""
        return [graph for graph, source in self.sources.items() if not source.planted]

    @property
    def spied(self) -> str | None:
        """The graph whose matrix figure 1.1 draws: the one that `spy` names, or else the first."""
        chosen = slug(self.spy or "")
        return chosen if chosen in self.real else next(iter(self.real), None)

    @property
    def imbalances(self) -> list[float]:
        """The imbalances of the trade-off, rising; none unless the config lists several."""
        return sorted([self.imbalance, *self.other_imbalances]) if self.other_imbalances else []
