"""From a study's entry in the config to a `Study`: checked, and with the defaults filled in."""

import math
import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from dirspec.methods import METHODS, Method, Task, default_methods, find_method
from dirspec.metrics.order import ORDER_METRICS
from dirspec.metrics.partition import PARTITION_METRICS
from dirspec.options import OPTIONS
from dirspec.study.config.fields import from_text
from dirspec.study.config.studies import Kway, StudyConfig, Synthetic
from dirspec.study.config.whole import Config
from dirspec.study.experiments import experiments_of, variants_of
from dirspec.study.own_methods import SHIPPED, answers_any
from dirspec.study.planning.collection import Collection
from dirspec.study.planning.entries import REPLACEABLE, check_options, draws_at_random
from dirspec.study.planning.graphs import GraphList
from dirspec.study.study import Look, ManyParts, Options, Planted, Study, as_word
from dirspec.support.errors import InputError, unknown

_KWAY_METHODS = "spectral-dir-acyc", "multilevel-acyc", "refined-acyc"
_MEMORY_METHODS = "given", "dask", "dask-run", "dfs", "spectral-dir-top", "refined-top"
_FOR_ONE_GRAPH = "start", "groups", "pins", "capacity", "parameter_limit"
_OWN = "own"  # in a list of methods, it stands for those that the config adds
_MOST_SETTINGS = 10_000  # of a grid


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list) else [value]


def _planted(given: StudyConfig, version: int) -> Planted:
    asked = given.synthetic or Synthetic(draws=0)
    tight = given.tight_imbalance if version > 1 else None
    if "tight_imbalance" in asked.model_fields_set:
        tight = asked.tight_imbalance
    return Planted(
        asked.parameters(), asked.alphas, asked.draws, _as_list(asked.vertices), [], tight
    )


def _many_parts(given: Kway) -> ManyParts:
    many = ManyParts(given.parts, given.imbalance, given.objectives, [])
    if "objectives" in given.model_fields_set and given.objectives:
        many.headline = given.objectives[0]
    return many


def _without_methods_and_graphs(name: str, config: Config) -> Study:
    given = config.studies[name]
    imbalance, *other_imbalances = _as_list(given.imbalance)
    acyclic_fix = given.acyclic_fix
    if acyclic_fix is None:  # in version 1, every study measured it
        acyclic_fix = config.version == 1 or given.claims or given.methods is None
    return Study(
        name=name,
        graphs={},
        exclude=given.exclude,
        methods=[],
        options=given.options,
        sweeps=given.sweeps,
        grid=given.grid,
        seeds=given.seeds,
        imbalance=imbalance,
        other_imbalances=other_imbalances,
        tight_imbalance=given.tight_imbalance,
        acyclic_fix=acyclic_fix,
        optimum=given.optimum,
        time_limit=given.time_limit,
        memory_limit=given.memory_limit,
        synthetic=_planted(given, config.version),
        kway=_many_parts(given.kway or Kway()),
        memory_methods=[],
        claims=given.claims,
        focus=given.focus,
        show=given.show,
        labels=given.labels,
        figures=Look(**given.figures.model_dump()),
        spy=given.spy,
        checksums=given.checksums.model_dump(),
        own_methods={name: entry.given() for name, entry in config.methods.items()},
        own_metrics={name: entry.given() for name, entry in config.metrics.items()},
        only_with_settings=[],
        seeded=[],
        uninstalled={},
        ignored_files=[],
    )


def _fill_in_methods(study: Study, given: StudyConfig, dagp: str | None) -> None:
    """Give each list that the study leaves out our usual methods, and those of the config."""
    known = study.known
    added = [known[name] for name in study.own_methods]

    def chosen(listed: list[str] | None, usual: list[str], *tasks: Task) -> list[str]:
        names = []
        for name in usual if listed is None else listed:
            if name == _OWN and name not in known:
                names += [own for own in usual if own in study.own_methods]
            else:
                names.append(find_method(name, *tasks, among=known).name)
        return list(dict.fromkeys(names))

    usual = [method.name for method in [*default_methods(bool(dagp or study.claims)), *added]]
    study.methods = chosen(given.methods, usual)
    usual = [
        name
        for name in study.methods
        if known[name].task is Task.BIPARTITION and "results" not in known[name].entry
    ]
    planted = given.synthetic or Synthetic()
    study.synthetic.methods = chosen(planted.methods, usual, Task.BIPARTITION)
    if given.kway:
        usual = [m.name for m in added if m.task is Task.ACYCLIC and answers_any(m, "parts")]
        study.kway.methods = chosen(given.kway.methods, [*_KWAY_METHODS, *usual], Task.ACYCLIC)
    if given.memory:
        usual = [*_MEMORY_METHODS, *(method.name for method in added if method.task is Task.ORDER)]
        study.memory_methods = chosen(given.memory.methods, usual, Task.ORDER)


def _typed_options(method: Method, options: Options) -> Options:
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


def _typed_lists(method: Method, lists: dict[str, list[Any]], key: str) -> dict[str, list[Any]]:
    """Type the values of a sweep or a grid. Refuse two that would share a row, as 2 and "2"."""
    typed = {}
    for option, values in lists.items():
        typed[option] = [_typed_options(method, {option: value}).get(option) for value in values]
        texts = [as_word(value) for value in typed[option]]
        if twice := [text for text in texts if texts.count(text) > 1]:
            setting = f"{method.name}.{option}={twice[0]}"
            raise InputError(f"{key}: two values give the setting {setting}; keep one")
    return typed


def _type_options(study: Study) -> None:
    """Check `options`, `sweeps` and `grid`, and give their values the proper types."""
    known = study.known

    def method(name: str) -> Method:
        return find_method(name, among=known)

    for name, lists in study.grid.items():
        count = math.prod(map(len, lists.values()))
        if count > _MOST_SETTINGS:
            raise InputError(
                f"the grid of {name} has {count:,} settings, over the limit of {_MOST_SETTINGS:,}"
            )
    study.options = {n: _typed_options(method(n), given) for n, given in study.options.items()}
    study.sweeps = {
        n: _typed_lists(method(n), given, "sweeps") for n, given in study.sweeps.items()
    }
    study.grid = {n: _typed_lists(method(n), given, "grid") for n, given in study.grid.items()}


def _check_own_options(study: Study) -> None:
    """Check the options of the config's methods.

    A method that lacks an option without its sweeps or its grid runs only with those.
    """
    for name, entry in study.own_methods.items():
        asked = [
            o for lists in (study.options, study.sweeps, study.grid) for o in lists.get(name, {})
        ]
        with _within(name):
            needed = set(check_options(entry, asked)) - entry.get("options", {}).keys()
        plain, *others = (needed - variant.options.keys() for variant in study.variants([name]))
        lacking = next(filter(None, others or [plain]), None)
        if lacking and name in study.listed_methods:
            raise InputError(f"{name} needs the option {min(lacking)}; give it under options")
        if plain:
            study.only_with_settings.append(name)


def _check_presentation(study: Study) -> None:
    """Check the names in `focus`, `labels` and `show`."""
    variants = [variant.name for variant in study.variants(study.listed_methods)]
    running = list(dict.fromkeys([*study.listed_methods, *variants]))
    if study.focus is not None and study.focus not in running:
        raise InputError(f"focus: {unknown('method of this study', study.focus, running)}")
    for name in study.labels:
        if name not in study.known and name not in running:
            raise InputError(f"labels: {unknown('method', name, study.known)}")
    metrics = [*ORDER_METRICS, *PARTITION_METRICS, "span", *study.own_metrics]
    for name in study.show:
        if name not in metrics:
            raise InputError(f"show: {unknown('metric', name, metrics)}")


def _leave_out_uninstalled(study: Study, is_installed: Callable[[str], bool]) -> None:
    known = study.known
    for name in study.listed_methods:
        if known[name].package and not is_installed(known[name].package):
            study.uninstalled[name] = known[name].package
    for names in study.method_lists:
        names[:] = [name for name in names if name not in study.uninstalled]


def _find_dagp(study: Study, dagp: str | None) -> None:
    """Give each method that runs dagP the path of its executable, or else the shipped answers."""
    for name in REPLACEABLE:
        if name not in study.listed_methods or name in study.own_methods:
            continue
        named = study.options.get(name, {}).get("executable", dagp)
        if not named and name not in [*study.kway.methods, *study.memory_methods]:
            study.own_methods[name] = {"task": METHODS[name].task.value, "results": SHIPPED}
        elif found := named and shutil.which(os.path.expanduser(named)):
            study.options.setdefault(name, {})["executable"] = found
        else:
            raise InputError(f"{name} cannot run {named!r}; set `dagp` to the path of your rMLGP")


def _graphs_owner(name: str, config: Config) -> str:
    """The study whose `graphs` this one has: itself, unless it gives another's name for them."""
    seen = [name]
    while isinstance(other := config.studies[seen[-1]].graphs, str):
        if other not in config.studies:
            raise InputError(f"graphs: {unknown('study', other, config.studies)}. Or give a list")
        if other in seen:
            raise InputError(f"the studies {' and '.join(seen)} take their graphs from each other")
        seen.append(other)
    return seen[-1]


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def plan_methods(name: str, config: Config, is_installed: Callable[[str], bool]) -> Study:
    """Check a study but for its graphs. Methods whose package is not installed are left out."""
    with _within(f"config.studies.{name}"):
        if not re.fullmatch(r"[A-Za-z][\w-]*", name, re.ASCII):
            raise InputError("name a study with letters, digits, - and _, starting with a letter")
        study = _without_methods_and_graphs(name, config)
        _fill_in_methods(study, config.studies[name], config.dagp)
        _type_options(study)
        _check_own_options(study)
        _check_presentation(study)
        _leave_out_uninstalled(study, is_installed)
        _find_dagp(study, config.dagp)
        if len(study.seeds) > 1:
            study.seeded = [m for m in study.listed_methods if draws_at_random(study.known[m])]
        _graphs_owner(name, config)
    return study


def plan_graphs(study: Study, config: Config, collection: Collection) -> None:
    """Give a study one entry for each of its graphs. This may fetch the collection's index."""
    owner = _graphs_owner(study.name, config)
    study.exclude = list(dict.fromkeys([*config.studies[owner].exclude, *study.exclude]))
    with _within(f"config.studies.{study.name}"):
        graphs = GraphList(owner, study.exclude, collection)
        study.graphs = graphs.expand(config.studies[owner].graphs)
        study.ignored_files = graphs.ignored
        for graph in [*study.exclude, study.spy]:
            if graph is not None and graph not in study.graphs:
                raise unknown("graph", graph, study.graphs)


def idle_keys(study: Study) -> list[str]:
    """Say which of a study's keys can have no effect. Its graphs must have been planned."""
    experiments = experiments_of(study)
    if not experiments or study.uninstalled:  # then the cause lies elsewhere, and is reported
        return []
    idle = [
        f"options.{name} has no effect, since the study does not run {name}"
        for name, options in study.options.items()
        if options and name not in study.listed_methods
    ]
    running = variants_of(study)
    for key, by_method in ("sweeps", study.sweeps), ("grid", study.grid):
        for name in by_method:
            settings = [variant for variant in study.variants([name]) if variant.setting]
            if settings and not any(variant.name in running for variant in settings):
                idle.append(f"{key}.{name} has no effect, since no experiment runs its settings")
    columns = {name for e in experiments for name in (*e.columns, *e.own_metrics(study))}
    idle += [
        f"show: {metric} has no effect, since no table of the study has it"
        for metric in study.show
        if metric not in columns
    ]
    return idle
