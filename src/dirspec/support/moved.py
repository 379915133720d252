"""The module names of earlier releases, which programs and stored records still use.

Importing one gives the module that has taken its place, and a `DeprecationWarning`.
"""

import importlib
import sys
import warnings
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType


def _into(old: str, new: str, names: str) -> dict[str, str]:
    return {f"{old}.{name}".lstrip("."): f"{new}.{name}" for name in names.split()}


MOVED = {  # both without "dirspec."
    **_into("", "support", "arrays errors files fingerprint progress"),
    "jit": "support.compile.jit",
    "effort": "refined.budget",
    "spy": "formats.plots",
    **_into("support", "support.compile", "interpreting jit lanes lanes_llvm linking lowering"),
    "support.code_cache": "support.compile.cache",
    "metrics.verify": "graph.verify",
    "formats.onnx_models": "onnx.reading",
    "formats.onnx_shapes": "onnx.shapes",
    "ordering.spectral_acyclic": "partitioning.spectral_acyclic",
    **_into("ordering.refined", "refined.orders", "bandwidth cuts lifetimes order"),
    "ordering.refined.annealing": "refined.moves.order_annealing",
    "ordering.refined.sidney": "refined.moves.sidney",
    "partitioning.refined.bisection": "refined.partitions.acyclic_bisection",
    "partitioning.refined.partition": "refined.partitions.acyclic",
    **_into("partitioning.refined", "refined.moves", "flow packing"),
    "refined.effort": "refined.budget",
    "refined.acyclic.bisection": "refined.partitions.acyclic_bisection",
    "refined.acyclic.partition": "refined.partitions.acyclic",
    "refined.acyclic.recursion": "refined.partitions.levels",
    **_into("refined.acyclic", "refined.moves", "flow stretches"),
    "refined.directed.partition": "refined.partitions.directed",
    **_into("refined.multilevel", "refined.moves.multilevel", "bisection fm links"),
    "refined.orders.annealing": "refined.moves.order_annealing",
    "refined.orders.sidney": "refined.moves.sidney",
    "refined.parts.annealing": "refined.moves.part_annealing",
    "refined.parts.limits": "refined.partitions.limits",
    "refined.parts.packing": "refined.moves.packing",
    **_into("refined.parts", "refined.problems", "nets problem"),
    **_into("refined.peaks", "refined.memory", "compression exact flows search tasks"),
}
_FORMER_PACKAGES = {
    *("ordering.refined", "partitioning.refined"),
    *(f"refined.{name}" for name in ("acyclic", "directed", "multilevel", "parts", "peaks")),
}


class OldNames:
    """A finder and loader for `sys.meta_path`, which costs nothing until an old name is used."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != "dirspec" or not (old in MOVED or old in _FORMER_PACKAGES):
            return None
        return ModuleSpec(name, self, is_package=old in _FORMER_PACKAGES)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        """Put the new module in the place of the empty one. A former package stays empty."""
        if new := MOVED.get(module.__name__.removeprefix("dirspec.")):
            message = f"{module.__name__} is now dirspec.{new}; import it by that name"
            warnings.warn(message, DeprecationWarning, stacklevel=2)
            sys.modules[module.__name__] = importlib.import_module(f"dirspec.{new}")
