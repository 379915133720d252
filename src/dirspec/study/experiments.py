"""The experiments. Each is one table of runs, and says which runs it has and how to read them.

Jobs, tables, summaries and figures loop over `EXPERIMENTS`, so a new experiment is one entry.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from dirspec.datasets.polybench.records import IMBALANCE, Published, published_records
from dirspec.methods import METHODS, Origin, Task
from dirspec.metrics.order import ORDER_METRICS
from dirspec.metrics.partition import PARTITION_METRICS
from dirspec.study.own_methods import TASKS, answers_any
from dirspec.study.study import Study, Variant, as_word, slug

# The method whose bisection each of these goes on to make acyclic, by Algorithm 2.
BEFORE_FIX = {"spectral-dir-acyc": "spectral-dir", "spectral-classic-acyc": "spectral-classic"}


class Run(NamedTuple):
    """One call of a method, which is made on each graph. Several experiments may share it."""

    prefix: str  # of its record's name
    instance: str
    variant: Variant
    seed: int
    imbalance: float | str | None = None
    parts: int = 2

    @property
    def key(self) -> str:
        """The name of the run's record, such as `layout.gorder.1`."""
        return f"{self.prefix}.{slug(self.variant.name)}.{self.seed}"

    def before_fix(self) -> "Run":
        """The run of Algorithm 1 whose bisection this run's method makes acyclic."""
        method, options, setting = self.variant
        unfixed = Variant(
            METHODS[BEFORE_FIX[method.name]],
            {name: value for name, value in options.items() if name == "gamma"},
            {name: value for name, value in setting.items() if name == "gamma"},
        )
        return self._replace(variant=unfixed)


class Summary(Enum):
    """How an experiment's summary combines the graphs."""

    RATIOS = auto()  # geometric means of the ratios to a baseline, since graphs differ in size
    MEANS = auto()  # plain means, of shares or of graphs of one size
    PARTS = auto()  # ratios to the best balanced partition, for each number of parts
    PEAKS = auto()  # ratios to the lowest peak of memory, and to its lower bound


@dataclass(frozen=True, eq=False)
class Experiment:
    name: str  # of its table
    title: str
    short_title: str  # for a row of a small table
    task: Task
    instance: str | None  # the form of each graph that it works on; None if that is the method's
    make_runs: Callable[["Experiment", Study], Iterable[Run]]
    columns: tuple[str, ...]
    headline: str | None = None  # the metric by which its methods are ranked
    summary: Summary | None = None
    summarised: tuple[str, ...] = ()  # the metrics of its summary
    compared: tuple[str, ...] = ()  # those on which each pair of methods is tested
    bounded: str | None = None  # the metric that its column `lower_bound` is for
    case: str | None = None  # the column that tells a method's runs on one graph apart
    imbalance: Callable[[Study], float | str | None] = lambda study: None  # that it allows
    planted: bool = False  # it runs on the planted graphs, and not on the others
    sweeps: bool = False  # the settings of a study's sweeps and grids run in it

    @cache  # noqa: B019
    def runs(self, study: Study) -> list[Run]:
        """List the experiment's runs on each graph, if the study has a graph for it."""
        has_graphs = any(source.planted == self.planted for source in study.sources.values())
        return list(self.make_runs(self, study)) if has_graphs else []

    def variants(self, study: Study) -> list[Variant]:
        return list({run.variant.name: run.variant for run in self.runs(study)}.values())

    def ranked_by(self, study: Study) -> str:
        """The metric that ranks the methods. For many parts, a study's `objectives` choose it."""
        return study.kway.headline if self is KWAY else str(self.headline)

    def own_metrics(self, study: Study) -> list[str]:
        """List the metrics that the config adds to this experiment's table."""
        if self is ACYCLIC_FIX:  # whose rows compare two results
            return []
        return [name for name, e in study.own_metrics.items() if TASKS[e["task"]] is self.task]

    def seeded(
        self,
        study: Study,
        variants: Iterable[Variant],
        prefix: str | None = None,
        imbalance: float | None = None,
        parts: int = 2,
    ) -> list[Run]:
        """A run of each variant for each seed. One that draws nothing at random runs once."""
        allowed = self.imbalance(study) if imbalance is None else imbalance
        runs = []
        for variant in variants:
            instance = self.instance or INSTANCE_OF_TASK[variant.method.task]
            seeds = study.seeds if variant.method.name in study.seeded else study.seeds[:1]
            runs += [Run(prefix or instance, instance, variant, s, allowed, parts) for s in seeds]
        return runs


INSTANCE_OF_TASK = {Task.BIPARTITION: "directed", Task.ACYCLIC: "acyclic", Task.ORDER: "layout"}


def _listed_runs(experiment: Experiment, study: Study) -> list[Run]:
    """Run the study's methods for the experiment's task, with all their settings."""
    variants = [v for v in study.variants(study.methods) if v.method.task is experiment.task]
    return experiment.seeded(study, variants)


def _planted_runs(experiment: Experiment, study: Study) -> list[Run]:
    """Our method uses all the imbalance that it may, so it also runs with even parts."""
    methods = study.synthetic.methods
    runs = experiment.seeded(study, study.variants(methods))
    tight = study.synthetic.tight_imbalance
    if tight is not None and tight != study.imbalance:
        ours = [v for v in study.plain_variants(methods) if v.method.origin is Origin.OURS]
        even = [variant._replace(setting={"imbalance": tight}) for variant in ours]
        runs += experiment.seeded(study, even, imbalance=tight)
    return runs


def _fixed_runs(experiment: Experiment, study: Study) -> list[Run]:
    if not study.acyclic_fix:
        return []
    return [run for run in ACYCLIC.runs(study) if run.variant.method.name in BEFORE_FIX]


def _tight_runs(experiment: Experiment, study: Study) -> list[Run]:
    """Repeat the acyclic bisections with even parts, if there are two methods to compare."""
    variants = [
        variant
        for variant in study.plain_variants(study.methods)
        if variant.method.task is Task.ACYCLIC and answers_any(variant.method, "imbalance")
    ]
    if len(variants) < 2 or study.tight_imbalance in (None, study.imbalance):
        return []
    return experiment.seeded(study, variants, "tight")


def _tradeoff_runs(experiment: Experiment, study: Study) -> list[Run]:
    """Bisect at each imbalance. A setting takes part only if its method cannot run without."""
    variants = [
        variant
        for variant in study.variants(study.methods)
        if variant.method.task is not Task.ORDER
        if not variant.setting or variant.method.name in study.only_with_settings
    ]
    names = {variant.name for variant in variants}
    shared = [*BIPARTITION.runs(study), *ACYCLIC.runs(study), *TIGHT.runs(study)]
    runs = [r for r in shared if r.variant.name in names and r.imbalance in study.imbalances]
    done = {(run.variant.name, run.imbalance) for run in runs}
    for imbalance in study.imbalances:
        lacking = [
            variant
            for variant in variants
            if answers_any(variant.method, "imbalance") and (variant.name, imbalance) not in done
        ]
        runs += experiment.seeded(study, lacking, f"tradeoff-{as_word(imbalance)}", imbalance)
    return runs


def _kway_variants(study: Study, variant: Variant) -> list[Variant]:
    """A method of ours aims at the cut, and without a setting also at each of the `objectives`."""
    if variant.method.entry or "objective" not in variant.method.options:
        return [variant]
    if "objective" in variant.setting:
        return [] if variant.setting["objective"] == "con" else [variant]  # it is for two parts
    options = {name: value for name, value in variant.options.items() if name != "objective"}
    for_cut = variant._replace(options=options)
    if variant.setting:
        return [for_cut]
    return [for_cut, *(for_cut.with_setting({"objective": aim}) for aim in study.kway.objectives)]


def _kway_runs(experiment: Experiment, study: Study) -> list[Run]:
    runs = []
    for name in study.kway.methods:
        variants = {
            variant.name: variant
            for asked in study.variants([name])
            for variant in _kway_variants(study, asked)
        }
        for parts in study.kway.parts:
            runs += experiment.seeded(study, variants.values(), f"kway-{parts}", parts=parts)
    return runs


def _memory_runs(experiment: Experiment, study: Study) -> list[Run]:
    variants = []
    for variant in study.plain_variants(study.memory_methods):
        if variant.method.origin is Origin.OURS:
            variant = variant._replace(options=variant.options | {"objective": "peak_memory"})
        variants.append(variant)
    return experiment.seeded(study, variants, "memory")


_BISECTION = *PARTITION_METRICS, "balanced"
_BOUNDED_BISECTION = *_BISECTION, "lower_bound", "proved"
_CHANGED = [name for m in ("cut", "con", "rce", "wi") for name in (f"{m}_before", m, f"delta_{m}")]

SYNTHETIC = Experiment(
    name="synthetic",
    title="Planted partitions",
    short_title="Planted",
    task=Task.BIPARTITION,
    instance="directed",
    make_runs=_planted_runs,
    columns=("family", "alpha", "draw", *PARTITION_METRICS, "recovered", "balanced"),
    headline="backward",
    summary=Summary.MEANS,
    summarised=("cut", "con", "rce", "wi", "rmce"),
    imbalance=lambda study: study.imbalance,
    planted=True,
)
BIPARTITION = Experiment(
    name="bipartition",
    title="Directed bi-partitions",
    short_title="Directed",
    task=Task.BIPARTITION,
    instance="directed",
    make_runs=_listed_runs,
    columns=_BISECTION,
    headline="backward",
    summary=Summary.RATIOS,
    summarised=("cut", "con", "backward", "rmce"),
    compared=("cut", "con", "backward"),
    imbalance=lambda study: study.imbalance,
    sweeps=True,
)
ACYCLIC_FIX = Experiment(
    name="acyclic_fix",
    title="The acyclic fix",
    short_title="Acyclic fix",
    task=Task.ACYCLIC,
    instance="acyclic",
    make_runs=_fixed_runs,
    columns=("already_acyclic", "npl", *_CHANGED),
    summary=Summary.MEANS,
    summarised=("already_acyclic", "npl", "delta_con", "delta_rce", "delta_wi"),
)
ACYCLIC = Experiment(
    name="acyclic",
    title="Acyclic bi-partitions",
    short_title="Acyclic",
    task=Task.ACYCLIC,
    instance="acyclic",
    make_runs=_listed_runs,
    columns=_BOUNDED_BISECTION,
    headline="cut",
    summary=Summary.RATIOS,
    summarised=("cut", "con"),
    compared=("cut", "con"),
    bounded="cut",
    imbalance=lambda study: study.imbalance,
    sweeps=True,
)
TIGHT = Experiment(
    name="tight",
    title="Acyclic bi-partitions into even parts",
    short_title="Acyclic",
    task=Task.ACYCLIC,
    instance="acyclic",
    make_runs=_tight_runs,
    columns=_BOUNDED_BISECTION,
    headline="cut",
    summary=Summary.RATIOS,
    summarised=("cut",),
    compared=("cut",),
    bounded="cut",
    imbalance=lambda study: study.tight_imbalance,
)
ORDERS = Experiment(
    name="orders",
    title="Orders",
    short_title="Orders",
    task=Task.ORDER,
    instance="layout",
    make_runs=_listed_runs,
    columns=(*ORDER_METRICS, "curves"),
    headline="mla",
    summary=Summary.RATIOS,
    summarised=tuple(ORDER_METRICS),
    compared=("mla", "bandwidth", "cut_width", "total_reuse"),
    sweeps=True,
)
KWAY = Experiment(
    name="kway",
    title="Partitions into k parts",
    short_title="k parts",
    task=Task.ACYCLIC,
    instance="layout",
    make_runs=_kway_runs,
    columns=("parts", "cut", "volume", "span", "wi", "heaviest", "lower_bound", "balanced"),
    headline="cut",
    summary=Summary.PARTS,
    summarised=("cut", "volume"),
    compared=("cut",),
    bounded="heaviest",
    case="parts",
    imbalance=lambda study: study.kway.imbalance,
    sweeps=True,
)
MEMORY = Experiment(
    name="memory",
    title="Orders for the least memory",
    short_title="Memory",
    task=Task.ORDER,
    instance="layout",
    make_runs=_memory_runs,
    columns=("peak_memory", "lower_bound", "proved"),
    headline="peak_memory",
    summary=Summary.PEAKS,
    compared=("peak_memory",),
    bounded="peak_memory",
)
TRADEOFF = Experiment(
    name="tradeoff",
    title="Cut against imbalance",
    short_title="Trade-off",
    task=Task.ACYCLIC,
    instance=None,
    make_runs=_tradeoff_runs,
    columns=("task", "imbalance", *_BOUNDED_BISECTION),
    bounded="cut",
    case="imbalance",
)
EXPERIMENTS = [SYNTHETIC, BIPARTITION, ACYCLIC_FIX, ACYCLIC, TIGHT, ORDERS, KWAY, MEMORY, TRADEOFF]
BY_NAME = {experiment.name: experiment for experiment in EXPERIMENTS}


def experiments_of(study: Study) -> list[Experiment]:
    """The experiments that have runs in a study."""
    return [experiment for experiment in EXPERIMENTS if experiment.runs(study)]


@cache
def runs_of(study: Study, planted: bool) -> dict[str, Run]:
    """List the runs for one graph by their keys. A planted graph has runs of its own."""
    runs = [run for e in EXPERIMENTS if e.planted == planted for run in e.runs(study)]
    if not planted:
        runs += [run.before_fix() for run in ACYCLIC_FIX.runs(study)]
    return {run.key: run for run in runs}


@cache
def variants_of(study: Study) -> dict[str, Variant]:
    """The variant behind each name in the tables' column `method`."""
    runs = [*runs_of(study, False).values(), *runs_of(study, True).values()]
    plain = {name: Variant(method, {}) for name, method in study.known.items()}
    return plain | {run.variant.name: run.variant for run in runs}


def bounded_imbalances(study: Study) -> list[float]:
    """The imbalances at which the least acyclic cut of each graph gets a lower bound."""
    if not study.optimum or not ACYCLIC.runs(study):
        return []
    runs = [run for e in EXPERIMENTS if e.bounded == "cut" for run in e.runs(study)]
    return sorted({run.imbalance for run in runs if isinstance(run.imbalance, int | float)})


def published_instances(study: Study) -> dict[tuple[str, int], Published]:
    """The published records for a study's partitions, by the graph's name and the parts."""
    if study.kway.imbalance != IMBALANCE or not KWAY.runs(study):
        return {}
    records = published_records()
    instances = {}
    for source in study.sources.values():
        for parts in study.kway.parts:
            if published := records.get((source.entry.get("polybench", ""), parts)):
                instances[source.name, parts] = published
    return instances


def reread_graphs(study: Study) -> list[str]:
    """The graphs that are also run under other readings of the paper."""
    if not study.claims or not BEFORE_FIX.keys() <= set(study.methods):
        return []
    return [graph for graph in study.real if "suitesparse" in study.sources[graph].origin]
