"""A user's command as a method."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.methods import Method, Task
from dirspec.study.isolation import untimed
from dirspec.study.own.answers import read_answer
from dirspec.study.own.instance_files import instance_file
from dirspec.study.plan.own_methods import PLACEHOLDER
from dirspec.support.arrays import Ints, sums
from dirspec.support.errors import MethodError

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


def _run(command: str, values: Mapping[str, Any]) -> None:
    variables = {f"DIRSPEC_{name}": str(value) for name, value in values.items()}
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", as_script(command, list(values))],
        env=os.environ | variables,
        stdin=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )
    said = done.stderr.decode(errors="replace")
    sys.stderr.write(said)
    if done.returncode:
        ending = (
            f"status {done.returncode}" if done.returncode > 0 else f"signal {-done.returncode}"
        )
        raise MethodError(f"the command ended with {ending}. {said.strip()[-300:]}".strip())


def _with_lone_vertices(graph: Graph, task: Task, members: Ints, answer: Ints) -> Ints:
    """Those that the file could not hold come last, or each join the lightest part."""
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


def run_command(method: Method, values: Mapping[str, Any], graph: Graph) -> Ints:
    """Its time is that of the command, with its own reading and writing but without ours."""
    with tempfile.TemporaryDirectory() as folder:
        with untimed():
            acyclic = method.task is not Task.BIPARTITION
            file = instance_file(graph, method.entry.get("format", "mtx"), acyclic)
            paths = {"graph": f"{folder}/{file.name}", "output": f"{folder}/answer.txt"}
            Path(paths["graph"]).write_text(file.text)
        answer: Ints = file.members
        if file.graph.n:
            _run(method.function, {**values, **paths})
            with untimed():
                answer = read_answer(paths["output"], file.graph, method.task, "the answer")
    return _with_lone_vertices(graph, method.task, file.members, answer)
