"""Cuts of the PolyBench instances, beside the best published ones."""

import math

import pandas as pd

from dirspec.study.analysis.means import geometric_mean
from dirspec.study.analysis.names import PUBLISHED_DAGP
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import KWAY, published_instances

_COLUMNS = [
    *("graph", "parts", "method", "cut", "best_published", "dagp_best", "dagp_mean"),
    *("ratio", "new_record"),
]


def record_table(results: Results) -> pd.DataFrame:
    """A row for each instance and method. A run that failed or is not balanced has no cut."""
    instances = published_instances(results.study)
    rows = []
    for one in results.apart(KWAY):
        cuts = one.values(KWAY, "cut", one.competing(KWAY, "cut"))
        for graph, by_method in cuts.iterrows():
            published = instances.get((graph, one.parts or 0))
            if published is None:
                continue
            for method, cut in by_method.items():
                row = {"graph": graph, "parts": one.parts, "method": method, "cut": cut}
                row["best_published"] = published.best_cut
                row["dagp_best"] = published.dagp_best_cut
                row["dagp_mean"] = published.dagp_mean_cut
                row["ratio"] = cut / published.best_cut
                row["new_record"] = cut < published.best_cut
                rows.append(row)
    place = {graph: place for place, graph in enumerate(results.study.graphs)}
    rows.sort(key=lambda row: place[row["graph"]])
    return pd.DataFrame(rows, columns=_COLUMNS)


def over_records(records: pd.DataFrame) -> pd.DataFrame:
    """Each cut over the best published one: a row for each instance, and a column per method."""
    instances = records.drop_duplicates(["graph", "parts"]).set_index(["graph", "parts"])
    factors = records.pivot(index=["graph", "parts"], columns="method", values="ratio")
    factors = factors.reindex(index=instances.index, columns=records["method"].unique())
    factors[PUBLISHED_DAGP] = instances["dagp_best"] / instances["best_published"]
    return factors.astype(float)


def means_by_parts(factors: pd.DataFrame) -> pd.DataFrame:
    """A row for each method, with its geometric mean at each number of parts and over all."""
    means = {parts: geometric_mean(rows) for parts, rows in factors.groupby("parts")}
    return pd.DataFrame({**means, "all": geometric_mean(factors)})


def mean_text(mean: float) -> str:
    return "" if math.isnan(mean) else f"{mean:.3f}"
