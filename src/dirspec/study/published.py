"""Where the published results are, and how a study's rows compare with them."""

import csv
import math
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from dirspec.study.experiments import BY_NAME, EXPERIMENTS

PUBLISHED_STUDIES = "paper", "beyond", "polybench"
DIFFERENCE_COLUMNS = "table", "graph", "method", "seed", "change", "column", "published", "here"
_INCIDENTAL = "seconds", "megabytes", "message"
Row = dict[str, str]


def folder_of(published: Path, study: str) -> Path:
    return published if study == "paper" else published / study


def published_tables(published: Path | None, study: str) -> list[str]:
    """The published tables of a study's runs, if the folder `published` has any."""
    if published is None or study not in PUBLISHED_STUDIES:
        return []
    paths = (folder_of(published, study) / f"{experiment.name}.csv" for experiment in EXPERIMENTS)
    return [str(path) for path in paths if path.is_file()]


def _rows(paths: Iterable[str]) -> dict[tuple[str, ...], Row]:
    """The rows of these tables, each under its table, graph, method and seed."""
    rows: dict[tuple[str, ...], Row] = {}
    for path in map(Path, paths):
        case = BY_NAME[path.stem].case
        with path.open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file):
                graph = f"{row['graph']}, {case} {row[case]}" if case else row["graph"]
                rows[path.stem, graph, row["method"], row["seed"]] = row
    return rows


def _is_equal(one: str, other: str) -> bool:
    try:
        return one == other or math.isclose(float(one), float(other), rel_tol=1e-9, abs_tol=1e-12)
    except ValueError:
        return False


def compare_tables(published: Iterable[str], here: Iterable[str]) -> dict[str, Any]:
    """Count the equal, differing, new and missing rows, and list all that are not equal."""
    old = _rows(published)
    new = _rows(here)
    counts = Counter({"equal": 0, "differ": 0, "new": 0, "missing": 0})
    listed: list[tuple[str, ...]] = []
    for key in old | new:
        if key not in old or key not in new:
            change = "new" if key in new else "missing"
            counts[change] += 1
            listed.append((*key, change, "", "", ""))
            continue
        columns = [name for name in old[key] if name not in _INCIDENTAL]
        cells = [(name, old[key][name] or "", new[key].get(name) or "") for name in columns]
        unequal = [(name, one, other) for name, one, other in cells if not _is_equal(one, other)]
        counts["differ" if unequal else "equal"] += 1
        listed += [(*key, "differs", *cell) for cell in unequal]
    return {**counts, "rows": [dict(zip(DIFFERENCE_COLUMNS, row, strict=True)) for row in listed]}
