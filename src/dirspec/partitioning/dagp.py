"""The user's own dagP executable, `rMLGP`."""

import os
import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from dirspec.formats.dot_writing import format_dot
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.partitioning.balance import Balance, Bounds
from dirspec.partitioning.kway import cut_order
from dirspec.partitioning.recursion import bisect_recursively
from dirspec.support.arrays import Ints, Mask
from dirspec.support.errors import InputError, InvalidResultError, MethodError, TimeLimitError


def find_executable(executable: str | None) -> str:
    found = executable and shutil.which(os.path.expanduser(executable))
    if not found:
        problem = f"cannot run '{executable}'" if executable else "dagP is not part of dirspec"
        raise InputError(
            f"{problem}; give the path of your rMLGP with --dagp (executable= in Python, dagp: in "
            "a config), or use our multilevel-acyc or multilevel-rec"
        )
    return os.path.abspath(found)


def _call(graph: Graph, ratio: float, seed: int, executable: str, timeout: float) -> list[str]:
    """Run the dagP executable once, and read the bisection that it writes.

    It gets a fresh folder and a short name, since it reuses caches and overruns on long paths.
    """
    command = [executable, "g.dot", "2", "--ratio", f"{ratio:.10g}", "--seed", str(seed)]
    command += ["--write_parts", "1", "--use_binary_input", "0"]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        bare = Graph.from_edges(graph.n, graph.tail, graph.head)  # dagP takes only whole weights
        Path(folder, "g.dot").write_text(format_dot(bare, np.arange(graph.n)))
        try:
            status = subprocess.call(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                timeout=timeout,
            )
        except subprocess.TimeoutExpired:
            raise TimeLimitError(f"dagP gave no answer in {timeout:g} s; raise timeout") from None
        answer = Path(folder, f"g.dot.partsfile.part_2.seed_{seed}.txt")
        log.seek(0)
        said = log.read().decode(errors="replace").strip()
        if "not linked with metis" in said.lower():
            raise InputError("this dagP was built without METIS, and is far weaker so; rebuild it")
        if status or not answer.is_file():
            raise MethodError(
                f"dagP ended with status {status} and no usable partition. {said[-300:]}"
            )
        return answer.read_text(errors="replace").split()


def dagp_bisect(graph: Graph, bounds: Bounds, seed: int, executable: str, timeout: float) -> Mask:
    """dagP's verified bisection, in which the larger side may reach `bounds.high`."""
    if graph.m == 0 or graph.n < 3:  # dagP would crash
        order = priority_order(graph.adjacency, np.zeros(graph.n))
        return np.asarray(cut_order(graph, order, np.full(2, graph.vertex_weight.sum() / 2)) == 0)
    ratio = max(1.0, 2 * bounds.high / float(graph.vertex_weight.sum()))
    labels = _call(graph, ratio, max(seed, 1), executable, timeout)  # seed 0 means the clock
    if len(labels) != graph.n or set(labels) != {"0", "1"}:
        raise InvalidResultError("dagP did not split the vertices into two non-empty parts")
    zero = np.array(labels) == "0"
    for first in zero, ~zero:
        if not (first[graph.head] & ~first[graph.tail]).any():
            return np.asarray(first)
    raise InvalidResultError("dagP returned a cyclic partition")


def dagp_partition(
    graph: Graph,
    *,
    balance: Balance,
    seed: int = 1,
    executable: str | None = None,
    timeout: float = 3600,
) -> Ints:
    """dagP (Herrmann et al. 2019), by recursive bisection."""
    if balance.prescribed or balance.parts & (balance.parts - 1):
        raise InputError("dagp makes 2, 4, 8, ... equal parts; use refined-acyc for other sizes")
    run = partial(dagp_bisect, seed=seed, executable=find_executable(executable), timeout=timeout)
    if balance.is_bisection:  # pass the imbalance as it is, not rounded to whole vertices
        high = (1 + balance.imbalance) * float(graph.vertex_weight.sum()) / 2
        return bisect_recursively(graph, balance, lambda whole, _: run(whole, Bounds(0, high)))
    return bisect_recursively(graph, balance, run)
