"""The job that turns an entry of the config into the instances of the paper's experiments."""

import hashlib
from typing import Any

import numpy as np

from dirspec.datasets.computation import computation_graph
from dirspec.datasets.generated import generate
from dirspec.datasets.planted import planted_graph
from dirspec.formats.matrix_market import read_entries
from dirspec.formats.reading import naming, read_graph
from dirspec.formats.source import decode, read_bytes
from dirspec.graph.digraph import Graph
from dirspec.graph.instances import INSTANCES, make_dag
from dirspec.graph.matrices import from_entries
from dirspec.study.store.instances import save_instances


def make_graph(spec: dict[str, Any], inputs: list[str]) -> Graph:
    """`inputs` has the file or the download, where the entry needs one."""
    if "planted" in spec:
        return planted_graph(
            spec["planted"], spec["alpha"], vertices=spec["vertices"], seed=spec["seed"]
        )
    if "generate" in spec:
        return generate(spec["generate"], spec["vertices"], spec.get("seed", 1))
    if "computation" not in spec and not spec.get("as_stored"):
        how = {key: spec[key] for key in ("format", "encoding", "weights") if key in spec}
        return read_graph(inputs[0], **how)
    with naming(inputs[0]):
        entries = read_entries(decode(read_bytes(inputs[0])))
        if "computation" in spec:
            matrix = entries.size, entries.rows, entries.columns
            return computation_graph(spec["computation"], *matrix, spec.get("steps", 1))
        names = range(1, entries.size + 1)
        return from_entries(entries._replace(mirror=0), spec.get("weights", False), names)


def _symmetry(graph: Graph) -> float:
    """The share of edges whose opposite is an edge too."""
    u, v = graph.tail.astype(np.int64), graph.head.astype(np.int64)
    return float(np.isin(u << 32 | v, v << 32 | u).sum() / max(graph.m, 1))


def _checksum(path: str) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def build_graph(spec: dict[str, Any], inputs: list[str], outputs: list[str]) -> None:
    graph = make_graph(spec, inputs)
    facts = {"vertices": graph.n, "edges": graph.m, "symmetry": _symmetry(graph)}
    facts |= graph.dropped._asdict()
    graph = make_dag(graph, spec["dag"]) if "dag" in spec else graph
    instances = {"directed": graph}  # a planted partition needs all of its vertices
    if "planted" not in spec:
        instances = {name: rule(graph) for name, rule in INSTANCES.items()}
    for name, instance in instances.items():
        facts |= {f"{name}_vertices": instance.n, f"{name}_edges": instance.m}
    save_instances(outputs[0], instances, {**facts, "sha256": "".join(map(_checksum, inputs))})
