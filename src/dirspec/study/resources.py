"""What a job asks of a cluster. It follows the graph's size, and doubles with each attempt."""

import math
import os
from typing import Any

from dirspec.datasets.polybench.records import published_records
from dirspec.study.runner.limits import LARGEST_ATTEMPT

_EDGES_PER_MINUTE = 500_000  # the slowest baseline, KaHIP, does about so many
_BYTES_PER_EDGE = 30  # at least, in the file of a graph's instances
_EDGES_PER_VERTEX = 15  # at most, in a generated graph


def estimated_edges(paths: list[str], spec: dict[str, Any]) -> float:
    """Estimate a graph's number of edges from above, by its files or its entry.

    A file that a job of the same group has yet to write counts as 0.
    """
    stored = sum(os.path.getsize(path) for path in paths if os.path.exists(path))
    if "planted" in spec:
        return float(spec["vertices"] ** 2 / 2)
    if "polybench" in spec:
        return float(published_records()[spec["polybench"], 2].edges)
    vertices = spec["vertices"] if "generate" in spec else 0
    per_byte = 1 / _BYTES_PER_EDGE if all(p.endswith((".npz", ".json")) for p in paths) else 0.5
    return float(max(stored * per_byte * spec.get("steps", 1), _EDGES_PER_VERTEX * vertices))


def megabytes(edges: float, attempt: int) -> int:
    return math.ceil(1500 + edges / 2500) << min(attempt, LARGEST_ATTEMPT) - 1


def minutes(edges: float, attempt: int) -> int:
    return math.ceil(max(edges, 1) / _EDGES_PER_MINUTE) << min(attempt, LARGEST_ATTEMPT) - 1


def method_minutes(edges: float, attempt: int, time_limit: int) -> int:
    """The minutes to ask for one run of a method.

    The last tries outlast the study's time limit, so that they always leave a record. They come
    after those for memory, so that a group is not refused for its length for want of memory.
    """
    enough = math.ceil(time_limit / 60) + minutes(edges, 1)
    return enough if attempt > LARGEST_ATTEMPT else min(minutes(edges, attempt), enough)
