"""All scores of a study as data frames, and the choice of methods and metrics to show."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from dirspec.methods import Method, Origin
from dirspec.metrics.order import ORDER_METRICS
from dirspec.metrics.partition import PARTITION_METRICS
from dirspec.study.analysis.means import complete, geometric_mean, pivot, ratios
from dirspec.study.analysis.names import PLANTED, Names
from dirspec.study.experiments import EXPERIMENTS, KWAY, TIGHT, Experiment, variants_of
from dirspec.study.study import Source, Study, Variant

STAND_INS = {"dagp": "multilevel-acyc", "dagp-rec": "multilevel-rec"}  # our versions of dagP
MOST_SETTINGS = 8  # of one method in a figure
_ANY_BALANCE = "wi", "heaviest", "span", "recovered", "seconds", "megabytes"  # these are no cuts
_CASE_WORDS = {"parts": " in ", "imbalance": " at "}


@dataclass
class Results:
    """The scores of a study. A "name" is that of a variant: a method, or one of its settings."""

    study: Study
    facts: dict[str, dict[str, Any]] = field(default_factory=dict)  # of each real graph
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)  # a row for each run
    readings: pd.DataFrame = field(default_factory=pd.DataFrame)  # section 3 under other readings
    bounds: pd.DataFrame = field(default_factory=pd.DataFrame)  # by graph and imbalance
    unread: dict[str, str] = field(default_factory=dict)  # why each graph that failed did
    unmeasured: list[dict[str, str]] = field(default_factory=list)  # each failed call of a metric
    failed_runs: list[dict[str, Any]] = field(default_factory=list)
    watched: dict[str, str] = field(default_factory=dict)  # the checksum of each file of the user's
    versions: set[str] = field(default_factory=set)  # of dirspec, that made the runs
    parts: int | None = None  # set where these are the results for one number of parts alone

    @property
    def sources(self) -> dict[str, Source]:
        """The study's graphs, without those that failed."""
        return {k: s for k, s in self.study.sources.items() if s.name not in self.unread}

    @property
    def reconstructed(self) -> list[str]:
        return [name for name, facts in self.facts.items() if facts.get("reconstructed")]

    def runs(self, experiment: Experiment) -> pd.DataFrame:
        return self.tables[experiment.name]

    def with_runs(self, experiment: Experiment, runs: pd.DataFrame) -> "Results":
        return replace(self, tables=self.tables | {experiment.name: runs})

    def case_runs(self, experiment: Experiment) -> pd.DataFrame:
        """List the runs. A graph's name is extended by the number of parts or by the imbalance."""
        runs = self.runs(experiment)
        if not experiment.case or self.parts:
            return runs
        case = _CASE_WORDS[experiment.case] + runs[experiment.case].astype(str)
        return runs.assign(graph=runs["graph"] + case)

    def apart(self, experiment: Experiment) -> list["Results"]:
        """The results for each number of parts alone, since a mean over them all would hide much.

        For an experiment with one number of parts, or none, that is just these results.
        """
        runs = self.runs(experiment)
        if experiment.case != "parts" or runs.empty:
            return [self]
        return [
            replace(self.with_runs(experiment, own), parts=int(parts))
            for parts, own in runs.groupby("parts", sort=False)
        ]

    def titled(self, title: str) -> str:
        """Add the number of parts to a title, if these results are for one number of parts."""
        return f"{title}, {self.parts} parts" if self.parts else title

    def with_parts(self, table: pd.DataFrame, place: int) -> pd.DataFrame:
        """Add a column for the number of parts to a table, if these results are for only one."""
        if self.parts:
            table.insert(place, "parts", pd.array([self.parts] * len(table), "Int64"))
        return table

    def variant(self, name: str) -> Variant:
        return variants_of(self.study)[name]

    def method(self, name: str) -> Method:
        return self.variant(name).method

    def in_focus(self, name: str) -> bool:
        return self.study.in_focus(self.variant(name))

    def names(self, experiment: Experiment) -> list[str]:
        """List the methods that have runs in an experiment, in the study's order."""
        return list(self.runs(experiment)["method"].unique())

    def answering(self, experiment: Experiment) -> list[str]:
        """The names in a table that are not absent on every graph."""
        runs = self.runs(experiment)
        return list(runs["method"][runs["status"] != "absent"].unique())

    def competing(self, experiment: Experiment, metric: str | None = None) -> list[str]:
        """List the variants that compete on a metric. One that aims at another metric does not."""
        variants = [self.variant(name) for name in self.answering(experiment) if name != PLANTED]
        variants = [variant for variant in variants if variant.objective in (None, metric)]
        if self.study.claims:  # there a sweep over γ has its own figures
            variants = [variant for variant in variants if list(variant.setting)[:1] != ["gamma"]]
        place = {name: place for place, name in enumerate(self.study.known)}
        return [variant.name for variant in sorted(variants, key=lambda v: place[v.method.name])]

    def papers(self, experiment: Experiment) -> list[str]:
        """List the paper's methods in an experiment, with a stand-in for any that is missing."""
        ran = [name for name in self.competing(experiment) if not self.variant(name).setting]
        superseded = {STAND_INS[name] for name in ran if name in STAND_INS}
        origins = Origin.PAPER, Origin.STAND_IN, Origin.REMARK
        return [m for m in ran if self.method(m).origin in origins and m not in superseded]

    def drawn(self, experiment: Experiment, metric: str | None = None) -> list[str]:
        """List the variants that a figure shows. If a method has many, only its best are shown."""
        names = self.competing(experiment, metric)
        if len(names) <= MOST_SETTINGS or not experiment.compared:
            return names
        deciding = metric or self.metrics(experiment, experiment.compared)[0]
        means = geometric_mean(ratios(self.values(experiment, deciding, names)))
        settings = means[[bool(self.variant(name).setting) for name in names]].fillna(float("inf"))
        ranks = settings.groupby(lambda name: self.method(name).name).rank(method="first")
        return [name for name in names if ranks.get(name, 0) <= MOST_SETTINGS]

    def in_papers_figure(self, experiment: Experiment) -> list[str]:
        """List the variants that one of the paper's own figures shows.

        A study of the paper's claims leaves our methods out. Any other shows all that are `drawn`.
        """
        names = self.drawn(experiment)
        if not self.study.claims:
            return names
        papers = self.papers(experiment)
        return [n for n in names if n in papers or self.method(n).origin is Origin.ADDED]

    def baseline(self, experiment: Experiment) -> list[str]:
        """List the methods whose best value on a graph is the baseline: the paper's, if any ran.

        One with a failed run is no part of it, as it would set a measure for the easy graphs alone.
        The paper's partitions seldom keep a tight bound, so there all methods set the measure.
        """
        failed = self.failed_in(experiment)
        everyone = self.competing(experiment)
        papers = [] if experiment in (TIGHT, KWAY) else self.papers(experiment)
        for names in papers, everyone:
            if sound := [name for name in names if name not in failed]:
                return sound
        return everyone

    def over_baseline(self, experiment: Experiment, metric: str) -> pd.DataFrame:
        """Ratios to the baseline; on a graph where none of it keeps the imbalance, to the best."""
        values = self.values(experiment, metric, self.names(experiment))
        best = values[self.baseline(experiment)].min(axis=1)
        return ratios(values, best.fillna(values.min(axis=1)))

    def values(self, experiment: Experiment, metric: str, names: list[str]) -> pd.DataFrame:
        """Tabulate a metric by graph and method, without the cuts of runs that are unbalanced."""
        runs = self.case_runs(experiment)
        if "balanced" in runs and metric not in _ANY_BALANCE:
            runs = runs.assign(**{metric: runs[metric].where(runs["balanced"].eq(True))})
        return pivot(runs, metric, names)

    def pivot(self, experiment: Experiment, metric: str, names: list[str]) -> pd.DataFrame:
        """A row for each graph and a column for each name, whatever the runs' balance."""
        return pivot(self.case_runs(experiment), metric, names)

    def comparable(self, experiment: Experiment, metric: str, names: list[str]) -> pd.DataFrame:
        """Tabulate the values that count, for the methods that have one on every graph."""
        return complete(self.values(experiment, metric, names)).dropna(axis=1)

    def at_each_seed(self, experiment: Experiment) -> list["Results"]:
        """Split the results by seed. With only one seed, there is nothing to split."""
        runs = self.runs(experiment)
        once = runs.groupby("method")["seed"].transform("nunique") == 1
        seeds = runs["seed"][~once].unique()
        return [self.with_runs(experiment, runs[once | (runs["seed"] == seed)]) for seed in seeds]

    def bounds_at(self, imbalance: float | str | None) -> pd.DataFrame:
        """For each graph: the `lower_bound` on its acyclic cut, and whether that is `proved`."""
        return self.bounds[self.bounds["imbalance"] == imbalance].set_index("graph")

    @cached_property
    def signed_metrics(self) -> list[str]:
        """The config's metrics that have a negative value, so that their ratios mean nothing."""
        return [
            metric
            for metric in self.study.own_metrics
            if any((t[metric].astype(float) < 0).any() for t in self.tables.values() if metric in t)
        ]

    def metrics(self, experiment: Experiment, usual: Iterable[str]) -> list[str]:
        """List the metrics that a table shows: those under `show`, or else the usual ones.

        The usual ones include the metrics that the config adds.
        """
        asked = [name for name in self.study.show if name in self.runs(experiment)]
        for names in asked, [*usual, *experiment.own_metrics(self.study)]:
            if usable := [name for name in names if name not in self.signed_metrics]:
                return usable
        return []

    @cached_property
    def titles(self) -> Mapping[str, str]:
        """The name of each metric, for people."""
        own = {name: entry.get("label", name) for name, entry in self.study.own_metrics.items()}
        return ORDER_METRICS | PARTITION_METRICS | {"span": "Span"} | own

    def failed_in(self, experiment: Experiment) -> set[str]:
        runs = self.runs(experiment)
        return set(runs["method"][~runs["status"].isin(["ok", "absent"])])

    def absent_in(self, experiment: Experiment) -> set[str]:
        runs = self.runs(experiment)
        return set(runs["method"][runs["status"] == "absent"])

    def unbalanced_in(self, experiment: Experiment) -> set[str]:
        runs = self.runs(experiment)
        return set(runs["method"][runs["balanced"].eq(False)]) if "balanced" in runs else set()

    def partial(self, experiment: Experiment) -> set[str]:
        """List the methods whose means cover only the graphs on which their result is balanced."""
        if experiment.case:  # a mean over some of the cases would be one over the easier ones
            return set()
        lacking = self.absent_in(experiment) | self.unbalanced_in(experiment)
        return lacking - self.failed_in(experiment)

    def labels(self, *experiments: Experiment) -> Names:
        """Label the methods of these experiments, and mark those that failed or are uneven."""
        uneven = set[str]().union(*map(self.unbalanced_in, experiments))
        return Names(self.study, self.failed, uneven)

    def failures(self) -> pd.DataFrame:
        columns = ["graph", "method", "seed", "status", "message"]
        return pd.DataFrame(self.failed_runs, columns=columns)

    @cached_property
    def failed(self) -> set[str]:
        """The names that have a failed run anywhere in the study."""
        return set().union(*map(self.failed_in, EXPERIMENTS))
