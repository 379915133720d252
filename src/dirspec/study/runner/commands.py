"""A user's command as a method, and the instance as a file that it can read."""

import os
import re
import signal
import subprocess
import tempfile
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from dirspec.formats.dot_writing import format_dot
from dirspec.formats.results import format_matrix
from dirspec.graph.digraph import Graph
from dirspec.methods import Method, Task
from dirspec.ordering.rivals import given_order
from dirspec.partitioning.balance import Balance
from dirspec.partitioning.undirected import symmetrise
from dirspec.study.own_methods import PLACEHOLDER
from dirspec.study.runner.answers import read_answer
from dirspec.study.runner.clock import untimed
from dirspec.study.runner.isolation import kill_descendants
from dirspec.support.arrays import Ints, sums
from dirspec.support.errors import MethodError

_LOGGED = 1 << 20  # bytes of a command's error output that go to the log
_QUOTED = 300  # and that a failed run's message quotes
_TOKEN = re.compile(rf"{PLACEHOLDER.pattern}|.", re.DOTALL)
_EXPANSION = {"": '"${{{}}}"', '"': "${{{}}}", "'": "'\"${{{}}}\"'"}  # within each kind of quote


def _edges(graph: Graph, plain: str, weighted: str) -> str:
    line = plain if (graph.weight == 1).all() else weighted
    edges = zip(graph.tail.tolist(), graph.head.tolist(), graph.weight.tolist(), strict=True)
    return "".join(line.format(*edge) for edge in edges)


def _edge_list(graph: Graph) -> str:
    return _edges(graph, "{} {}\n", "{} {} {:.17g}\n")


def _dot(graph: Graph) -> str:
    """DOT with spaces around the arrows, so that a script can split a line into its words."""
    return (
        format_dot(replace(graph, vertex_size=None), np.arange(graph.n))
        .replace("->", " -> ")
        .replace(" ;", ";")
    )


def _metis(graph: Graph) -> str:
    start, neighbours, weight, work = symmetrise(graph)
    has_work = bool((work != 1).any())
    has_weights = bool((weight != 1).any())
    entries = np.column_stack([neighbours + 1, weight])[:, : 1 + has_weights]
    code = f" 0{has_work:d}{has_weights:d}" if has_work or has_weights else ""
    lines = [f"{graph.n} {len(neighbours) // 2}{code}"]
    for v in range(graph.n):
        numbers = entries[start[v] : start[v + 1]].ravel().tolist()
        if has_work:
            numbers.insert(0, work[v])
        lines.append(" ".join(map(str, numbers)))
    return "\n".join(lines) + "\n"


class _Format(NamedTuple):
    write: Callable[[Graph], str]
    first: int  # the number of the first vertex
    suffix: str


_FORMATS = {
    "mtx": _Format(lambda graph: format_matrix(graph, np.arange(graph.n)), 1, "mtx"),
    "edgelist": _Format(_edge_list, 0, "edges"),
    "dot": _Format(_dot, 0, "dot"),
    "metis": _Format(_metis, 1, "graph"),
}


class InstanceFile(NamedTuple):
    name: str
    text: str
    graph: Graph  # as the file has it
    members: Ints  # the vertex of the instance for each of the file's


def instance_file(graph: Graph, format: str, acyclic: bool) -> InstanceFile:
    """Write the instance in the format that a command asks for.

    An edge list cannot hold a vertex without edges. METIS's format has no directions, so there
    the edges of a DAG run from the smaller number to the larger.
    """
    members: Ints = np.arange(graph.n)
    if format == "edgelist":
        members = np.union1d(graph.tail, graph.head)
    elif format == "metis" and acyclic:
        members = given_order(graph)
    write, first, suffix = _FORMATS[format]
    numbered = replace(graph.subgraph(members), labels=range(first, first + len(members)))
    return InstanceFile(f"instance.{suffix}", write(numbered), numbered, members)


def as_script(command: str, names: list[str]) -> str:
    """The command with a variable for each placeholder, so that no value is read as code."""
    script = []
    quote = ""
    escaped = False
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
