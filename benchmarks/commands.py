"""The jobs that time whole commands: on a first run, and from file to file on a huge graph."""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from dirspec.datasets.generated import generate
from dirspec.study.records import save
from dirspec.support.errors import MethodError

IMPORT = "import scipy.sparse"
_SAVE = "import sys; from benchmarks.commands import save_graph; save_graph(*sys.argv[1:])"


def save_graph(kind: str, vertices: str, path: str) -> None:
    graph = generate(kind, int(vertices))
    header = f"%%MatrixMarket matrix coordinate pattern general\n{graph.n} {graph.n} {graph.m}"
    np.savetxt(
        path, np.column_stack([graph.tail, graph.head]) + 1, "%d", header=header, comments=""
    )


def _run(*arguments: str, **environment: str) -> dict[str, float]:
    """Run Python with these arguments, and return its seconds and its peak megabytes."""
    began = time.perf_counter()
    quiet = subprocess.DEVNULL
    child = subprocess.Popen(
        [sys.executable, *arguments], stdout=quiet, env=os.environ | environment
    )
    _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode:
        raise MethodError(f"python {' '.join(arguments)} failed")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return {"seconds": time.perf_counter() - began, "peak_mb": usage.ru_maxrss / unit}


def _row(graph: str, subject: str, *measured: dict[str, float]) -> dict[str, Any]:
    best = min(measured, key=lambda run: run["seconds"])
    return {"graph": graph, "subject": subject, "kind": "command", "status": "ok", **best}


def measure_first_runs(*, output: str) -> None:
    """Time commands that each begin with an empty cache."""
    rows = [_row("first run", IMPORT, *(_run("-c", IMPORT) for _ in range(5)))]
    with TemporaryDirectory() as folder:
        Path(folder, "tiny").write_text("a b\nb c\na d\nd e\nc e\na e\nb f\n")
        save_graph("conjugate-gradient", "10000", f"{folder}/large")
        for command, file, repeats in (
            ("info", "tiny", 5),
            ("order", "tiny", 5),
            ("partition", "tiny", 5),
            ("order", "large", 3),
        ):
            caches = (f"{folder}/{command}-{file}-{turn}" for turn in range(repeats))
            runs = [
                _run("-m", "dirspec", command, f"{folder}/{file}", DIRSPEC_CACHE=c) for c in caches
            ]
            rows.append(_row("first run", f"{command} {file}", *runs))
    save(output, {"rows": rows})


def measure_whole_command(*, vertices: int, output: str) -> None:
    """Time `dirspec order` on a mesh, on all cores: reading, ordering and writing."""
    with TemporaryDirectory() as folder:
        for size in 1000, vertices:  # the small one fills the cache
            _run("-c", _SAVE, "mesh", str(size), f"{folder}/mesh.mtx")  # apart, for its memory
            measured = _run("-m", "dirspec", "order", f"{folder}/mesh.mtx", "-o", f"{folder}/order")
    save(output, {"rows": [_row(f"mesh-{vertices}", "dirspec order", measured)]})
