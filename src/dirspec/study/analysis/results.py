"""All scores of a study as data frames, and the choice of methods and metrics to show."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from dirspec.methods import Method, Origin
from dirspec.metrics.order import ORDER_METRICS
from dirspec.metrics.partition import PARTITION_METRICS
from dirspec.study.analysis.means import complete, geometric_mean, pivot, ratios
from dirspec.study.analysis.paper import STAND_INS
from dirspec.study.plan.study import Source, Study
from dirspec.study.store.records import load

_RUN = ["graph", "method", "seed", "status", "seconds", "megabytes"]
_FIXED = [name for m in ("cut", "con", "rce", "wi") for name in (f"{m}_before", m, f"delta_{m}")]
_COLUMNS = {
    "synthetic": ["family", "alpha", "draw", *PARTITION_METRICS, "recovered"],
    "bipartition": [*PARTITION_METRICS, "balanced"],
    "acyclic_fix": ["already_acyclic", "npl", *_FIXED],
    "acyclic": [*PARTITION_METRICS, "balanced", "lower_bound", "proved"],
    "tight": [*PARTITION_METRICS, "balanced", "lower_bound", "proved"],
    "orders": [*ORDER_METRICS, "curves"],
    "kway": ["parts", "cut", "volume", "wi", "heaviest", "lower_bound", "balanced"],
    "memory": ["peak_memory", "lower_bound", "proved"],
}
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

    def objective(self, contender: str) -> str | None:
        """The metric that a setting of one of our methods aims at, if that is all that it sets."""
        option, _, value = contender.partition(".")[2].partition("=")
        aimed = option == "objective" and "," not in value and not self.method(contender).entry
        return value if aimed else None

    def contenders(self, table: str, metric: str | None = None) -> list[str]:
        """The methods and settings that compete on a metric, without those aimed at another one."""
        names = (name for name in self.names(table) if name != "reference")
        place = {name: place for place, name in enumerate(self.study.known)}
        competing = (name for name in names if self.objective(name) in (None, metric))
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
        means = geometric_mean(ratios(self.pivot(table, deciding, names)))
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
        choices = self.papers(table), self.contenders(table)
        whole = ([name for name in names if name not in failed] for names in choices)
        return next(filter(None, whole), self.contenders(table))

    def over_baseline(self, table: str, metric: str) -> pd.DataFrame:
        values = self.pivot(table, metric, self.names(table))
        return ratios(values, values[self.baseline(table)].min(axis=1))

    def balanced_values(self, table: str, metric: str, names: list[str]) -> pd.DataFrame:
        """As `pivot`, without the values of partitions that are past the bound on the imbalance."""
        return self.pivot(table, metric, names)[self.pivot(table, "balanced", names) == 1]

    def pivot(self, table: str, metric: str, methods: list[str]) -> pd.DataFrame:
        return pivot(self.tables[table], metric, methods)

    def comparable(self, table: str, metric: str, names: list[str]) -> pd.DataFrame:
        """The values that count, of the contenders that have one on every graph."""
        read = self.balanced_values if table == "tight" else self.pivot
        return complete(read(table, metric, names)).dropna(axis=1)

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
        return ORDER_METRICS | PARTITION_METRICS | {n: e.get("label", n) for n, e in entries}

    def failed_in(self, table: str) -> set[str]:
        runs = self.tables[table]
        return set(runs["method"][runs["status"] != "ok"])

    def failures(self) -> pd.DataFrame:
        columns = ["graph", "method", "seed", "status", "message"]
        frames = [t[columns] for name, t in self.tables.items() if name != "acyclic_fix"]
        runs = pd.concat(frames, ignore_index=True)
        return runs[runs["status"] != "ok"]

    @cached_property
    def failed(self) -> set[str]:
        """The contenders that have a failed run anywhere in the study."""
        return set().union(*map(self.failed_in, self.tables))


def _add_own_metrics(
    results: Results, folder: Path, graph: str, rows: list[dict[str, Any]]
) -> None:
    for metric in results.study.settings["own_metrics"]:
        if not results.study.measured_runs(graph, metric):
            continue
        measured = load(folder / f"metrics/{graph}/{metric}.json")
        results.watched |= measured["watched"]
        for row in (row for row in rows if row["status"] == "ok"):
            if row.get("run") in measured["values"]:
                row[metric] = measured["values"][row["run"]]
            elif cause := measured["failures"].get(row.get("run")):
                about = {"metric": metric, "graph": row["graph"], "method": row["method"]}
                results.unmeasured.append(about | {"message": cause})


def _load_graph(results: Results, folder: Path, graph: str) -> dict[str, list[dict[str, Any]]]:
    """Note a graph's facts in the results, and return its rows for each table."""
    source, scores = results.study.sources[graph], load(folder / f"scores/{graph}.json")
    about, entry = {"graph": source.name}, source.spec
    if "failure" in scores["facts"]:
        results.unread[source.name] = scores["facts"]["failure"]
    elif source.synthetic:
        about |= {"family": entry["planted"], "alpha": entry["alpha"], "draw": entry["seed"]}
        about["vertices"] = entry["vertices"]
    else:
        results.facts[source.name] = scores["facts"]
    tables = {name: [about | row for row in rows] for name, rows in scores["tables"].items()}
    rows = [row for rows in tables.values() for row in rows]
    for holder in scores["facts"], *rows:
        results.watched |= holder.get("watched", {})
    results.versions |= {row["dirspec"] or "0.1.0" for row in rows if "dirspec" in row}
    _add_own_metrics(results, folder, graph, rows)
    return tables


def _add_bounds(results: Results, folder: Path) -> None:
    """Give each acyclic bisection its graph's bound. One that is past the imbalance has none."""
    study = results.study
    files = {study.sources[key].name: folder / f"bounds/{key}.json" for key in study.real}
    stored = {name: load(path)["bounds"] for name, path in files.items() if path.exists()}
    for table in study.bounded:
        found = {name: bounds[table] for name, bounds in stored.items() if table in bounds}
        bounds = pd.DataFrame(found.values(), [*found], ["lower_bound", "least"], dtype=float)
        runs, results.bounds[table] = results.tables[table], bounds
        bound = runs["graph"].map(bounds["lower_bound"]).where(runs["balanced"].eq(True))
        runs["lower_bound"] = bound.astype(float)
        runs["proved"] = (runs["cut"].astype(float) <= runs["lower_bound"]).where(bound.notna())


def load_results(plan: str) -> Results:
    """Read the scores that lie beside the folder of a study's stored plan."""
    stored, folder = load(plan), Path(plan).parents[1]
    results = Results(study := Study(stored["name"], stored["settings"]))
    graphs = [_load_graph(results, folder, graph) for graph in study.sources]
    for table, metrics in _COLUMNS.items():
        sized = ["vertices"] * (table == "synthetic" and len(study.planted_sizes) > 1)
        columns = [*_RUN, *sized, *metrics, *study.own_metrics(table), "message"]
        rows = pd.DataFrame([row for g in graphs for row in g.get(table, [])], columns=columns)
        results.tables[table] = rows.astype({"seconds": float, "megabytes": float})
    _add_bounds(results, folder)
    reread = [
        {"graph": study.sources[key].name, **row}
        for key in study.reread
        for row in load(folder / f"readings/{key}.json")["rows"]
    ]
    columns = ["reading", "same_instance", *results.tables["acyclic_fix"].columns]
    results.readings = pd.DataFrame(reread, columns=columns)
    return results
