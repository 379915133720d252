"""WfCommons' WfFormat. A task's work is its runtime, and its size the bytes of its output files."""

from collections.abc import Iterator
from typing import Any

from dirspec.formats.numbers import as_weight
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, counted, note

Task = tuple[str, dict[str, Any], Any, list[Any]]  # id, entry, runtime, and sizes of the outputs


def _tasks(workflow: dict[str, Any]) -> Iterator[Task]:
    """From version 1.5 on, which keeps runs and files apart from the tasks."""
    files = {file["id"]: file["sizeInBytes"] for file in workflow["specification"].get("files", [])}
    runs = {run["id"]: run for run in workflow.get("execution", {}).get("tasks", [])}
    for task in workflow["specification"]["tasks"]:
        outputs = dict.fromkeys(task.get("outputFiles", []))
        for name in outputs.keys() - files.keys():
            raise InputError(f"task {task['id']} writes {name}, whose size the file does not give")
        runtime = runs.get(task["id"], {}).get("runtimeInSeconds")
        yield task["id"], task, runtime, [files[name] for name in outputs]


def _older_tasks(workflow: dict[str, Any]) -> Iterator[Task]:
    for task in workflow["tasks"]:
        outputs = [file for file in task.get("files", []) if file["link"] == "output"]
        if any("sizeInBytes" not in file for file in outputs):
            raise InputError("before version 1.4 WfFormat has no bytes; migrate it with WfCommons")
        sizes = [file["sizeInBytes"] for file in outputs]
        yield task["name"], task, task.get("runtimeInSeconds", task.get("runtime")), sizes


def workflow_graph(workflow: dict[str, Any], request: Request) -> Graph:
    request.plain_weights()
    tasks = list((_tasks if "specification" in workflow else _older_tasks)(workflow))
    index = {str(name): v for v, (name, *_) in enumerate(tasks)}
    if len(index) < len(tasks):
        raise InputError("two tasks have the same id")
    edges = set()
    for v, (name, task, _, _) in enumerate(tasks):
        parents, children = ([*map(str, task.get(key, []))] for key in ("parents", "children"))
        for other in {*parents, *children} - index.keys():
            raise InputError(f"task {name} is linked to {other}, which is no task")
        edges |= {(index[u], v) for u in parents} | {(v, index[w]) for w in children}
    if untimed := sum(runtime is None for _, _, runtime, _ in tasks):
        note(f"work is 1 for the {counted(untimed, 'task')} without a runtime")
    return Graph.from_edges(
        len(tasks),
        [tail for tail, _ in edges],
        [head for _, head in edges],
        names=list(index),
        vertex_weights=[1 if runtime is None else as_weight(runtime) for _, _, runtime, _ in tasks],
        vertex_sizes=[sum(map(as_weight, sizes)) for *_, sizes in tasks],
    )
