"""The file that holds a graph as it was read, or its instances."""

import hashlib
import json
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dirspec.graph.digraph import Doubts, Graph
from dirspec.graph.values import Values
from dirspec.study.records import FORMAT, Request, check_format
from dirspec.support.errors import InputError
from dirspec.support.files import PathLike, atomic

_ARRAYS = "tail", "head", "weight", "vertex_weight"


def _as_json(content: Any) -> np.ndarray:
    return np.frombuffer(json.dumps(content).encode(), "u1")


def _from_json(array: np.ndarray) -> Any:
    return json.loads(array.tobytes())


def content_checksum(graph: Graph) -> str:
    """The SHA-256 of the edges and all weights, for a graph that has no file."""
    arrays = graph.tail, graph.head, graph.weight, graph.vertex_weight, graph.size
    return hashlib.sha256(b"".join(array.astype("<f8").tobytes() for array in arrays)).hexdigest()


def basic_facts(graph: Graph) -> dict[str, Any]:
    """A graph's size, what its reader dropped, and the share of edges that have an opposite."""
    tail = graph.tail.astype(np.int64)
    head = graph.head.astype(np.int64)
    symmetry = float(np.isin(tail << 32 | head, head << 32 | tail).sum() / max(graph.m, 1))
    return {"vertices": graph.n, "edges": graph.m, "symmetry": symmetry, **graph.dropped._asdict()}


def save_instances(
    path: PathLike,
    instances: dict[str, Graph],
    facts: dict[str, Any],
    request: Request = Request(),  # noqa: B008
    all_names: Sequence[Hashable] = (),
) -> None:
    """Store graphs by name. `all_names` are those of the graph that they were taken from."""
    arrays: dict[str, Any] = {"request": _as_json(request.id), "format": FORMAT}
    arrays |= {"facts": json.dumps(facts), "all_names": _as_json([*map(str, all_names)])}
    for name, graph in instances.items():
        arrays |= {f"{name}.{array}": getattr(graph, array) for array in _ARRAYS}
        arrays |= {} if graph.vertex_size is None else {f"{name}.vertex_size": graph.vertex_size}
        arrays[f"{name}.names"] = _as_json([*map(str, graph.names)])
        arrays[f"{name}.named"] = graph.named
        arrays[f"{name}.undirected"] = graph.undirected
        arrays[f"{name}.doubts"] = _as_json(graph.doubts._asdict())
        if graph.values is not None:
            values = graph.values._replace(names=_as_json(graph.values.names.tolist()))
            arrays |= {f"{name}.values.{field}": array for field, array in values._asdict().items()}
    with atomic(path) as draft:
        np.savez(draft, **arrays)


def _load_values(stored: Any, name: str) -> Values | None:
    if f"{name}.values.size" not in stored:
        return None
    arrays = {field: stored[f"{name}.values.{field}"] for field in Values._fields}
    return Values(**arrays | {"names": np.array(_from_json(arrays["names"]), object)})


def load_instance(path: PathLike, name: str, names: bool = False) -> Graph:
    """Load one instance of a stored graph. With `names`, its vertices have theirs, as text."""
    with np.load(path) as stored:
        check_format(int(stored["format"]), path)
        if failure := json.loads(str(stored["facts"])).get("failure"):
            raise InputError(failure)
        tail, head, weight, work = (stored[f"{name}.{array}"] for array in _ARRAYS)
        doubts = _from_json(stored[f"{name}.doubts"]) if f"{name}.doubts" in stored else {}
        return Graph(
            len(work),
            tail,
            head,
            weight,
            work,
            _from_json(stored[f"{name}.names"]) if names else None,
            vertex_size=stored.get(f"{name}.vertex_size"),
            values=_load_values(stored, name),
            doubts=Doubts(**doubts),
            undirected=bool(stored.get(f"{name}.undirected", False)),
        )


def load_source(path: PathLike) -> Graph:
    """Load a graph as it was read. The rules for triangles ask whether it had names."""
    graph = load_instance(path, "source", names=True)
    with np.load(path) as stored:
        if stored["source.named"]:
            return graph
    first = int(str(graph.names[0])) if graph.n else 0
    return replace(graph, labels=range(first, first + graph.n))


def load_all_names(path: PathLike) -> list[str]:
    """The names of all of a graph's vertices, of which an instance may keep only some."""
    with np.load(path) as stored:
        return list(_from_json(stored["all_names"])) if "all_names" in stored else []


def load_facts(path: PathLike) -> dict[str, Any]:
    with np.load(path) as stored:
        return dict(json.loads(str(stored["facts"])))
