"""The file that holds one graph's instances."""

import json
from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.study.store.records import FORMAT, check_format
from dirspec.support.errors import InputError
from dirspec.support.files import PathLike, atomic

_ARRAYS = "tail", "head", "weight", "vertex_weight"


def save_instances(path: PathLike, instances: dict[str, Graph], facts: dict[str, Any]) -> None:
    arrays: dict[str, Any] = {"format": FORMAT, "facts": json.dumps(facts)}
    for name, graph in instances.items():
        arrays |= {f"{name}.{array}": getattr(graph, array) for array in _ARRAYS}
        arrays |= {} if graph.vertex_size is None else {f"{name}.vertex_size": graph.vertex_size}
        arrays[f"{name}.names"] = np.frombuffer(json.dumps([*map(str, graph.names)]).encode(), "u1")
    with atomic(path) as draft:
        np.savez(draft, **arrays)


def load_instance(path: PathLike, name: str) -> Graph:
    with np.load(path) as stored:
        check_format(int(stored["format"]), path)
        if failure := json.loads(str(stored["facts"])).get("failure"):
            raise InputError(failure)
        tail, head, weight, work = (stored[f"{name}.{array}"] for array in _ARRAYS)
        return Graph(
            len(work), tail, head, weight, work, vertex_size=stored.get(f"{name}.vertex_size")
        )


def load_facts(path: PathLike) -> dict[str, Any]:
    with np.load(path) as stored:
        return dict(json.loads(str(stored["facts"])))
