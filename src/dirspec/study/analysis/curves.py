"""Each metric as a function of a numeric option, from a study's sweeps and grids."""

import inspect
from collections.abc import Iterator
from typing import Any

import pandas as pd

from dirspec.study.analysis.intervals import estimate, geometric
from dirspec.study.analysis.means import ratios
from dirspec.study.analysis.results import Results
from dirspec.study.plan.exhibits import numeric_options
from dirspec.study.plan.functions import keywords
from dirspec.study.plan.study import Variant

_USUAL = {
    "orders": ["mla", "bandwidth", "cut_width", "total_reuse"],
    "acyclic": ["cut", "con"],
    "bipartition": ["cut", "con", "backward"],
}
_COLUMNS = [
    *("table", "method", "option", "others", "value", "default", "metric", "graphs"),
    *("ratio", "ratio_low", "ratio_high"),
]


def _value(results: Results, variant: Variant, option: str) -> Any:
    """What a variant has for an option: from the study or the method; None if unknown."""
    method = results.method(variant.method)
    if option in (given := {**method.presets, **variant.options}) or "command" in method.entry:
        return given.get(option)
    if "function" in method.entry:
        return keywords(method.function, 1, must_know=False).defaults.get(option)
    declared = {} if method.entry else inspect.signature(method.load()).parameters
    return declared[option].default if option in declared else None


def _points(results: Results, table: str, method: str, option: str) -> Iterator[dict[str, Any]]:
    variants = [v for v in results.study.variants([method]) if option in v.swept or not v.swept]
    names, usual = [variant.name for variant in variants], _value(results, variants[0], option)
    for metric in (m for m in results.metrics(table, _USUAL[table]) if m not in ("wi", "rmce")):
        values = results.values(table, metric, list(dict.fromkeys(names)))
        values = values.drop(columns=list(results.failed_in(table)), errors="ignore")
        if names[0] not in values:
            continue
        factors = ratios(
            values.dropna(), values.dropna()[names[0]]
        )  # the same graphs at each value
        means = estimate(factors, geometric).fillna({"low": factors.min(), "high": factors.max()})
        for variant in (variant for variant in variants if variant.name in factors):
            others = variant._replace(swept=tuple(o for o in variant.swept if o != option)).setting
            yield {
                "others": others,
                "value": _value(results, variant, option),
                "default": None if variants[0].swept else usual,
                "metric": metric,
                "graphs": len(factors),
                **dict(zip(_COLUMNS[-3:], means.loc[variant.name], strict=True)),
            }


def curve_table(results: Results) -> pd.DataFrame:
    """A row for each value of an option and each metric, with its ratio to the default's."""
    rows = [
        {"table": table, "method": method, "option": option, **point}
        for table in _USUAL
        for method in dict.fromkeys(name.partition(".")[0] for name in results.names(table))
        for option in numeric_options(results.study, method)
        for point in _points(results, table, method, option)
        if isinstance(point["value"], int | float)
    ]
    return pd.DataFrame(rows, columns=_COLUMNS).drop_duplicates(_COLUMNS[:7], ignore_index=True)
