"""`dirspec.dask.compute` against dask itself."""

import operator
import random
import threading

import dask
import dask.array as da
import dask.bag as db
import numpy as np
import pytest
from dask.callbacks import Callback
from dask.order import order
from dask.task_spec import Task, TaskRef
from threadpoolctl import threadpool_limits

import dirspec
from dirspec.benchmarks.dask_memory import COMPUTATIONS, traced_peak
from dirspec.dask import compute, steering, versions
from dirspec.dask.sizes import Estimate, Sizes, buffers

from support import random_dag


@pytest.fixture(autouse=True)
def one_blas_thread():
    with threadpool_limits(1):  # idle ones spin, beside the other tests
        yield


@pytest.fixture
def eager(monkeypatch):
    """Plans even where that does not pay."""
    monkeypatch.setattr(steering, "_SECONDS_TO_PLAN", 0)


def keys_run(call, *collections, **options):
    keys = []
    with Callback(pretask=lambda key, *_: keys.append(key)):
        call(*collections, **options)
    return keys


def test_a_cholesky_factor_takes_far_fewer_bytes():
    """With one worker, since with several the peak depends on their timing."""
    factor = COMPUTATIONS["Cholesky factor"]()
    ours = traced_peak(lambda: compute(factor, num_workers=1))
    assert ours < 0.8 * traced_peak(lambda: dask.compute(factor, scheduler="sync"))


@pytest.mark.slow
def test_sizes_that_no_metadata_gives_are_learnt_from_the_first_results(monkeypatch):
    monkeypatch.setattr("dirspec.dask.computing.stated_sizes", lambda _: {})
    factor = COMPUTATIONS["Cholesky factor"]()
    ours = traced_peak(lambda: compute(factor, num_workers=1))
    assert ours < 0.9 * traced_peak(lambda: dask.compute(factor, scheduler="sync"))


@pytest.mark.parametrize("seed", range(12))
def test_random_computations_give_dasks_results(eager, seed):
    rng, generator = random.Random(seed), np.random.default_rng(seed)
    arrays = [
        da.from_array(generator.random((12, 12)), chunks=rng.choice([3, 5])),
        da.ones((12, 12), chunks=4),
    ]
    steps = [
        operator.add,
        operator.matmul,
        lambda x, y: x.T - y.mean(axis=0),
        lambda x, y: x.rechunk((2, 6)) * y[::-1],
        lambda x, y: x.cumsum(axis=1) / (1 + abs(y).max()),
    ]
    for _ in range(4):
        arrays.append(rng.choice(steps)(*rng.choices(arrays, k=2)))
    asked = arrays[-1], {"inner": [arrays[-2].sum(), 7]}, db.range(9, 3).sum(), "text"
    options = {"num_workers": 1 + seed % 3, "optimize_graph": seed % 4 > 0}
    np.testing.assert_equal(
        compute(*asked, **options), dask.compute(*asked, scheduler="sync", **options)
    )


def test_a_frame_gives_dasks_result(eager):
    frames, pandas = pytest.importorskip("dask.dataframe"), pytest.importorskip("pandas")
    frame = frames.from_pandas(pandas.DataFrame({"a": np.arange(99) % 7, "b": 1.5}), npartitions=9)
    sums = frame.groupby("a").b.sum()
    assert compute(sums, num_workers=1)[0].equals(sums.compute())


def test_a_small_computation_and_a_well_ordered_one_are_left_to_dask():
    small = ((x := da.ones((12, 12), chunks=2)) @ x.T).sum()
    streamed = (da.ones((4000, 500), chunks=500) + 1).sum()
    for collection in small, streamed:
        ours = keys_run(compute, collection, num_workers=1)
        theirs = keys_run(dask.compute, collection, scheduler="sync")
        assert [key for key in ours if isinstance(key, tuple)] == [
            key for key in theirs if isinstance(key, tuple)
        ]


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
@pytest.mark.parametrize("workers", [1, 2])
def test_errors_and_callbacks_behave_as_in_dask(eager, error, workers):
    def fail(block):
        raise error("from the task")

    ends, x = [], da.ones((12, 12), chunks=3)
    failing = (x @ x).map_blocks(fail, meta=np.empty((0, 0)))
    with Callback(finish=lambda graph, state, failed: ends.append(failed)):
        with pytest.raises(error, match="from the task"):
            compute(failing, num_workers=workers)
        assert compute(x.sum(), num_workers=workers) == (144,)
    assert (ends, Callback.active) == ([True, False], set())


def test_one_worker_is_the_calling_thread():
    where = dask.delayed(threading.get_ident)()
    assert (
        compute(where, num_workers=1)
        == compute(where, scheduler="sync")
        == (threading.get_ident(),)
    )
    assert compute(where) != (threading.get_ident(),)
    with pytest.raises(dirspec.InputError, match="threads"):
        compute(where, scheduler="processes")


def test_a_view_adds_no_bytes():
    base, sizes = np.ones(1000), Sizes({"v-1": {"b"}, "c-1": {"b"}}, set(), set(), {})
    inputs = {identity for identity, _ in buffers(base[5:])}
    assert sizes.measure("v-1", {"a": base[::2].T}, inputs) == Estimate(0, True)
    assert sizes.measure("c-1", [(base + 1)[:1]], inputs) == Estimate(8000, False)


def test_a_dask_without_the_hooks_is_named(monkeypatch):
    monkeypatch.setattr(steering, "_STATE", {"a new name"})
    with pytest.raises(ImportError, match=f"cannot steer dask {dask.__version__}"):
        compute(da.ones(4).sum())
    monkeypatch.delattr("dask.callbacks.local_callbacks")
    with pytest.raises(ImportError, match=r"no dask\.callbacks\.local_callbacks"):
        versions.require_dask()


@pytest.mark.parametrize("seed", range(10))
def test_the_rivals_are_what_dask_ranks_and_what_it_runs(seed):
    graph, run = random_dag(seed, 30, 0.1, connected=True), []
    parents = [graph.tail[graph.head == v].tolist() for v in range(graph.n)]
    tasks = {v: Task(v, lambda *_: None, *map(TaskRef, own)) for v, own in enumerate(parents)}
    dask.get(
        tasks, list(tasks), callbacks=[(None, None, lambda key, *_: run.append(key), None, None)]
    )
    assert dirspec.topological_order(graph, "dask-run").tolist() == run
    assert dirspec.topological_order(graph, "dask").tolist() == sorted(tasks, key=order(tasks).get)
