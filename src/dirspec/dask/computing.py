"""A scheduler for one machine, and a stand-in for `dask.compute` that uses it."""

from collections.abc import Callable
from functools import partial
from numbers import Integral
from typing import Any

import dask.local
import dask.threaded
from dask.base import get_scheduler, unpack_collections
from dask.callbacks import local_callbacks
from dask.core import flatten

from dirspec.dask.steering import Steering
from dirspec.support.errors import InputError, warn

Scheduler = Callable[..., Any]


def _steered(run: Scheduler, graph: Any, keys: Any, callbacks: Any = None, **options: Any) -> Any:
    """Run one of dask's local schedulers, with our callbacks beside the user's."""
    steering = Steering(graph, set(flatten([keys])))
    with local_callbacks(callbacks) as others:
        return run(graph, keys, callbacks=[*others, steering.callbacks], **options)


def get(graph: Any, keys: Any, num_workers: int | None = None, **options: Any) -> Any:
    """dask's threaded scheduler, with the tasks of a large computation in a leaner order.

    After `dask.config.set(scheduler=dirspec.dask.get)`, it runs all that dask computes, also for
    xarray's `compute`, `load`, `persist` and `to_zarr`. A computation keeps dask's order if it is
    too small to gain, or if no better order is found.

    Args:
        graph, keys, options: As for `dask.threaded.get`.
        num_workers: The threads; as in dask if not given. With 1, all runs in the calling thread.

    >>> import dask, dask.array as da
    >>> with dask.config.set(scheduler=get):
    ...     int(da.ones((6, 6), chunks=2).sum().compute())
    36
    """
    alone = num_workers == 1 and not options.get("pool")
    run: Scheduler = dask.local.get_sync if alone else dask.threaded.get
    return _steered(run, graph, keys, num_workers=num_workers, **options)


def _with_steering(configured: Scheduler | None) -> Scheduler | None:
    """Wrap the configured scheduler so that it follows our order; None if it is not local."""
    if configured in (None, get, dask.threaded.get):
        return get
    if getattr(configured, "func", configured) in (dask.local.get_sync, dask.local.get_async):
        return partial(_steered, configured)
    return None


def compute(*collections: Any, num_workers: int | None = None, **options: Any) -> tuple[Any, ...]:
    """Compute dask collections as `dask.compute` does, in an order that needs less memory.

    It follows the scheduler that dask would use, and takes threads if none is set. For worker
    processes or a distributed `Client`, it hands over to dask with an `InputWarning`.

    Args:
        collections: Arrays, frames, bags or delayed calls; also within lists, dicts and iterators.
        num_workers: As for `get`.
        options: Those of `dask.compute`, such as `scheduler` and `optimize_graph`.

    Returns:
        A tuple with the result of each argument.

    Raises:
        InputError: For a wrong `num_workers` or `scheduler`. What a task raises is passed on.

    >>> import dask.array as da
    >>> x = da.ones((6, 6), chunks=2)
    >>> int(*compute((x @ x).sum()))
    216
    """
    if num_workers is not None:
        if not (isinstance(num_workers, Integral) and num_workers >= 1):
            raise InputError(f"num_workers must be a whole number from 1 up, not {num_workers!r}")
        options["num_workers"] = num_workers
    found, repack = unpack_collections(*collections, traverse=options.pop("traverse", True))
    if not found:
        return collections
    try:
        configured = get_scheduler(scheduler=options.pop("scheduler", None))
    except ValueError as error:
        raise InputError(f"dask knows no such scheduler: {error}") from None
    steered = _with_steering(configured)
    if steered is None:
        warn("dask keeps its own order: dirspec steers only the threads of this process")
    results = dask.compute(*found, traverse=False, scheduler=steered or configured, **options)
    return tuple(repack(results))
