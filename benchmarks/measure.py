"""The job that times every subject on one graph, each in a process of its own."""

import resource
import sys
import time
from contextlib import suppress
from functools import cache, partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.peers import TOLERANCE, laplacian
from benchmarks.subjects import BISECTION, YARDSTICK, Subject, subjects
from benchmarks.triangular import solve_seconds
from dirspec import api
from dirspec.compiling import compile_all
from dirspec.datasets.generated import generate
from dirspec.graph.digraph import Graph
from dirspec.graph.instances import largest_component
from dirspec.study.instances import load_instance
from dirspec.study.records import save
from dirspec.study.runner.isolation import isolated
from dirspec.support.arrays import Floats
from dirspec.support.errors import InputError, InvalidResultError

_REPEATS, _LONG_ENOUGH = 3, 0.15  # a short call counts with its best time
_DRIFT = 60  # seconds of one subject, over which a machine's speed may have changed
_MEGABYTES = 12_000  # a peer that needs more is stopped before the machine swaps
_WARM_UP = generate("mesh", 60)


def _time(subject: Subject, graph: Graph) -> tuple[float, float, Any]:
    """Time a subject. Return the seconds, the peak megabytes of the process, and the result."""
    with suppress(InputError):  # too few vertices for its parts
        subject.prepare(_WARM_UP)()  # for imports
    call = subject.prepare(graph)
    times: list[float] = []
    with threadpool_limits(1):
        while len(times) < _REPEATS and (subject.repeated or sum(times) < _LONG_ENOUGH):
            began = time.perf_counter()
            result = call()
            times.append(time.perf_counter() - began)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return min(times), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit, result


def _eigenpair(graph: Graph, vector: Floats) -> dict[str, float]:
    """Check a solver's vector by its residual.

    A solver that gave up is quick, and returns its last vector all the same.
    """
    matrix = laplacian(graph)
    x = vector / np.linalg.norm(vector)
    image = matrix @ x
    residual = float(np.linalg.norm(image - (x @ image) * x))
    # NetworkX, the most lenient of the peers, takes the tolerance relative to the matrix's norm.
    if not residual <= TOLERANCE * 2 * matrix.diagonal().max():
        raise InvalidResultError(f"not an eigenvector: the residual is {residual:.2g}")
    return {"eigenvalue": x @ image, "residual": residual}


def _quality(kind: str, graph: Graph, result: Any) -> dict[str, float]:
    try:
        if kind == "order":
            metrics = api.order_metrics(graph, result)
            return {**metrics, "solve_seconds": solve_seconds(graph, result)}
        if kind == "partition":
            return api.partition_metrics(graph, result)
    except InputError as error:
        raise InvalidResultError(str(error)) from error
    return _eigenpair(graph, result) if kind == "bisection" else {}


def _patience(subject: Subject, seconds: dict[str, float]) -> float:
    """The seconds that a subject may take.

    A peer that needs three times as long as our bisection has lost, and is stopped.
    """
    if subject.kind == "bisection" and BISECTION in seconds:
        return 5 + 3 * seconds[BISECTION]
    return 120 + 100 * seconds.get(YARDSTICK, 60)


def measure_speed(*, graph: str, case: dict[str, Any], output: str) -> None:
    """Time the methods and their peers on one graph."""
    instance = cache(partial(load_instance, graph))
    rows = []
    seconds: dict[str, float] = {}
    compile_all()  # or load the compiled code, once for all the children
    _quality("order", _WARM_UP, api.topological_order(_WARM_UP))
    yardstick, *others = subjects(case["group"], case["size"])
    retimed: list[float] = []
    for subject in yardstick, *others:
        timed = instance(subject.instance)
        if timed.n > subject.up_to:
            continue
        timed = largest_component(timed) if subject.kind == "bisection" else timed
        outcome = isolated(partial(_time, subject, timed), _patience(subject, seconds), _MEGABYTES)
        row = {**case, "vertices": timed.n, "edges": timed.m, "subject": subject.name}
        row |= {"kind": subject.kind, "status": outcome.status, "seconds": outcome.seconds}
        if outcome.status == "ok":
            seconds[subject.name], megabytes, result = outcome.result
            scored = isolated(partial(_quality, subject.kind, timed, result), 3600)
            row |= {"status": scored.status, "seconds": seconds[subject.name], "peak_mb": megabytes}
            row |= scored.result or {}
        print(row, flush=True)
        rows.append(row)
        if outcome.seconds > _DRIFT and subject is not yardstick:
            again = isolated(partial(_time, yardstick, instance(yardstick.instance)), 3600)
            retimed += [again.result[0]] if again.status == "ok" else []
    rows[0]["seconds"] = float(np.mean([rows[0]["seconds"], *retimed]))
    save(output, {"rows": rows})
