"""dask computations in less memory: `dirspec.dask.compute` in place of `dask.compute`."""

from dirspec.dask.versions import require_dask

require_dask()

from dirspec.dask.computing import compute  # noqa: E402
from dirspec.dask.planning import load_planner  # noqa: E402

__all__ = ["compute"]
load_planner()
