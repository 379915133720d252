"""The modules of earlier releases, which programs and stored records still name."""

import importlib
import sys
from types import ModuleType
from typing import Any


def _into(old: str, new: str, names: str) -> dict[str, str]:
    return {f"{old}.{name}".lstrip("."): f"{new}.{name}" for name in names.split()}


_REFINED = {
    "effort": "budget",
    "acyclic": "partitions",
    "acyclic.bisection": "partitions.acyclic_bisection",
    "acyclic.partition": "partitions.acyclic",
    "acyclic.recursion": "partitions.levels",
    **_into("acyclic", "moves", "flow stretches"),
    "directed": "partitions",
    "directed.partition": "partitions.directed",
    "multilevel": "moves.multilevel",
    **_into("multilevel", "moves.multilevel", "bisection fm links"),
    "orders.annealing": "moves.order_annealing",
    "orders.sidney": "moves.sidney",
    "parts": "partitions",
    "parts.annealing": "moves.part_annealing",
    "parts.limits": "partitions.limits",
    "parts.packing": "moves.packing",
    **_into("parts", "problems", "nets problem"),
    "peaks": "memory",
    **_into("peaks", "memory", "compression exact flows search tasks"),
}
MOVED = {  # an old name may lead to one that has moved again
    **_into("", "support", "arrays errors files fingerprint jit progress"),
    **_into("support", "support.compile", "interpreting jit lanes lanes_llvm linking lowering"),
    "support.code_cache": "support.compile.cache",
    **{f"refined.{old}": f"refined.{new}" for old, new in _REFINED.items()},
    "effort": "refined.effort",
    "metrics.verify": "graph.verify",
    "formats.onnx_shapes": "formats.onnx.shapes",
    "spy": "formats.plots",
    "ordering.refined": "refined.orders",
    **_into(
        "ordering.refined", "refined.orders", "annealing bandwidth cuts lifetimes order sidney"
    ),
    "partitioning.refined": "refined.acyclic",
    **_into("partitioning.refined", "refined.acyclic", "bisection flow partition"),
    "partitioning.refined.packing": "refined.parts.packing",
    "partitioning.spectral_acyclic": "ordering.spectral_acyclic",
}


class _Forwarder(ModuleType):
    """Stands under a module's old name, and imports the module when it is first used."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # tools probe every module that is loaded for these
            raise AttributeError(name)
        if inner := sys.modules.get(f"{self.__name__}.{name}"):
            return inner
        home = MOVED[self.__name__.removeprefix("dirspec.")]
        return getattr(importlib.import_module(f"dirspec.{home}"), name)


def forward_old_names() -> None:
    for old in MOVED:
        sys.modules.setdefault(f"dirspec.{old}", _Forwarder(f"dirspec.{old}"))
