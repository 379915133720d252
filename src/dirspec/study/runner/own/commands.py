"""A user's command as a method."""

import os
import re
import signal
import subprocess
import tempfile
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.methods import Method, Task
from dirspec.partitioning.balance import Balance
from dirspec.study.plan.own_methods import PLACEHOLDER
from dirspec.study.runner.clock import untimed
from dirspec.study.runner.isolation import kill_descendants
from dirspec.study.runner.own.answers import read_answer
from dirspec.study.runner.own.instance_files import instance_file
from dirspec.support.arrays import Ints, sums
from dirspec.support.errors import MethodError

_LOGGED, _QUOTED = 1 << 20, 300  # bytes of error output: in the log, and in a failed run's message
_TOKEN = re.compile(rf"{PLACEHOLDER.pattern}|.", re.DOTALL)
_EXPANSION = {"": '"${{{}}}"', '"': "${{{}}}", "'": "'\"${{{}}}\"'"}  # within each kind of quote


def as_script(command: str, names: list[str]) -> str:
    """The command with a variable for each placeholder, so that no value is read as code."""
    script, quote, escaped = [], "", False
    for token in _TOKEN.finditer(command):
        text = token[0]
        if token[1] in names and not escaped:
            text = _EXPANSION[quote].format(f"DIRSPEC_{token[1]}")
        elif text in ("'", '"') and quote in ("", text) and not escaped:
            quote = "" if quote else text
        escaped = text == "\\" and quote != "'" and not escaped
        script.append(text)
    return "".join(script)


def _relay(stream: IO[bytes], last: bytearray) -> None:
    """Copy the start of a command's error output to the log, and keep its end in `last`."""
    logged = 0
    while chunk := os.read(stream.fileno(), _LOGGED):
        if logged < _LOGGED:
            os.write(2, chunk)
        logged += len(chunk)
        last[:] = (last + chunk)[-_QUOTED:]


def _execute(command: str, values: Mapping[str, Any]) -> None:
    """Wait for the command itself, and not for a child of it that keeps its output open."""
    variables = {f"DIRSPEC_{name}": str(value) for name, value in values.items()}
    shell = subprocess.Popen(
        ["bash", "-o", "pipefail", "-c", as_script(command, list(values))],
        env=os.environ | variables,
        stdin=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )
    last = bytearray()
    relay = threading.Thread(target=_relay, args=(shell.stderr, last), daemon=True)
    relay.start()
    status = shell.wait()
    with untimed():
        kill_descendants(os.getpid())
        relay.join(1)
    if -status in (signal.SIGINT, signal.SIGHUP):
        raise KeyboardInterrupt  # someone is stopping the workflow
    if status:
        ending = f"status {status}" if status > 0 else f"signal {-status}"
        said = last.decode(errors="replace").strip()
        raise MethodError(f"the command ended with {ending}. {said}".strip())


def _with_lone_vertices(graph: Graph, task: Task, members: Ints, answer: Ints) -> Ints:
    """Add the vertices that the file could not hold: last, or each to the lightest part."""
    lone = np.setdiff1d(np.arange(graph.n), members)
    if task is Task.ORDER:
        return np.append(members[answer], lone)
    part = np.zeros(graph.n, np.int64)
    part[members] = answer
    if len(lone):
        load = sums(answer, graph.vertex_weight[members], 2)
        for v in lone:
            part[v] = load.argmin()
            load[part[v]] += graph.vertex_weight[v]
    return part


def run(method: Method, request: dict[str, Any], balance: Balance | None, graph: Graph) -> Ints:
    """Run the command. Its time includes its own reading and writing, but not ours."""
    shape = {"parts": balance.parts, "imbalance": balance.imbalance} if balance else {}
    values = {"name": method.entry["name"], "seed": request["seed"], **shape, **request["options"]}
    with tempfile.TemporaryDirectory() as folder:
        with untimed():
            acyclic = method.task is not Task.BIPARTITION
            file = instance_file(graph, method.entry.get("format", "mtx"), acyclic)
            paths = {"graph": f"{folder}/{file.name}", "output": f"{folder}/answer.txt"}
            Path(paths["graph"]).write_text(file.text)
        answer: Ints = file.members
        if file.graph.n:
            _execute(method.function, {**values, **paths})
            with untimed():
                answer = read_answer(paths["output"], file.graph, method.task, "the answer")
    return _with_lone_vertices(graph, method.task, file.members, answer)
