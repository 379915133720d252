"""WfCommons' WfFormat. A task's work is its runtime, and each file is a value.

A file that no task reads is kept to the end. One that no task writes is a parameter.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from dirspec.formats.numbers import as_weight
from dirspec.formats.request import Request
from dirspec.graph.digraph import Doubts, Graph
from dirspec.graph.values import Value
from dirspec.support.errors import InputError, counted, warn


class _Task(NamedTuple):
    name: str
    entry: dict[str, Any]
    runtime: Any
    inputs: dict[str, Any]  # the size of each file, if it is given
    outputs: dict[str, Any]


def _tasks(workflow: dict[str, Any]) -> Iterator[_Task]:
    """The tasks of WfFormat from version 1.5 on, which keeps runs and files apart from them."""
    files = {file["id"]: file["sizeInBytes"] for file in workflow["specification"].get("files", [])}
    runs = {run["id"]: run for run in workflow.get("execution", {}).get("tasks", [])}
    for task in workflow["specification"]["tasks"]:
        inputs, outputs = (
            {name: files.get(name) for name in task.get(key, [])}
            for key in ("inputFiles", "outputFiles")
        )
        if unsized := [name for name in outputs if name not in files]:
            raise InputError(
                f"task {task['id']} writes {unsized[0]}, whose size the file does not give"
            )
        runtime = runs.get(task["id"], {}).get("runtimeInSeconds")
        yield _Task(str(task["id"]), task, runtime, inputs, outputs)


def _older_tasks(workflow: dict[str, Any]) -> Iterator[_Task]:
    for task in workflow["tasks"]:
        files: dict[str, dict[str, Any]] = defaultdict(dict)
        for number, file in enumerate(task.get("files", [])):
            name = f"{file.get('path', '')}{file.get('name') or (task['name'], number)}"
            files[file["link"]][name] = file.get("sizeInBytes")
        if None in files["output"].values():
            raise InputError("before version 1.4 WfFormat has no bytes; migrate it with WfCommons")
        runtime = task.get("runtimeInSeconds", task.get("runtime"))
        yield _Task(str(task["name"]), task, runtime, files["input"], files["output"])


def _edges(tasks: list[_Task]) -> set[tuple[int, int]]:
    index = {task.name: v for v, task in enumerate(tasks)}
    if len(index) < len(tasks):
        raise InputError("two tasks have the same id")
    edges = set()
    for v, task in enumerate(tasks):
        parents, children = ([*map(str, task.entry.get(k, []))] for k in ("parents", "children"))
        if strangers := sorted({*parents, *children} - index.keys()):
            raise InputError(f"task {task.name} is linked to {strangers[0]}, which is no task")
        edges |= {(index[u], v) for u in parents} | {(v, index[w]) for w in children}
    return edges


def _values(tasks: list[_Task], edges: set[tuple[int, int]]) -> tuple[list[Value], list[str]]:
    """Make a `Value` of each file of a workflow, and name the files that several tasks write.

    Each writer of such a file makes its own copy, which that writer's children read.
    """
    readers = defaultdict(list)
    writers = defaultdict(list)
    values = []
    for v, task in enumerate(tasks):
        for name in task.inputs:
            readers[name].append(v)
        for name in task.outputs:
            writers[name].append(v)
    for name, writing in writers.items():
        for u in writing:
            read = [v for v in readers[name] if v != u and (len(writing) == 1 or (u, v) in edges)]
            size = as_weight(tasks[u].outputs[name])
            values.append(Value(u, size, read, not readers[name], name))
    for name, writing in readers.items():
        input_size = None if name in writers else tasks[writing[0]].inputs[name]
        if input_size is not None:
            values.append(Value(None, as_weight(input_size), writing, name=name))
    return values, [name for name, writing in writers.items() if len(writing) > 1 and readers[name]]


def workflow_graph(workflow: dict[str, Any], request: Request) -> Graph:
    request.plain_weights()
    if "jobs" in workflow:
        raise InputError("this is WfFormat before version 1.3; migrate it with WfCommons")
    tasks = list((_tasks if "specification" in workflow else _older_tasks)(workflow))
    edges = _edges(tasks)
    values, rewritten = _values(tasks, edges)
    if untimed := sum(task.runtime is None for task in tasks):
        warn(f"work is 1 for the {counted(untimed, 'task')} without a runtime")
    graph = Graph.from_edges(
        len(tasks),
        [tail for tail, _ in edges],
        [head for _, head in edges],
        names=[task.name for task in tasks],
        vertex_weights=[1 if task.runtime is None else as_weight(task.runtime) for task in tasks],
        values=values,
    )
    if added := graph.m + graph.dropped.loops - len(edges):
        warn(f"added {counted(added, 'edge')} where a task reads a file of one that is no parent")
    if not rewritten:
        return graph
    doubt = f"several tasks write {rewritten[0]}, and a reader is taken to read its parents' copies"
    return replace(graph, doubts=Doubts(rough_sizes=doubt))
