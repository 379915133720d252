"""The registry of methods, which the API, the command, the workflow and the tests all read.

A method is a function of a `Graph`. It receives those of the keyword arguments `balance`, `seed`
and `threads` that it declares, and the options that its entry lists.
"""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from dirspec.options import OPTIONS, objective_option, unknown_option
from dirspec.support.errors import InputError, unknown
from dirspec.support.forks import loading


class Task(StrEnum):
    BIPARTITION = "bipartition"
    ACYCLIC = "acyclic"
    ORDER = "order"


class Origin(StrEnum):
    """Where a method comes from. The paper's figures leave out those that are OURS or a RIVAL."""

    PAPER = "paper"
    STAND_IN = "stand-in"  # our implementation of the paper's dagP
    REMARK = "remark"  # suggested by the paper but not measured; runs only where a study names it
    RIVAL = "rival"  # what people use today; likewise
    OURS = "ours"
    ADDED = "added"


@dataclass(frozen=True)
class Method:
    name: str
    task: Task
    function: str  # "module:name", imported on first use
    label: str
    colour: str
    origin: Origin = Origin.ADDED
    options: tuple[str, ...] = ()
    presets: Mapping[str, Any] = field(default_factory=dict)
    entry: Mapping[str, Any] = field(default_factory=dict)  # in the config that adds it, if any
    usual: bool = True  # whether one of ours runs in a study that lists no methods
    package: str = ""  # one that it needs, and that has no wheels for some machines

    @property
    def module(self) -> str:
        return self.function.partition(":")[0]

    def load(self) -> Callable[..., Any]:
        with loading:
            return getattr(importlib.import_module(self.module), self.function.partition(":")[2])

    def check_options(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """Check a method's `options`, and add them to its presets. A value of None is left out."""
        given = {name: value for name, value in options.items() if value is not None}
        for name in given:
            if name in _CONSTRAINTS and self.name == "exact-acyc":
                raise InputError(
                    f"exact-acyc lowers the plain cut, and has no {name}; use refined-acyc"
                )
            if name not in self.options:
                raise InputError(f"{self.name}: {unknown_option(name, self.options)}")
        if self.entry:  # its options mean what its author likes
            return {**self.presets, **given}
        known = OPTIONS | {"objective": objective_option(self.task is Task.ORDER)}
        checked = {n: known[n].check(n, value) for n, value in given.items() if n in known}
        return {**self.presets, **given, **checked}


_BLUE, _ORANGE, _GREY, _GREEN = "#1f77b4", "#ff7f0e", "#7f7f7f", "#2ca02c"
_PURPLE, _BROWN, _PINK, _OLIVE, _CYAN = "#9467bd", "#8c564b", "#e377c2", "#bcbd22", "#17becf"
_DARK_GREEN, _BLACK, _RED = "#0b5d1e", "#111111", "#d62728"
_CLASSIC = {"gamma": 0.0}
_FIX = "gamma", "spectral_priority"
_CUT = *_FIX, "beta"
_CONSTRAINTS = "capacity", "parameter_limit", "groups", "pins"
_REFINED = "objective", *_CONSTRAINTS, "effort", "gamma"
_DAGP = "executable", "timeout"

# fmt: off
_ENTRIES = [
    Method("spectral-dir", Task.BIPARTITION, "dirspec.partitioning.spectral:spectral_partition",
           "Spectral-dir", _BLUE, Origin.PAPER, ("gamma",)),
    Method("spectral-classic", Task.BIPARTITION, "dirspec.partitioning.spectral:spectral_partition",
           "Spectral-classic", _ORANGE, Origin.PAPER, ("gamma",), _CLASSIC),
    Method("metis", Task.BIPARTITION, "dirspec.partitioning.undirected:metis_partition",
           "Metis", _GREY, Origin.PAPER, package="pymetis"),
    Method("kahip", Task.BIPARTITION, "dirspec.partitioning.undirected:kahip_partition",
           "KaHIP", _GREEN, Origin.PAPER, package="kahip"),
    Method("spectral-dir-p", Task.BIPARTITION, "dirspec.partitioning.spectral:p_partition",
           "Spectral-dir-p", _PURPLE, Origin.REMARK, ("gamma", "p")),
    Method("spectral-dir-chung", Task.BIPARTITION, "dirspec.partitioning.spectral:chung_partition",
           "Spectral-dir-Chung", _BROWN, Origin.REMARK, ("gamma",)),
    Method("refined-dir", Task.BIPARTITION, "dirspec.refined.partitions.directed:refined_directed",
           "Refined-dir (ours)", _BLACK, Origin.OURS, ("penalty", *_REFINED)),

    Method("spectral-dir-acyc", Task.ACYCLIC,
           "dirspec.partitioning.spectral_acyclic:spectral_acyclic",
           "Spectral-dir-acyc", _BLUE, Origin.PAPER, _CUT),
    Method("spectral-classic-acyc", Task.ACYCLIC,
           "dirspec.partitioning.spectral_acyclic:spectral_acyclic",
           "Spectral-classic-acyc", _ORANGE, Origin.PAPER, _CUT, _CLASSIC),
    Method("fm-spec-dir-acyc", Task.ACYCLIC,
           "dirspec.partitioning.spectral_acyclic:fm_spectral_acyclic",
           "FM-spec-dir-acyc", _GREY, Origin.PAPER, _CUT),
    Method("multilevel-acyc", Task.ACYCLIC,
           "dirspec.partitioning.multilevel.bisection:multilevel_partition",
           "Multilevel-acyc (ours)", _DARK_GREEN, Origin.STAND_IN, package="pymetis"),
    Method("dagp", Task.ACYCLIC, "dirspec.partitioning.dagp:dagp_partition",
           "dagP", _GREEN, Origin.PAPER, _DAGP),
    Method("by-level", Task.ACYCLIC, "dirspec.partitioning.by_level:by_level",
           "Level by level", _BROWN, Origin.RIVAL),
    Method("refined-acyc", Task.ACYCLIC, "dirspec.refined.partitions.acyclic:refined_partition",
           "Refined-acyc (ours)", _BLACK, Origin.OURS, (*_REFINED, "transfer_cost")),
    Method("exact-acyc", Task.ACYCLIC, "dirspec.refined.partitions.exact:exact_partition",
           "Exact-acyc (ours)", _RED, Origin.OURS, ("effort",), usual=False),

    Method("spectral-dir-top", Task.ORDER, "dirspec.ordering.spectral:spectral_order",
           "Spectral-dir-top", _BLUE, Origin.PAPER, _FIX),
    Method("spectral-classic-top", Task.ORDER, "dirspec.ordering.spectral:spectral_order",
           "Spectral-classic-top", _ORANGE, Origin.PAPER, _FIX, _CLASSIC),
    Method("dfs", Task.ORDER, "dirspec.ordering.dfs:dfs_order", "DFS", _PINK, Origin.PAPER),
    Method("bfs", Task.ORDER, "dirspec.ordering.bfs:bfs_order", "BFS", _OLIVE, Origin.PAPER),
    Method("cuthill-mckee", Task.ORDER, "dirspec.ordering.cuthill_mckee:cuthill_mckee_order",
           "Cuthill–McKee", _CYAN, Origin.PAPER),
    Method("gorder", Task.ORDER, "dirspec.ordering.gorder:gorder",
           "Gorder", _PURPLE, Origin.PAPER, ("window",)),
    Method("multilevel-rec", Task.ORDER, "dirspec.ordering.recursive:multilevel_order",
           "Multilevel-rec (ours)", _DARK_GREEN, Origin.STAND_IN, package="pymetis"),
    Method("dagp-rec", Task.ORDER, "dirspec.ordering.recursive:dagp_order",
           "dagP-rec", _GREEN, Origin.PAPER, _DAGP),
    Method("given", Task.ORDER, "dirspec.ordering.rivals:given_order",
           "As given", _GREY, Origin.RIVAL),
    Method("dask", Task.ORDER, "dirspec.ordering.rivals:dask_order",
           "dask.order", _BROWN, Origin.RIVAL),
    Method("dask-run", Task.ORDER, "dirspec.ordering.rivals:dask_run_order",
           "dask, as it runs", _RED, Origin.RIVAL),
    Method("refined-top", Task.ORDER, "dirspec.refined.orders.order:refined_order",
           "Refined-top (ours)", _BLACK, Origin.OURS, ("objective", "effort", "start", "gamma")),
]
# fmt: on
METHODS = {method.name: method for method in _ENTRIES}


def find_method(name: str, *tasks: Task, among: Mapping[str, Method] = METHODS) -> Method:
    """The method of this name among those for `tasks`, or for any task."""
    choices = [method.name for method in among.values() if not tasks or method.task in tasks]
    if name not in choices and isinstance(name, str) and name in among:
        makes = "an order" if among[name].task is Task.ORDER else "a partition"
        raise InputError(f"{name} makes {makes}; choose one of {', '.join(choices)}")
    if name not in choices:
        raise unknown("method", name, choices)
    return among[name]


def default_methods(with_dagp: bool) -> list[Method]:
    """List the methods that a study runs unless it names its own."""
    usual = [
        method for method in METHODS.values() if method.origin not in (Origin.REMARK, Origin.RIVAL)
    ]
    return [m for m in usual if m.usual and (with_dagp or "executable" not in m.options)]
