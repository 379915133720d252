"""A stand-in for `dask.compute` on one machine."""

from collections.abc import Callable
from numbers import Integral
from typing import Any

import dask.threaded
from dask.base import unpack_collections
from dask.callbacks import local_callbacks
from dask.core import flatten

from dirspec.dask.sizes import stated_sizes
from dirspec.dask.steering import Steering
from dirspec.support.errors import InputError

_SYNCHRONOUS = "sync", "synchronous", "single-threaded"


def steered_scheduler(steering: Steering, num_workers: int | None) -> Callable[..., Any]:
    """dask's own, with our callbacks beside the user's. They reach no other computation."""

    def get(graph: Any, keys: Any, callbacks: Any = None, **options: Any) -> Any:
        steering.kept = set(flatten(keys))
        run: Any = dask.get if num_workers == 1 else dask.threaded.get
        with local_callbacks(callbacks) as others:
            together = [*others, steering.callbacks]
            return run(graph, keys, callbacks=together, num_workers=num_workers, **options)

    return get


def compute(*collections: Any, num_workers: int | None = None, **options: Any) -> tuple[Any, ...]:
    """Compute dask collections as `dask.compute` does, in an order that needs less memory.

    Where no better order is found, or a search would take too long, dask keeps its own.

    Args:
        collections: Arrays, frames, bags or delayed calls; also within lists and dicts.
        num_workers: The threads; as in dask if not given. With 1, all runs in the calling thread.
        options: Those of `dask.compute`, such as `optimize_graph`. `scheduler` may be "threads"
            or "sync".

    Returns:
        A tuple with the result of each argument.

    Raises:
        InputError: For any other scheduler. What a task raises is passed on.

    >>> import dask.array as da
    >>> x = da.ones((6, 6), chunks=2)
    >>> int(*compute((x @ x).sum()))
    216
    """
    scheduler = options.pop("scheduler", None) or "threads"
    if scheduler not in ("threads", "threading", *_SYNCHRONOUS):
        raise InputError(f'the scheduler must be "threads" or "sync", not {scheduler!r}')
    if num_workers is not None and not (isinstance(num_workers, Integral) and num_workers >= 1):
        raise InputError(f"num_workers must be a whole number from 1 up, not {num_workers!r}")
    found, _ = unpack_collections(*collections, traverse=options.get("traverse", True))
    get = steered_scheduler(
        Steering(stated_sizes(found)), 1 if scheduler in _SYNCHRONOUS else num_workers
    )
    return tuple(dask.compute(*collections, scheduler=get, **options))
