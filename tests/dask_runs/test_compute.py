"""`dirspec.dask.compute` against dask itself."""

import operator
import random
import sqlite3
import subprocess
import sys
import threading
from collections import OrderedDict, deque, namedtuple
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from types import SimpleNamespace

import dask
import dask.array as da
import dask.bag as db
import numpy as np
import pandas as pd
import pytest
from dask.callbacks import Callback
from dask.order import order
from dask.task_spec import Task, TaskRef
from threadpoolctl import threadpool_limits

import dirspec
from dirspec.compiling import compile_methods
from dirspec.dask import compute, get, planner, steering, versions
from dirspec.dask.sizes import Estimate, Sizes, buffers

from support import random_dag

Pair = namedtuple("Pair", "first second")


@dataclass
class Holder:
    item: object


@pytest.fixture(autouse=True)
def one_blas_thread():
    with threadpool_limits(1):  # idle ones spin, beside the other tests
        yield


@pytest.fixture
def eager(monkeypatch):
    """Plan even where that does not pay, and in this process. The list gains each plan."""
    plans = []
    monkeypatch.setattr(steering, "_FIRST_LOOK", 0)
    monkeypatch.setattr(steering, "_ROOM", 0)
    monkeypatch.setattr(planner, "seconds_for", lambda *_: 0)
    monkeypatch.setattr(
        planner, "search_in_child", lambda *dag: plans.append(planner.search(*dag)) or plans[-1]
    )
    return plans


def keys_run(call, *collections, **options):
    keys = []
    with Callback(pretask=lambda key, *_: keys.append(key)):
        call(*collections, **options)
    return keys


def most_bytes_held(call, *collections, **options):
    counts = []

    def count(key, result, graph, state, worker):
        counts.append(sum(dict(buffers(list(state["cache"].values()))).values()))

    with Callback(posttask=count):
        call(*collections, **options)
    return max(counts)


@pytest.mark.parametrize(("with_metadata", "share"), [(True, 0.8), (False, 0.9)])
def test_a_matrix_product_holds_fewer_bytes(eager, monkeypatch, with_metadata, share):
    if not with_metadata:
        monkeypatch.setattr(steering, "stated_sizes", lambda _: {})
    product = (x := da.random.default_rng(1).random((350, 350), chunks=50)) @ x.T
    ours = most_bytes_held(compute, product.sum(axis=0), num_workers=1)
    assert ours < share * most_bytes_held(dask.compute, product.sum(axis=0), scheduler="sync")


@pytest.mark.slow
@pytest.mark.parametrize(("chunk", "factor", "allowance"), [(1200, 0.85, 0), (200, 1.1, 15)])
def test_the_resident_memory_of_a_new_process(chunk, factor, allowance):
    memory = pytest.importorskip("benchmarks.dask_memory")
    compile_methods(["refined-top"])  # compiling takes memory of its own, once
    peaks = [memory.resident_memory("Cholesky factor", chunk, s).max() for s in ("dask", "dirspec")]
    assert peaks[1] <= factor * peaks[0] + allowance


def test_neither_the_import_nor_a_small_computation_loads_the_planner():
    program = """
import subprocess, sys, dask, dirspec.dask
assert "numpy" not in sys.modules
import dask.array as da
subprocess.run = None
x = da.ones((3000, 3000), chunks=500)
assert dirspec.dask.compute((x + x.T).cumsum(axis=0).max()) == (6000,)
assert not {"numba", "dirspec.api"} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_child_process_plans_as_this_one_does_and_its_failure_is_only_noted(monkeypatch):
    dag = [[], [0], [0], [1], [2]], [(1, 9, [3], False), (2, 9, [4], False)]
    assert planner.search_in_child(*dag) == planner.search(*dag)
    assert planner.search(*dag) in ([0, 1, 3, 2, 4], [0, 2, 4, 1, 3])
    monkeypatch.setattr(sys, "executable", "no-such-python")
    with pytest.warns(dirspec.InputWarning, match="the planner did not run"):
        assert planner.search_in_child(*dag) is None


def test_xarray_computes_loads_and_persists_through_the_scheduler(eager):
    xarray = pytest.importorskip("xarray")
    data = da.random.default_rng(1).random((24, 30), chunks=(2, 15))
    x = xarray.DataArray(data, {"month": ("time", np.arange(24) % 4)}, ("time", "place"))
    anomaly = (x.groupby("month") - x.groupby("month").mean()).std("time")
    expected = anomaly.compute(scheduler="sync")
    with dask.config.set(scheduler=get):
        for run in anomaly.compute, anomaly.persist, anomaly.to_dataset(name="a").load:
            before, result = len(eager), run()
            assert len(eager) > before
            np.testing.assert_equal(np.asarray(getattr(result, "a", result)), expected.values)


def test_the_scheduler_takes_a_plain_graph_and_any_form_of_keys():
    graph = {"x": 1, "y": (operator.neg, "x"), ("z", 0): (operator.add, "x", "y")}
    for keys in "y", ("z", 0), ["x", "y"], [["x"], [("z", 0), "y"]]:
        assert get(graph, keys) == dask.get(graph, keys)


FORMS = {
    "nothing": lambda a, b: (),
    "no collection": lambda a, b: (1, "text", [None]),
    "several": lambda a, b: (a, 5, b, a),
    "containers": lambda a, b: ([a, (b, 1)], {"key": a, b: 2}, {b}, OrderedDict(x=a)),
    "records": lambda a, b: (Pair(a, [b]), Holder(b)),
    "iterators": lambda a, b: ((item for item in (a, b)), iter([b]), [map(abs, [a, b])]),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("options", [{}, {"optimize_graph": False}, {"traverse": False}])
def test_every_form_of_argument_gives_dasks_result(form, options):
    def plain(results):  # without `traverse`, what holds a collection comes back as it is
        return [r if options.get("traverse", True) or np.isscalar(r) else type(r) for r in results]

    a, b = da.arange(6, chunks=2).sum(), dask.delayed(abs)(-3)
    ours, theirs = (call(*FORMS[form](a, b), **options) for call in (compute, dask.compute))
    assert (type(ours), plain(ours)) == (tuple, plain(theirs))


def test_a_generator_of_calls_is_run():
    saved = []
    assert compute(dask.delayed(lambda i: saved.append(i))(i) for i in range(3)) == ([None] * 3,)
    assert sorted(saved) == [0, 1, 2]


@pytest.mark.parametrize("where", ["config", "argument"])
def test_each_local_scheduler_runs_the_tasks_where_dask_would(where):
    def thread():
        return threading.current_thread().name.rstrip("0123456789").partition("-")[0]

    with ThreadPoolExecutor(2, "given") as pool:
        settings = [{"scheduler": name} for name in ("sync", "synchronous", "single-threaded")]
        settings += [{"scheduler": s} for s in ("threads", "Threading", pool, dask.get, get)]
        for setting in *settings, {"pool": pool}, {"num_workers": 2}:
            options = setting if where == "argument" else {}
            with dask.config.set({} if options else setting):
                call = dask.delayed(thread)()
                assert compute(call, **options) == dask.compute(call, **options), setting


def test_sqlite_works_under_the_synchronous_scheduler():
    database = sqlite3.connect(":memory:")
    with dask.config.set(scheduler="synchronous"):
        assert compute(dask.delayed(lambda: database.execute("select 7").fetchone())()) == ((7,),)
    database.close()


@pytest.mark.slow
def test_processes_and_a_client_are_left_to_dask_with_a_note():
    pytest.importorskip("distributed")
    program = """
import dask.array as da, distributed, pytest, dirspec.dask
x, noted = da.ones(8, chunks=2), lambda: pytest.warns(dirspec.InputWarning, match="its own order")
with noted():
    assert dirspec.dask.compute(x.sum(), scheduler="processes", num_workers=1) == (8,)
cluster = distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None)
with cluster, distributed.Client(cluster), noted():
    assert dirspec.dask.compute(x.persist().sum()) == (8,)
"""
    subprocess.run([sys.executable, "-c", program], check=True, timeout=200)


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
        compute(where, scheduler="no such scheduler")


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


@pytest.mark.parametrize("container", [list, deque, OrderedDict, SimpleNamespace, pd.Series])
def test_measuring_a_result_neither_recurses_nor_draws_at_random(container):
    def make():
        items = [str(number) for number in range(5000)]
        items += [items, {"all": items}]
        keyed = {str(number): item for number, item in enumerate(items)}
        return (
            container(**keyed) if container in (OrderedDict, SimpleNamespace) else container(items)
        )

    before = random.getstate(), np.random.get_state()[1].tobytes(), np.random.get_state()[2]
    assert isinstance(get({"x": (make,), "y": (type, "x")}, "y"), type)
    assert before == (
        random.getstate(),
        np.random.get_state()[1].tobytes(),
        np.random.get_state()[2],
    )


def test_a_long_list_of_arrays_is_measured_by_a_sample():
    arrays = [np.zeros(1000) for _ in range(3000)]
    assert sum(size for _, size in buffers(arrays)) == pytest.approx(24e6, rel=0.01)
