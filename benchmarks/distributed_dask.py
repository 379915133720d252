"""Our order as priorities on dask's distributed scheduler.

Run it as `./run python benchmarks/distributed_dask.py`.
It needs the package distributed, which the first `./run pytest` installs.
"""

import statistics
import time
import tracemalloc

import dask
from dask.core import flatten
from dask.highlevelgraph import HighLevelGraph, MaterializedLayer
from distributed import Client

from dirspec.benchmarks.dask_memory import COMPUTATIONS
from dirspec.dask.computing import steered_scheduler
from dirspec.dask.sizes import stated_sizes
from dirspec.dask.steering import Steering


def tasks_and_our_order(collection):
    """The optimised graph, its results, and the order in which we run it on one worker."""
    found, order = {}, []
    record = (found.update, None, lambda key, *_: order.append(key), None, None)
    steering = Steering(stated_sizes([collection]))
    dask.compute(collection, scheduler=steered_scheduler(steering, 1), callbacks=[record])
    return found, list(flatten(list(steering.kept))), order


def workers_peak(client, tasks, keys, priority=None):
    layer = MaterializedLayer(tasks, annotations=priority and {"priority": priority})
    client.run(tracemalloc.start)
    client.get(HighLevelGraph({"all": layer}, {"all": set()}), keys)
    peaks = client.run(tracemalloc.get_traced_memory)
    client.run(tracemalloc.stop)
    while any(client.has_what().values()):
        time.sleep(0.01)
    return max(peak for _, peak in peaks.values())


def ratios(names, runs=2):
    """For each computation and run: the fuller worker's peak with our priorities, over without."""
    with Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as client:
        for name in names:
            tasks, keys, order = tasks_and_our_order(COMPUTATIONS[name]())
            place = {key: -i for i, key in enumerate(order)}
            workers_peak(client, tasks, keys)  # for the workers' imports
            for _ in range(runs):
                ours = workers_peak(client, tasks, keys, lambda key, own=place: own.get(key, 1))
                yield ours / workers_peak(client, tasks, keys)


if __name__ == "__main__":
    found = list(ratios(COMPUTATIONS))
    print(f"{statistics.geometric_mean(found):.2f}, from {min(found):.2f} to {max(found):.2f}")
