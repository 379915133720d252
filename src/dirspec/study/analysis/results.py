"""All scores of a study as data frames, and the comparisons that tables and figures share."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dirspec.methods import Origin
from dirspec.metrics.order import ORDER_METRICS
from dirspec.metrics.partition import PARTITION_METRICS
from dirspec.study.analysis.known import KNOWN, introduce
from dirspec.study.analysis.paper import STAND_INS
from dirspec.study.plan.study import Source, Study, Variant
from dirspec.study.store.records import load

_FIXED = [name for m in ("cut", "con", "rce", "wi") for name in (f"{m}_before", m, f"delta_{m}")]
_METRICS = {
    "synthetic": ["family", "alpha", "draw", *PARTITION_METRICS, "recovered"],
    "bipartition": [*PARTITION_METRICS, "balanced"],
    "acyclic_fix": ["already_acyclic", "npl", *_FIXED],
    "acyclic": [*PARTITION_METRICS, "balanced"],
    "tight": [*PARTITION_METRICS, "balanced"],
    "orders": [*ORDER_METRICS, "curves"],
    "kway": ["parts", "cut", "volume", "wi", "heaviest", "lower_bound", "balanced"],
    "memory": ["peak_memory", "lower_bound", "proved"],
}


@dataclass
class Results:
    study: Study
    facts: dict[str, dict[str, Any]]  # by graph, without the synthetic ones
    tables: dict[str, pd.DataFrame]
    readings: pd.DataFrame  # the rows of section 3 under each other reading of the paper
    unread: dict[str, str] = field(default_factory=dict)  # why each graph that failed did

    @property
    def sources(self) -> dict[str, Source]:
        """The study's graphs, without those that failed."""
        return {key: own for key, own in self.study.sources.items() if own.name not in self.unread}

    @property
    def variants(self) -> dict[str, Variant]:
        return {variant.name: variant for variant in self.study.variants(list(KNOWN))}

    def methods(self, table: str, *, ours: bool) -> list[str]:
        """The methods that ran, in the registry's order, without the variants of sweeps.

        Without `ours`, they are those of the paper's figures: a stand-in only if its original is
        missing, and all that the config adds.
        """
        ran = set(self.tables[table]["method"])
        ran -= set() if ours else {STAND_INS[name] for name in ran & STAND_INS.keys()}
        beyond = () if ours else (Origin.OURS, Origin.RIVAL)
        return [name for name, m in KNOWN.items() if name in ran and m.origin not in beyond]

    def papers(self, table: str) -> list[str]:
        """The paper's own methods among those."""
        return [m for m in self.methods(table, ours=False) if KNOWN[m].origin is not Origin.ADDED]

    @property
    def reconstructed(self) -> list[str]:
        return [name for name, facts in self.facts.items() if facts.get("reconstructed")]

    def names(self, table: str) -> list[str]:
        """The methods that ran, with their variants."""
        return list(self.tables[table]["method"].unique())

    def pivot(self, table: str, metric: str, methods: list[str]) -> pd.DataFrame:
        return pivot(self.tables[table], metric, methods)

    def failures(self) -> pd.DataFrame:
        columns = ["graph", "method", "seed", "status", "message"]
        frames = [t[columns] for name, t in self.tables.items() if name != "acyclic_fix"]
        runs = pd.concat(frames, ignore_index=True)
        return runs[runs["status"] != "ok"]


def load_results(plan: str) -> Results:
    """From a study's stored plan, beside whose folder its scores lie."""
    stored, folder = load(plan), Path(plan).parents[1]
    study = Study(stored["name"], stored["settings"])
    introduce(study.settings.get("own_methods", {}))
    facts: dict[str, dict[str, Any]] = {}
    unread: dict[str, str] = {}
    rows: dict[str, list[dict[str, Any]]] = {table: [] for table in _METRICS}
    for key, source in study.sources.items():
        scores, entry = load(folder / f"scores/{key}.json"), source.spec
        about = {"graph": source.name}
        if "failure" in scores["facts"]:
            unread[source.name] = scores["facts"]["failure"]
        elif source.synthetic:
            about |= {"family": entry["planted"], "alpha": entry["alpha"], "draw": entry["seed"]}
        else:
            facts[source.name] = scores["facts"]
        for table, found in scores["tables"].items():
            rows[table] += [about | row for row in found]
    columns = ["graph", "method", "seed", "status", "seconds"]
    tables = {t: pd.DataFrame(rows[t], columns=[*columns, *_METRICS[t], "message"]) for t in rows}
    tables = {name: table.astype({"seconds": float}) for name, table in tables.items()}
    reread = [
        {"graph": study.sources[key].name, **row}
        for key in study.reread
        for row in load(folder / f"readings/{key}.json")["rows"]
    ]
    readings = pd.DataFrame(
        reread, columns=["reading", "same_instance", *tables["acyclic_fix"].columns]
    )
    return Results(study, facts, tables, readings, unread)


def pivot(runs: pd.DataFrame, metric: str, methods: list[str]) -> pd.DataFrame:
    """A row per graph and a column per method: the median over the seeds, or NaN if all failed."""
    medians = runs[metric].astype(float).groupby([runs["graph"], runs["method"]]).median()
    return medians.unstack().reindex(index=runs["graph"].unique(), columns=methods).astype(float)


def ratios(values: pd.DataFrame, baseline: pd.Series | None = None) -> pd.DataFrame:
    """Each value over the baseline, or over its row's best. Where either is 0, both gain 1."""
    baseline = values.min(axis=1) if baseline is None else baseline
    shift = values.eq(0).any(axis=1) | baseline.eq(0)
    return values.add(shift.astype(float), axis=0).div(baseline + shift, axis=0)


def kway_factors(results: Results, metric: str) -> pd.DataFrame:
    """A row for each graph and k: the ratio to the best balanced result, or to the bound."""
    runs = results.tables["kway"]
    runs = runs.assign(graph=runs["graph"] + " in " + runs["parts"].astype(str))
    values, balanced = (pivot(runs, name, results.names("kway")) for name in (metric, "balanced"))
    if metric == "heaviest":
        return ratios(values, pivot(runs, "lower_bound", results.names("kway")).max(axis=1))
    return ratios(values[balanced == 1])


def memory_factors(results: Results, over_bound: bool) -> pd.DataFrame:
    peaks, bounds = (
        results.pivot("memory", m, results.names("memory")) for m in ("peak_memory", "lower_bound")
    )
    return ratios(peaks, bounds.max(axis=1) if over_bound else None)


def over_the_papers(results: Results, table: str, metric: str) -> pd.DataFrame:
    """Each method's ratio to the best of the paper's methods on the same graph."""
    values = results.pivot(table, metric, results.names(table))
    return ratios(values, values[results.papers(table) or list(values)].min(axis=1))


def geometric_mean(values: pd.DataFrame) -> pd.Series:
    return np.exp(np.log(values.astype(float)).mean())


def is_best(values: pd.DataFrame) -> pd.DataFrame:
    """Ties count for each method."""
    return values.le(values.min(axis=1) * (1 + 1e-9), axis=0)
