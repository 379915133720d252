"""All scores of a study as data frames, and the comparisons that tables and figures share."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dirspec.methods import METHODS, Origin
from dirspec.metrics.order import ORDER_METRICS
from dirspec.metrics.partition import PARTITION_METRICS
from dirspec.study.plan.study import Study, Variant
from dirspec.study.store.records import load

_FIXED = [name for m in ("cut", "con", "rce", "wi") for name in (f"{m}_before", m, f"delta_{m}")]
_METRICS = {
    "synthetic": ["family", "alpha", "draw", *PARTITION_METRICS, "recovered"],
    "bipartition": [*PARTITION_METRICS, "balanced"],
    "acyclic_fix": ["already_acyclic", "npl", *_FIXED],
    "acyclic": [*PARTITION_METRICS, "balanced"],
    "orders": [*ORDER_METRICS, "curves"],
}


@dataclass
class Results:
    study: Study
    facts: dict[str, dict[str, Any]]  # by graph, without the synthetic ones
    tables: dict[str, pd.DataFrame]

    @property
    def variants(self) -> dict[str, Variant]:
        return {variant.name: variant for variant in self.study.variants(list(METHODS))}

    def methods(self, table: str, *, ours: bool) -> list[str]:
        """The methods that ran, in the registry's order, without the variants of sweeps."""
        ran = set(self.tables[table]["method"])
        return [n for n, m in METHODS.items() if n in ran and (ours or m.origin is not Origin.OURS)]

    def pivot(self, table: str, metric: str, methods: list[str]) -> pd.DataFrame:
        return pivot(self.tables[table], metric, methods)

    def failures(self) -> pd.DataFrame:
        columns = ["graph", "method", "seed", "status", "message"]
        frames = [t[columns] for name, t in self.tables.items() if name != "acyclic_fix"]
        runs = pd.concat(frames, ignore_index=True)
        return runs[runs["status"] != "ok"]


def load_results(spec: dict[str, Any], inputs: list[str]) -> Results:
    """`spec` is a `Study` as a dict, and `inputs` begins with the scores of each of its graphs."""
    study = Study(spec["name"], spec["settings"])
    facts: dict[str, dict[str, Any]] = {}
    rows: dict[str, list[dict[str, Any]]] = {table: [] for table in _METRICS}
    for source, path in zip(study.sources.values(), inputs, strict=False):
        scores, entry = load(path), source.spec
        about = {"graph": source.name}
        if source.synthetic:
            about |= {"family": entry["planted"], "alpha": entry["alpha"], "draw": entry["seed"]}
        else:
            facts[source.name] = scores["facts"]
        for table, found in scores["tables"].items():
            rows[table] += [about | row for row in found]
    columns = ["graph", "method", "seed", "status", "seconds"]
    tables = {t: pd.DataFrame(rows[t], columns=[*columns, *_METRICS[t], "message"]) for t in rows}
    return Results(study, facts, tables)


def pivot(runs: pd.DataFrame, metric: str, methods: list[str]) -> pd.DataFrame:
    """A row per graph and a column per method: the median over the seeds, or NaN if all failed."""
    medians = runs[metric].astype(float).groupby([runs["graph"], runs["method"]]).median()
    return medians.unstack().reindex(index=runs["graph"].unique(), columns=methods).astype(float)


def ratios(values: pd.DataFrame, baseline: pd.Series | None = None) -> pd.DataFrame:
    """Each value over the baseline, or over its row's best. Where either is 0, both gain 1."""
    baseline = values.min(axis=1) if baseline is None else baseline
    shift = values.eq(0).any(axis=1) | baseline.eq(0)
    return values.add(shift.astype(float), axis=0).div(baseline + shift, axis=0)


def geometric_mean(values: pd.DataFrame) -> pd.Series:
    return np.exp(np.log(values.astype(float)).mean())


def is_best(values: pd.DataFrame) -> pd.DataFrame:
    """Ties count for each method."""
    return values.le(values.min(axis=1) * (1 + 1e-9), axis=0)
