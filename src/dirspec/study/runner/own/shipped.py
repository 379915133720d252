"""dagP's stored answers on the paper's graphs. `datasets/dagp/README.md` has their origin."""

import csv
from pathlib import Path
from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.methods import Method
from dirspec.partitioning.balance import Balance
from dirspec.study.sources.entries import content_checksum
from dirspec.support.arrays import Ints
from dirspec.support.errors import AbsentError

FOLDER = Path(__file__).parents[3] / "datasets/dagp"
_IMBALANCE = 0.8


def run(method: Method, request: dict[str, Any], balance: Balance | None, graph: Graph) -> Ints:
    """Read the answer that was found on the very same instance."""
    if balance and (balance.parts, balance.imbalance) != (2, _IMBALANCE):
        raise AbsentError(f"dagP's stored bisections are for an imbalance of {_IMBALANCE}")
    checksum = content_checksum(graph)
    for row in csv.DictReader((FOLDER / "answers.csv").read_text().splitlines()):
        if (row["method"], row["sha256"]) == (method.name, checksum):
            return np.loadtxt(FOLDER / row["file"], np.int64, ndmin=1)
    raise AbsentError("dagP has no stored answer for a graph with this checksum")
