"""The wall times in docs/scheduling.md: `./run python -m benchmarks.side_by_side`.

Snakemake runs a generated workflow of sleeping tasks: each as a job, and merged in two ways.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import dirspec
from dirspec.datasets.generated import generate

TASKS, PARTS, SECONDS = 300, 16, 60  # the last is the work of all tasks together
SNAKEFILE = Path(__file__).parents[1] / "examples/jobs.smk"


def wall_time(graph, part):
    jobs = graph.contract(part)
    order = dirspec.topological_order(graph, "dfs")
    parts = [
        {"tasks": order[part[order] == p].tolist(), "waits_for": jobs.tail[jobs.head == p].tolist()}
        for p in range(jobs.n)
    ]
    environment = {name: value for name, value in os.environ.items() if name != "SNAKEMAKE_PROFILE"}
    command = [sys.executable, "-m", "snakemake", "-s", SNAKEFILE, f"--cores={graph.n}"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "parts.json").write_text(json.dumps({"parts": parts}))
        Path(folder, "tasks").mkdir()
        for task, work in enumerate(graph.vertex_weight / graph.vertex_weight.sum()):
            Path(folder, "tasks", str(task)).write_text(f"sleep {SECONDS * work:.4f}")
        began = time.perf_counter()
        how = {"cwd": folder, "env": environment, "capture_output": True}
        subprocess.run([*command, "--scheduler=greedy"], check=True, **how)
        return time.perf_counter() - began


if __name__ == "__main__":
    graph = generate("workflow", TASKS)
    ways = {
        "each task as a job": np.arange(graph.n),
        "the least cut": dirspec.partition(graph, PARTS, imbalance="least"),
        "the least span": dirspec.partition(graph, PARTS, objective="span"),
    }
    for name, part in ways.items():
        span = SECONDS * dirspec.partition_metrics(graph, part)["span"] / graph.vertex_weight.sum()
        print(f"{name}: {part.max() + 1} jobs, span {span:.1f} s, {wall_time(graph, part):.1f} s")
