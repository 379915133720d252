"""dask computations in less memory: the scheduler `get`, and `compute` in place of dask's."""

from dirspec.dask.versions import require_dask

require_dask()

from dirspec.dask.computing import compute, get  # noqa: E402

__all__ = ["compute", "get"]
