import traceback
import warnings
from functools import partial
from typing import Any

from dirspec.datasets.origin import fetched_from
from dirspec.graph.dag_rules import apply_rule
from dirspec.study.runner.limits import Limits
from dirspec.study.sources.entries import basic_facts, make_graph
from dirspec.study.store.checksums import file_checksums
from dirspec.study.store.instances import save_instances
from dirspec.study.store.notes import add_to_note, read_note
from dirspec.support.errors import DirspecError, InputError, InputWarning


def _read(entry: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The graph under its `dag` rule, and the facts for its row."""
    if "path" in entry and (failure := read_note(entry["path"]).get("failure")):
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
    facts = basic_facts(whole) | {"sha256": checksums[0], "notes": notes}
    facts |= {"reading": whole.reading, "reconstructed": reconstructed}
    facts["fetched"] = fetched_from(entry["path"]) if "path" in entry else ""
    return {"source": graph}, facts


def _try_to_read(entry: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """A failure that will recur until the file or its entry changes is not worth a retry."""
    try:
        return _read(entry)
    except Exception as error:
        traceback.print_exc()
        lasting = isinstance(error, InputError) and not isinstance(error.__context__, OSError)
        cause = str(error) if isinstance(error, DirspecError) else repr(error)
        return {}, {"failure": cause, "retry": not lasting}


def import_graph(
    *,
    entry: dict[str, Any],
    output: str,
    watched: list[str] | None = None,
    attempt: int = 1,
    granted: int = 0,
) -> None:
    """Read or generate a graph. `watched` are the user's files that it depends on.

    A graph that cannot be had is stored as its `failure`, so that the others are still reported.
    """
    files = file_checksums(watched or [])
    outcome = Limits(attempt=attempt, granted=granted).call(partial(_try_to_read, entry))
    graphs, facts = outcome.result or ({}, {"failure": outcome.message, "retry": True})
    files = file_checksums(outcome.modules) | files
    add_to_note(output, files=files, failure=facts.get("failure"), retry=facts.pop("retry", False))
    save_instances(output, graphs, facts | {"watched": files})
