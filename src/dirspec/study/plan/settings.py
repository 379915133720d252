"""From a study's entry in the config to its settings: checked, and with the defaults filled in."""

import os
import re
import shutil
from collections.abc import Callable, Iterator
from typing import Any

from dirspec.methods import METHODS, Method, Task, default_methods, find_method
from dirspec.options import OPTIONS
from dirspec.study.plan.collection import Collection
from dirspec.study.plan.config import Config, from_text
from dirspec.study.plan.contents import METRICS
from dirspec.study.plan.graphs import GraphList, graphs_owner
from dirspec.study.plan.migration import from_version_1
from dirspec.study.plan.own_methods import (
    REPLACEABLE,
    SHIPPED,
    check_options,
    draws_at_random,
    registry,
)
from dirspec.study.plan.study import Study, Variant, answers_any
from dirspec.support.errors import InputError, unknown

# What the settings hold beside the keys of a study's entry.
DERIVED = (
    *("own_methods", "own_metrics", "only_with_settings", "left_out", "passed_over"),
    *("seeded", "other_imbalances"),
)
_DEFAULTS = {"graphs": {}, "exclude": [], "options": {}, "sweeps": {}, "grid": {}, "seeds": [1]}
_LIMITS = {"imbalance": 0.8, "tight_imbalance": 0.03, "time_limit": 3600, "memory_limit": 0}
_KWAY = {
    "parts": [2, 4, 8],
    "imbalance": 0.03,
    "methods": ["spectral-dir-acyc", "multilevel-acyc", "refined-acyc"],
}
_MEMORY = {"methods": ["given", "dask", "dask-run", "dfs", "spectral-dir-top", "refined-top"]}
_SYNTHETIC = {
    "families": ["er", "ws", "sbm"],
    "alphas": [percent / 100 for percent in range(1, 11)],
    "draws": 5,
    "vertices": 1000,
}
_TASK_OF_LIST = {"synthetic": Task.BIPARTITION, "kway": Task.ACYCLIC, "memory": Task.ORDER}
_FOR_ONE_GRAPH = "start", "groups", "pins", "capacity", "parameter_limit"
_MOST_SETTINGS = 10_000  # of a grid


def _method_lists(settings: Config) -> Iterator[Config]:
    """Each part of the settings that has `methods`."""
    yield settings
    yield from filter(None, map(settings.get, _TASK_OF_LIST))


def _fill_in_methods(settings: Config, given: Config, dagp: str | None) -> None:
    """Give each list that the study leaves out our usual methods, and those of the config."""
    known = registry(settings["own_methods"])
    added = [known[name] for name in settings["own_methods"]]
    for_extras = {
        "kway": [m.name for m in added if m.task is Task.ACYCLIC and answers_any(m, "parts")],
        "memory": [m.name for m in added if m.task is Task.ORDER],
    }
    for extra, names in for_extras.items():
        if settings.get(extra) and "methods" not in given[extra]:
            settings[extra]["methods"] = [*settings[extra]["methods"], *names]
    usual = [
        method.name for method in (*default_methods(bool(dagp or settings.get("claims"))), *added)
    ]
    settings.setdefault("methods", list(dict.fromkeys(usual)))
    chosen = [find_method(name, among=known) for name in settings["methods"]]
    planted = [m.name for m in chosen if m.task is Task.BIPARTITION and "results" not in m.entry]
    settings["synthetic"].setdefault("methods", planted)
    for key, task in _TASK_OF_LIST.items():
        for name in (settings.get(key) or {}).get("methods", []):
            find_method(name, task, among=known)


def _leave_out_uninstalled(settings: Config, is_installed: Callable[[str], bool]) -> None:
    known = registry(settings["own_methods"])
    for owner in _method_lists(settings):
        needs = {name: known[name].package for name in owner["methods"]}
        lacking = {name: need for name, need in needs.items() if need and not is_installed(need)}
        owner["methods"] = [name for name in needs if name not in lacking]
        settings["left_out"] |= lacking


def _typed_options(method: Method, options: Config) -> Config:
    """The options with their proper types, if the method takes them."""
    if method.entry:  # they mean what its author likes
        return options
    typed = {}
    for name, value in options.items():
        if name in _FOR_ONE_GRAPH:
            raise InputError(f"{name} is for one graph; use it in the API or the command")
        typed[name] = value if name in OPTIONS and OPTIONS[name].kind is str else from_text(value)
    checked = method.check_options(typed)
    return {name: value for name, value in checked.items() if typed.get(name) is not None}


def _check_options(settings: Config) -> None:
    """Check `options`, `sweeps` and `grid`, and give their values the proper types."""
    known = registry(settings["own_methods"])
    settings["options"] = {
        name: _typed_options(find_method(name, among=known), options)
        for name, options in settings["options"].items()
    }
    for key in "sweeps", "grid":
        typed: Config = {}
        for name, lists in settings[key].items():
            method, count = find_method(name, among=known), 1
            typed[name] = {}
            for option, values in lists.items():
                typed[name][option] = [
                    _typed_options(method, {option: v}).get(option) for v in values
                ]
                count *= len(values)
            if key == "grid" and count > _MOST_SETTINGS:
                raise InputError(
                    f"the grid of {name} has {count:,} settings, over the limit of "
                    f"{_MOST_SETTINGS:,}"
                )
        settings[key] = typed


def _check_own_options(study: Study) -> None:
    """Check the options of the config's methods.

    A method that lacks an option without its sweeps or its grid runs only with those.
    """
    settings = study.settings
    used = {name for owner in _method_lists(settings) for name in owner["methods"]}
    for name, entry in settings["own_methods"].items():
        asked = [o for key in ("options", "sweeps", "grid") for o in settings[key].get(name, {})]
        try:
            needed = set(check_options(entry, asked)) - entry.get("options", {}).keys()
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        plain, *others = (needed - variant.options.keys() for variant in study.variants([name]))
        if name in used and (lacking := next(filter(None, others or [plain]), None)):
            raise InputError(f"{name} needs the option {min(lacking)}; give it under options")
        settings["only_with_settings"] += [name] * bool(plain)


def _find_dagp(settings: Config, dagp: str | None) -> None:
    """Give each method that runs dagP the path of its executable, or else the shipped answers."""
    known, options = registry(settings["own_methods"]), settings["options"]
    for owner in _method_lists(settings):
        for name in (n for n in owner["methods"] if n in REPLACEABLE and not known[n].entry):
            named = options.get(name, {}).get("executable", dagp)
            if not named and owner is settings:
                entry = {"task": METHODS[name].task.value, "results": SHIPPED}
                settings["own_methods"] = settings["own_methods"] | {name: entry}
            elif found := named and shutil.which(os.path.expanduser(named)):
                options.setdefault(name, {})["executable"] = found
            else:
                raise InputError(
                    f"{name} cannot run {named!r}; set `dagp` to the path of your rMLGP"
                )


def _check_variants(study: Study) -> None:
    """Refuse settings that would share their rows and files, such as 2 and "2"."""
    for key in "sweeps", "grid":
        for name, lists in study.settings[key].items():
            for option, values in lists.items():
                spelt = [Variant(name, {option: value}, (option,)).name for value in values]
                if twice := [text for text in spelt if spelt.count(text) > 1]:
                    raise InputError(f"{key}: two values give the setting {twice[0]}; keep one")


def _seeded(settings: Config) -> list[str]:
    """The methods that run once for each seed."""
    known = registry(settings["own_methods"])
    listed = dict.fromkeys(name for owner in _method_lists(settings) for name in owner["methods"])
    return [name for name in listed if settings["seeds"][1:] and draws_at_random(known[name])]


def _check_presentation(study: Study) -> None:
    """Check the names in `focus`, `labels` and `show`."""
    settings = study.settings
    listed = [name for owner in _method_lists(settings) for name in owner["methods"]]
    running = list(dict.fromkeys([*listed, *(variant.name for variant in study.variants(listed))]))
    if "focus" in settings and settings["focus"] not in running:
        raise InputError(f"focus: {unknown('method of this study', settings['focus'], running)}")
    for name in settings.get("labels", {}):
        if name not in study.known and name not in running:
            raise InputError(f"labels: {unknown('method', name, study.known)}")
    ours = (metric for table in ("orders", "bipartition") for metric in METRICS[table])
    metrics = [*ours, *settings["own_metrics"]]
    for name in settings.get("show", []):
        if name not in metrics:
            raise InputError(f"show: {unknown('metric', name, metrics)}")


def _spell_out_graphs(name: str, settings: Config, studies: Config, collection: Collection) -> None:
    owner = graphs_owner(name, studies)
    settings["exclude"] = list(
        dict.fromkeys(studies[owner].get("exclude", []) + settings["exclude"])
    )
    graphs = GraphList(owner, settings["exclude"], collection)
    settings["graphs"] = graphs.spell_out(studies[owner].get("graphs", {}))
    settings["passed_over"] = graphs.passed_over
    for graph in [*settings["exclude"], *([settings["spy"]] if "spy" in settings else [])]:
        if graph not in settings["graphs"]:
            raise unknown("graph", graph, settings["graphs"])


def plan_study(
    name: str, config: Config, collection: Collection, is_installed: Callable[[str], bool]
) -> Study:
    """Check a study of the config. Methods whose package is not installed are left out."""
    given: dict[str, Any] = config["studies"][name]
    settings = {**_DEFAULTS, **_LIMITS, **given, "only_with_settings": [], "left_out": {}}
    settings |= {"own_methods": config.get("methods", {}), "own_metrics": config.get("metrics", {})}
    if isinstance(settings["imbalance"], list):
        settings["imbalance"], *settings["other_imbalances"] = settings["imbalance"]
    settings.setdefault("acyclic_fix", bool(given.get("claims")) or "methods" not in given)
    planted = {"draws": 0} if given.get("synthetic") is None else given["synthetic"]
    settings["synthetic"] = _SYNTHETIC | {"tight_imbalance": settings["tight_imbalance"]} | planted
    for extra, defaults in ("kway", _KWAY), ("memory", _MEMORY):
        settings |= {extra: defaults | given[extra]} if given.get(extra) is not None else {}
    try:
        if not re.fullmatch(r"[A-Za-z][\w-]*", name, re.ASCII):
            raise InputError("name a study with letters, digits, - and _, starting with a letter")
        _fill_in_methods(settings, given, config.get("dagp"))
        _check_options(settings)
        for check in _check_variants, _check_own_options, _check_presentation:
            check(Study(name, settings))
        _leave_out_uninstalled(settings, is_installed)
        _find_dagp(settings, config.get("dagp"))
        settings["seeded"] = _seeded(settings)
        _spell_out_graphs(name, settings, config["studies"], collection)
        if config.get("version") == 1:
            from_version_1(settings, given)
    except InputError as error:
        raise InputError(f"config.studies.{name}: {error}") from None
    return Study(name, settings)
