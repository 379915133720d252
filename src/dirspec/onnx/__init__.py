"""ONNX models as graphs: reading, reordering and splitting them. `split` is the public function."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dirspec.onnx.splitting import split

__all__ = ["split"]


def _import_on_first_use(name: str) -> Any:
    """Load `split` late, so that reading a model does not load the methods."""
    if name not in __all__:
        raise AttributeError(f"module 'dirspec.onnx' has no attribute '{name}'")
    return getattr(importlib.import_module("dirspec.onnx.splitting"), name)


if not TYPE_CHECKING:
    __getattr__ = _import_on_first_use
