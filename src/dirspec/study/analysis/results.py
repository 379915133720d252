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
from dirspec.study.analysis.names import Names
from dirspec.study.analysis.paper import STAND_INS
from dirspec.study.plan.study import Source, Study

_ANY_BALANCE = "wi", "heaviest", "span", "recovered", "seconds", "megabytes"  # these are no cuts
MOST_SETTINGS = 8  # of one method in a figure


@dataclass
class Results:
    """The scores of a study. A contender is a method, or a method with one of its settings."""

    study: Study
    facts: dict[str, dict[str, Any]] = field(default_factory=dict)  # of each real graph
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)  # a row for each run
    readings: pd.DataFrame = field(default_factory=pd.DataFrame)  # section 3 under other readings
    bounds: dict[str, pd.DataFrame] = field(default_factory=dict)  # on each table's cuts, by graph
    unread: dict[str, str] = field(default_factory=dict)  # why each graph that failed did
    unmeasured: list[dict[str, str]] = field(default_factory=list)  # each failed call of a metric
    failed_runs: list[dict[str, Any]] = field(default_factory=list)
    watched: dict[str, str] = field(default_factory=dict)  # the checksum of each file of the user's
    versions: set[str] = field(default_factory=set)  # of dirspec, that made the runs

    @property
    def sources(self) -> dict[str, Source]:
        """The study's graphs, without those that failed."""
        return {k: s for k, s in self.study.sources.items() if s.name not in self.unread}

    @property
    def reconstructed(self) -> list[str]:
        return [name for name, facts in self.facts.items() if facts.get("reconstructed")]

    def method(self, contender: str) -> Method:
        return self.study.known[contender.partition(".")[0]]

    def names(self, table: str) -> list[str]:
        """All contenders in a table, in the study's order."""
        return list(self.tables[table]["method"].unique())

    def answering(self, table: str) -> list[str]:
        """The contenders in a table that are not absent on every graph."""
        runs = self.tables[table]
        return list(runs["method"][runs["status"] != "absent"].unique())

    def objective(self, contender: str) -> str | None:
        """The metric that a setting of one of our methods aims at, if that is all that it sets."""
        option, _, value = contender.partition(".")[2].partition("=")
        aimed = option == "objective" and "," not in value and not self.method(contender).entry
        return value if aimed else None

    def contenders(self, table: str, metric: str | None = None) -> list[str]:
        """The methods and settings that compete on a metric, without those aimed at another one."""
        names = (name for name in self.answering(table) if name != "reference")
        place = {name: place for place, name in enumerate(self.study.known)}
        competing = [name for name in names if self.objective(name) in (None, metric)]
        if self.study.settings.get("claims"):  # there the sweep over γ has its own figures
            competing = [name for name in competing if ".gamma=" not in name]
        return sorted(competing, key=lambda name: place[name.partition(".")[0]])

    def papers(self, table: str) -> list[str]:
        """The paper's methods that ran in a table. A stand-in counts only without its original."""
        ran = [name for name in self.contenders(table) if "." not in name]
        superseded = {STAND_INS[name] for name in ran if name in STAND_INS}
        origins = Origin.PAPER, Origin.STAND_IN, Origin.REMARK
        return [m for m in ran if self.method(m).origin in origins and m not in superseded]

    def drawn(self, table: str, metric: str | None = None) -> list[str]:
        """The contenders that a figure shows. Of a method's many settings, only the best are."""
        names = self.contenders(table, metric)
        if not len(names) > MOST_SETTINGS:
            return names
        deciding = metric or self.metrics(table, ["mla" if table == "orders" else "cut"])[0]
        if deciding not in self.tables[table]:
            return names
        means = geometric_mean(ratios(self.values(table, deciding, names)))
        settings = means[["." in name for name in names]].fillna(float("inf"))
        ranks = settings.groupby(lambda name: name.partition(".")[0]).rank(method="first")
        return [name for name in names if ranks.get(name, 0) <= MOST_SETTINGS]

    def in_papers_figure(self, table: str) -> list[str]:
        """The contenders that one of the paper's own figures shows.

        A study of the paper's claims leaves our methods out. Any other shows all that are `drawn`.
        """
        names = self.drawn(table)
        if not self.study.settings.get("claims"):
            return names
        return [
            n for n in names if n in self.papers(table) or self.method(n).origin is Origin.ADDED
        ]

    def baseline(self, table: str) -> list[str]:
        """The contenders whose best value on a graph is the measure for all: the paper's, if any.

        One with a failed run is no part of it, as it would set a measure for the easy graphs alone.
        """
        failed = self.failed_in(table)
        choices = self.papers(table) * (table != "tight"), self.contenders(table)
        whole = ([name for name in names if name not in failed] for names in choices)
        return next(filter(None, whole), self.contenders(table))

    def over_baseline(self, table: str, metric: str) -> pd.DataFrame:
        """Ratios to the baseline; on a graph where none of it keeps the imbalance, to the best."""
        values = self.values(table, metric, self.names(table))
        return ratios(values, values[self.baseline(table)].min(axis=1).fillna(values.min(axis=1)))

    def counted_runs(self, table: str, metric: str) -> pd.DataFrame:
        """The runs, without this metric where they are past the allowed imbalance."""
        runs = self.tables[table]
        if "balanced" not in runs or metric in _ANY_BALANCE:
            return runs
        return runs.assign(**{metric: runs[metric].where(runs["balanced"].eq(True))})

    def values(self, table: str, metric: str, names: list[str]) -> pd.DataFrame:
        """As `pivot`, for comparisons of like with like. Only the paper's own figures use that."""
        return pivot(self.counted_runs(table, metric), metric, names)

    def pivot(self, table: str, metric: str, methods: list[str]) -> pd.DataFrame:
        return pivot(self.tables[table], metric, methods)

    def comparable(self, table: str, metric: str, names: list[str]) -> pd.DataFrame:
        """The values that count, of the contenders that have one on every graph."""
        return complete(self.values(table, metric, names)).dropna(axis=1)

    def at_each_seed(self, table: str) -> list["Results"]:
        """The results as each seed alone would give them; none if the table has only one."""
        runs = self.tables[table]
        once = runs.groupby("method")["seed"].transform("nunique") == 1
        kept = (runs[once | (runs["seed"] == seed)] for seed in runs["seed"][~once].unique())
        return [replace(self, tables=self.tables | {table: rows}) for rows in kept]

    @cached_property
    def signed_metrics(self) -> list[str]:
        """The config's metrics that have a negative value, so that their ratios mean nothing."""
        return [
            metric
            for metric in self.study.settings["own_metrics"]
            if any((t[metric].astype(float) < 0).any() for t in self.tables.values() if metric in t)
        ]

    def metrics(self, table: str, usual: Iterable[str]) -> list[str]:
        """The metrics to show for a table: those of `show`, or else the usual and the config's."""
        asked = [name for name in self.study.settings.get("show", []) if name in self.tables[table]]
        for names in asked, [*usual, *self.study.own_metrics(table)]:
            if usable := [name for name in names if name not in self.signed_metrics]:
                return usable
        return []

    @cached_property
    def titles(self) -> Mapping[str, str]:
        """The name of each metric, for people."""
        entries = self.study.settings["own_metrics"].items()
        own = {name: entry.get("label", name) for name, entry in entries}
        return ORDER_METRICS | PARTITION_METRICS | {"span": "Span"} | own

    def failed_in(self, table: str) -> set[str]:
        runs = self.tables[table]
        return set(runs["method"][~runs["status"].isin(["ok", "absent"])])

    def absent_in(self, table: str) -> set[str]:
        runs = self.tables[table]
        return set(runs["method"][runs["status"] == "absent"])

    def unbalanced_in(self, table: str) -> set[str]:
        runs = self.tables[table]
        return set(runs["method"][runs["balanced"].eq(False)]) if "balanced" in runs else set()

    def partial(self, table: str) -> set[str]:
        """The contenders whose means cover only the graphs where they are present and balanced."""
        return (self.absent_in(table) | self.unbalanced_in(table)) - self.failed_in(table)

    def labels(self, *tables: str) -> Names:
        """The contenders' labels, with the marks that they have in these tables."""
        uneven = set[str]().union(*map(self.unbalanced_in, tables))
        return Names(self.study.settings, self.failed, uneven)

    def failures(self) -> pd.DataFrame:
        columns = ["graph", "method", "seed", "status", "message"]
        return pd.DataFrame(self.failed_runs, columns=columns)

    @cached_property
    def failed(self) -> set[str]:
        """The contenders that have a failed run anywhere in the study."""
        return set().union(*map(self.failed_in, self.tables))
