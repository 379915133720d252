"""What a job asks of a cluster. It follows the graph's size, and doubles with each attempt."""

import math
import os
from typing import Any

LARGEST_ATTEMPT = 3  # later attempts ask for no more than this one
USUAL_MINUTES = 6  # what the first attempt asks for on a graph of up to 100,000 edges
_BYTES_PER_EDGE = 30  # at least, in the file of a graph's instances
_EDGES_PER_VERTEX = 15  # at most, in a generated graph


def _edges(paths: list[str], spec: dict[str, Any]) -> float:
    """Estimate a graph's number of edges from above, by its files or its entry.

    A file that a job of the same group has yet to write counts as 0.
    """
    stored = sum(os.path.getsize(path) for path in paths if os.path.exists(path))
    if "planted" in spec:
        return float(spec["vertices"] ** 2 / 2)
    vertices = spec["vertices"] if "generate" in spec else 0
    per_byte = 1 / _BYTES_PER_EDGE if all(p.endswith((".npz", ".json")) for p in paths) else 0.5
    return float(max(stored * per_byte * spec.get("steps", 1), _EDGES_PER_VERTEX * vertices))


def megabytes(paths: list[str], spec: dict[str, Any], attempt: int) -> int:
    return math.ceil(800 + _edges(paths, spec) / 2500) << min(attempt, LARGEST_ATTEMPT) - 1


def minutes(paths: list[str], spec: dict[str, Any], attempt: int) -> int:
    return math.ceil(5 + _edges(paths, spec) / 100_000) << min(attempt, LARGEST_ATTEMPT) - 1


def method_minutes(paths: list[str], spec: dict[str, Any], attempt: int, time_limit: int) -> int:
    """The minutes to ask for one run of a method.

    The last try outlasts the study's time limit, so that it always leaves a record.
    """
    enough = math.ceil(time_limit / 60) + minutes(paths, spec, 1)
    return enough if attempt >= LARGEST_ATTEMPT else min(minutes(paths, spec, attempt), enough)
