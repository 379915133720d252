"""The search for a leaner order, in a process of its own that gives its memory back when it ends.

This file is also that process's program, which therefore does not import dask.
"""

import json
import os
import subprocess
import sys
from typing import Any

from dirspec.support.errors import warn

BYTES = 170e6  # what the process holds, with NumPy, SciPy and Numba


def seconds_for(tasks: int, dependencies: int) -> float:
    """How long a plan is reckoned to take, once the code is compiled."""
    return 1.2 + 5e-5 * (tasks + dependencies)


def search(parents: list[list[int]], values: list[Any]) -> list[int]:
    """An order with a low peak, for the attributes of a `Remaining`."""
    from dirspec.api import topological_order
    from dirspec.graph.digraph import Graph
    from dirspec.graph.values import Value

    tails = [u for needed in parents for u in needed]
    heads = [v for v, needed in enumerate(parents) for _ in needed]
    graph = Graph.from_edges(len(parents), tails, heads, values=[Value(*value) for value in values])
    # The exact stages of the objective peak_memory gain little here, and take far longer.
    return list(topological_order(graph, objective="peak_live", threads=1).tolist())


def search_in_child(parents: list[list[int]], values: list[Any]) -> list[int] | None:
    """Run `search` in a new process. If that fails, say so and return None."""
    paths = os.pathsep.join(map(str, sys.path))
    environment = os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"}
    try:
        if getattr(sys, "frozen", False):  # there, sys.executable is the user's own program
            raise OSError("a frozen program has no interpreter")
        answer = subprocess.run(
            [sys.executable, "-P", __file__],
            input=json.dumps([parents, values]).encode(),
            stdout=subprocess.PIPE,  # its other stream tells the user when it compiles
            env=environment,
            check=True,
        )
        return list(json.loads(answer.stdout.splitlines()[-1]))
    except (OSError, ValueError, IndexError, subprocess.CalledProcessError) as error:
        warn(f"dask keeps its own order, since the planner did not run: {error}")
        return None


if __name__ == "__main__":
    print(json.dumps(search(*json.load(sys.stdin))))
