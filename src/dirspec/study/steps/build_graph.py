import traceback
import warnings
from typing import Any

import numpy as np

from dirspec.datasets.origin import fetched_from
from dirspec.graph.dag_rules import apply_rule, make_acyclic
from dirspec.graph.digraph import Graph
from dirspec.graph.instances import largest_component
from dirspec.study.runner.retrying import (
    Attempts,
    count_failure,
    download_failure,
    forget_attempts,
)
from dirspec.study.sources.entries import make_graph
from dirspec.study.store.instances import save_instances
from dirspec.study.store.usage import Usage, loaded_modules
from dirspec.support.errors import DirspecError, InputError, InputWarning

_RULES = {"acyclic": "connected", "layout": "denser"}


def _symmetry(graph: Graph) -> float:
    """The share of edges whose opposite is an edge too."""
    u, v = graph.tail.astype(np.int64), graph.head.astype(np.int64)
    return float(np.isin(u << 32 | v, v << 32 | u).sum() / max(graph.m, 1))


def _build(entry: dict[str, Any]) -> tuple[dict[str, Graph], dict[str, Any]]:
    """Make a graph's instances for the paper's experiments, and collect the facts for its row."""
    if "path" in entry and (failure := download_failure(entry["path"])):
        raise InputError(failure)
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        whole, checksums, reconstructed = make_graph(entry)
        graph = apply_rule(whole, entry.get("dag")).dag
    if entry.get("sha256", checksums[0]).lower() not in checksums:
        raise InputError(
            f"its SHA-256 is {checksums[0]}, not {entry['sha256']}; get the right graph, or "
            "correct its sha256"
        )
    notes = [str(warning.message) for warning in caught if warning.category is InputWarning]
    notes += dict.fromkeys(filter(None, whole.doubts))
    facts = {"vertices": whole.n, "edges": whole.m, "symmetry": _symmetry(whole)}
    instances = {"directed": graph}  # a planted partition needs all of its vertices
    if "planted" not in entry:
        instances["directed"] = largest_component(graph)
        for name, rule in _RULES.items():
            made = make_acyclic(graph, rule)
            instances[name] = made.dag
            notes += [f"for the {name} instance, {said}" for said in [made.account(rule)] if said]
    for name, instance in instances.items():
        facts |= {f"{name}_vertices": instance.n, f"{name}_edges": instance.m}
    origin = {"sha256": checksums[0], "fetched": "", "notes": notes}
    if whole.reading:
        origin["reading"] = whole.reading
    if reconstructed:
        origin["reconstructed"] = reconstructed
    if "path" in entry:
        origin["fetched"] = fetched_from(entry["path"])
    return instances, {**facts, **whole.dropped._asdict(), **origin}


def _lasts(error: Exception) -> bool:
    """Whether an error will recur until the file or its entry changes, so no retry can help."""
    return isinstance(error, InputError) and not isinstance(error.__context__, OSError)


def build_graph(
    *, entry: dict[str, Any], output: str, watched: dict[str, Any] | None = None, attempt: int = 1
) -> None:
    """Read or generate a graph, and make the instances of the paper's experiments.

    A graph that cannot be had is stored as its `failure`, so that the others are still reported.
    `watched` has the hashes of the user's files that the graph depends on.
    """
    usage = Usage(output, watched or {})
    attempts = Attempts(output, [entry, usage.given], attempt)
    instances, lasting = dict[str, Graph](), False
    facts: dict[str, Any] = {"failure": attempts.reason_to_give_up}
    if not attempts.reason_to_give_up:
        with attempts.under_way():
            try:
                instances, facts = _build(entry)
            except Exception as error:
                traceback.print_exc()
                facts["failure"] = str(error) if isinstance(error, DirspecError) else repr(error)
                lasting = _lasts(error)
    if "failure" in facts and not lasting:
        count_failure(output, facts["failure"])
    usage.add(loaded_modules())
    save_instances(output, instances, facts | {"watched": usage.files})
    usage.save()
    forget_attempts(output)
