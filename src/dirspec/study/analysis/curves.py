"""Each metric as a function of a numeric option, from a study's sweeps and grids."""

import inspect
from collections.abc import Iterator
from typing import Any

import pandas as pd

from dirspec.study.analysis.intervals import estimate, geometric
from dirspec.study.analysis.means import ratios
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import EXPERIMENTS, Experiment
from dirspec.study.planning.functions import keywords
from dirspec.study.study import Variant

_COLUMNS = [
    *("table", "method", "option", "others", "value", "default", "metric", "graphs"),
    *("ratio", "ratio_low", "ratio_high"),
]


def _value(variant: Variant, option: str) -> Any:
    """Look up a variant's value for an option, or the method's default. None if it is unknown."""
    method = variant.method
    given = {**method.presets, **variant.options}
    if option in given or "command" in method.entry:
        return given.get(option)
    if "function" in method.entry:
        return keywords(method.function, 1, must_know=False).defaults.get(option)
    declared = {} if method.entry else inspect.signature(method.load()).parameters
    return declared[option].default if option in declared else None


def _points(
    results: Results, experiment: Experiment, method: str, option: str
) -> Iterator[dict[str, Any]]:
    variants = [v for v in results.study.variants([method]) if option in v.setting or not v.setting]
    variants = [variant for variant in variants if variant.name in results.names(experiment)]
    if not variants:
        return
    names = list(dict.fromkeys(variant.name for variant in variants))
    default = None if variants[0].setting else _value(variants[0], option)
    for metric in results.metrics(experiment, experiment.compared):
        values = results.values(experiment, metric, names)
        values = values.drop(columns=list(results.failed_in(experiment)), errors="ignore")
        if metric in ("wi", "rmce") or names[0] not in values:
            continue
        values = values.dropna()  # so that each value has the same graphs
        factors = ratios(values, values[names[0]])
        means = estimate(factors, geometric).fillna({"low": factors.min(), "high": factors.max()})
        for variant in (variant for variant in variants if variant.name in factors):
            others = {name: value for name, value in variant.setting.items() if name != option}
            yield {
                "others": variant._replace(setting=others).setting_text,
                "value": _value(variant, option),
                "default": default,
                "metric": metric,
                "graphs": len(factors),
                **dict(zip(_COLUMNS[-3:], means.loc[variant.name], strict=True)),
            }


def _curves(results: Results, experiment: Experiment) -> pd.DataFrame:
    rows = [
        {"table": experiment.name, "method": method, "option": option, **point}
        for method in dict.fromkeys(results.method(n).name for n in results.names(experiment))
        for option in results.study.numeric_options(method)
        for point in _points(results, experiment, method, option)
        if isinstance(point["value"], int | float)
    ]
    points = pd.DataFrame(rows, columns=_COLUMNS).drop_duplicates(_COLUMNS[:7])
    return results.with_parts(points, 1)


def curve_table(results: Results) -> pd.DataFrame:
    """A row for each value of an option and each metric, with its ratio to the default's."""
    each = [
        _curves(one, experiment)
        for experiment in reversed(EXPERIMENTS)
        if experiment.sweeps
        for one in results.apart(experiment)
    ]
    filled = [points for points in each if len(points)]
    return pd.concat(filled, ignore_index=True) if filled else pd.DataFrame(columns=_COLUMNS)
