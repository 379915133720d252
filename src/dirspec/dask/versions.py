"""What dirspec needs of dask."""

import importlib

from dirspec.support.errors import MissingPackageError, optional_import

_NEEDED = {"dask.callbacks": "local_callbacks", "dask.task_spec": "Alias", "dask.order": "order"}


def unsupported(problem: str) -> MissingPackageError:
    version = optional_import("dask", "dirspec.dask").__version__
    return MissingPackageError(
        f"dirspec.dask cannot steer dask {version}: {problem}. It is tested with dask 2025.5 and "
        "2026.11; install one of those, or call dask.compute"
    )


def require_dask() -> None:
    optional_import("dask", "dirspec.dask")
    for module, name in _NEEDED.items():
        try:
            getattr(importlib.import_module(module), name)
        except (ImportError, AttributeError):
            raise unsupported(f"it has no {module}.{name}") from None
