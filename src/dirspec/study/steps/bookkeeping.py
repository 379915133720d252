"""Small steps that look at a study once it is built."""

import csv
from pathlib import Path

from dirspec.study.published import DIFFERENCE_COLUMNS, compare_tables
from dirspec.study.records import Request, forget_runs, load, save
from dirspec.support.errors import InputError, counted
from dirspec.support.files import atomic


def check_graphs(*, scores: str, report: str, output: str) -> None:
    """Fail if a graph could not be read, now that all else is built."""
    causes = [
        f"\n  {graph}: {scored['facts']['failure']}"
        for graph, scored in load(scores)["scores"].items()
        if "failure" in scored["facts"]
    ]
    if causes:
        lost = counted(len(causes), "graph")
        raise InputError(f"{lost} could not be read; {report} has the rest.{''.join(causes)}")
    save(output, {})


def compare_published(
    request: Request, *, published: list[str], tables: list[str], output: str, differences: str
) -> None:
    """Compare a study's rows with the published ones, times aside. A difference is no failure."""
    found = compare_tables(published, tables)
    with atomic(differences) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, DIFFERENCE_COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(found["rows"])
    save(output, found, request)


def forget_failed(*, results: str) -> None:
    """Delete the records of failed runs and metrics, so that their studies try them again."""
    folder = Path(results)
    count = forget_runs(folder, "*", "*", lambda record: record["status"] not in ("ok", "absent"))
    for path in folder.glob("*/metrics/*/[!.]*.json"):
        if load(path)["failures"]:
            path.unlink()
    print(f"Forgot {counted(count, 'failed run')}.")
