"""The table that says, for pairs of methods, whether their difference could be chance."""

from itertools import product

import pandas as pd

from dirspec.study.analysis.intervals import compare_all
from dirspec.study.analysis.results import Results

_USUAL = {
    "bipartition": ["cut", "con", "backward"],
    "acyclic": ["cut", "con"],
    "tight": ["cut"],
    "orders": ["mla", "bandwidth", "cut_width", "total_reuse"],
    "memory": ["peak_memory"],
}


def compared_metrics(results: Results, table: str) -> list[str]:
    """The metrics on which a table's methods are compared.

    They are those of `show`; or else the usual ones, the config's, and any that a method aims at.
    """
    aims = [aim for aim in map(results.objective, results.names(table)) if aim]
    return results.metrics(
        table, dict.fromkeys([*_USUAL[table], *(a for a in aims if a in results.tables[table])])
    )


def _compare(results: Results, table: str, metric: str) -> pd.DataFrame:
    names = results.contenders(table, metric)[::-1]
    tested = list(filter(results.study.in_focus, names))
    pairs = list(product(tested, (name for name in names if name not in tested)))
    found = compare_all(results.values(table, metric, names), pairs or None)
    failed = [
        " and ".join(name for name in pair if name in results.failed)
        for pair in zip(found["first"], found["second"], strict=True)
    ]
    return found.assign(table=table, metric=metric, failed=failed)[
        ["table", "metric", *found, "failed"]
    ]


def comparison_table(results: Results) -> pd.DataFrame:
    """Compare the focus with each other contender; or, where a table has no focus, all pairs."""
    found = [_compare(results, t, m) for t in _USUAL for m in compared_metrics(results, t)]
    return pd.concat([pairs for pairs in found if len(pairs)] or found[:1], ignore_index=True)
