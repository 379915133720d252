"""The modules of earlier releases, which programs and stored records still name."""

import importlib
import sys
from types import ModuleType
from typing import Any


def _into(old: str, new: str, names: str) -> dict[str, str]:
    return {f"{old}.{name}".lstrip("."): f"{new}.{name}" for name in names.split()}


MOVED = {
    **_into("", "support", "arrays errors files fingerprint jit progress"),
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
        home = MOVED[self.__name__.removeprefix("dirspec.")]
        return getattr(importlib.import_module(f"dirspec.{home}"), name)


def forward_old_names() -> None:
    for old in MOVED:
        sys.modules.setdefault(f"dirspec.{old}", _Forwarder(f"dirspec.{old}"))
