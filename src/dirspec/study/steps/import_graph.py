import importlib
import os
import traceback
import warnings
from functools import partial
from typing import Any

from dirspec.datasets.origin import failure_of, fetched_from
from dirspec.graph.dag_rules import apply_rule
from dirspec.graph.digraph import Graph
from dirspec.study.instances import basic_facts, content_checksum, save_instances
from dirspec.study.own_methods import Entry
from dirspec.study.records import Request, storable
from dirspec.study.runner.limits import Limits
from dirspec.study.user_files import file_checksums
from dirspec.support.errors import DirspecError, InputError, InputWarning

Stored = tuple[dict[str, Graph], dict[str, Any]]  # the graph, if there is one, and its facts


def _make(entry: Entry) -> tuple[Graph, list[str], str]:
    """Read or generate a graph.

    Also returns the checksums that its entry may pin, and how it was reconstructed, if it was.

    Only the module for this kind of entry is imported, so that no other's edit reruns the job.
    """
    if "path" in entry:
        files = importlib.import_module("dirspec.study.graph_files")
        return files.read_entry(entry), *files.checksums_of(entry)
    if "function" in entry:
        graph = importlib.import_module("dirspec.study.runner.functions").call_generator(entry)
    elif "polybench" in entry:
        kernels = importlib.import_module("dirspec.datasets.polybench.kernels")
        graph = kernels.kernel_graph(entry["polybench"])
    else:
        generators = importlib.import_module("dirspec.datasets.generated")
        graph = generators.generate(entry["generate"], entry["vertices"], entry.get("seed", 1))
    return graph, [content_checksum(graph)], ""


def _read(entry: Entry) -> Stored:
    """The graph under its `dag` rule, and the facts for its row."""
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        whole, checksums, reconstructed = _make(entry)
        graph = apply_rule(whole, entry.get("dag")).dag
    if entry.get("sha256", checksums[0]).lower() not in checksums:
        raise InputError(
            f"its SHA-256 is {checksums[0]}, not {entry['sha256']}; get the right graph, or "
            "correct its sha256"
        )
    notes = [storable(str(w.message)) for w in caught if w.category is InputWarning]
    notes += dict.fromkeys(filter(None, whole.doubts))
    facts = basic_facts(whole) | {"sha256": checksums[0], "notes": notes}
    facts |= {"reading": whole.reading, "reconstructed": reconstructed}
    facts["fetched"] = fetched_from(entry["path"]) if "path" in entry else ""
    return {"source": graph}, facts


def _failure(cause: str, retry: bool) -> Stored:
    return {}, {"failure": storable(cause), "retry": retry}


def _try_to_read(entry: Entry) -> Stored:
    """Read a graph, or record why that fails if it would fail again on a retry."""
    try:
        return _read(entry)
    except Exception as error:
        traceback.print_exc()
        lasting = isinstance(error, InputError) and not isinstance(error.__context__, OSError)
        return _failure(str(error) if isinstance(error, DirspecError) else repr(error), not lasting)


def import_graph(
    request: Request,
    *,
    entry: dict[str, Any],
    output: str,
    download: list[str] | None = None,
    attempt: int = 1,
    granted: int = 0,
) -> None:
    """Read or generate a graph. `download` is its file, if that is fetched.

    A graph that cannot be had is stored as its `failure`, so that the others are still reported.
    """
    files = file_checksums(request.files)
    if download and not os.path.getsize(download[0]):
        graphs, facts = _failure(failure_of(download[0]), retry=True)
    else:
        located = entry | {"path": download[0]} if download else entry
        outcome = Limits(attempt=attempt, granted=granted).call(partial(_try_to_read, located))
        graphs, facts = outcome.result or _failure(outcome.message, retry=True)
        files = file_checksums(outcome.modules) | files
    save_instances(output, graphs, facts | {"watched": files}, request)
